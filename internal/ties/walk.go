package ties

import (
	"context"
	"math"
	"math/big"
	"runtime"

	"github.com/csm-toolkit/csm/internal/maths/priority"
	"github.com/csm-toolkit/csm/internal/system/parallel"
	"github.com/csm-toolkit/csm/internal/ties/cells"
	"github.com/csm-toolkit/csm/market"
)

// A walk is a team of walkers, at one stage of a search.
//
// They work in rounds of a fixed amount of work each, side by side on the cores.
// After a round, those who have fallen behind move to the best matching. So
// the result does not depend on how many cores there are. The flow that bounds
// the stage is one more task in each round, until it is done.
type walk struct {
	s       *search
	walkers []*cells.Walker
	short   market.Matching // the start, if the search has no matching

	// stage counts the objectives in the goal. At 0 the goal is to meet the lower bounds.
	stage    int
	goal     cells.Goal
	combined *priority.Combined // those objectives as one; nil at stage 0
	dropped  uint               // the low bits of it that the goal lacks
	best     cells.Scored

	relaxation *cells.Relaxation // nil once it has given the bound
	bound      int64             // on the score; unlimited until then
	roundWork  int64             // for each walker in the next round
	spoilt     bool              // it was stopped at a moment that depends on the machine
}

const unlimited = math.MaxInt64

// The size of the team. In a large market a walker takes few steps, so fewer
// walkers with more work each get further. Each takes about 50 bytes a pair.
const (
	smallTeam      = 4
	largeTeam      = 2
	largeMarket    = 30_000     // pairs
	mostTeamMemory = 20_000_000 // pairs times walkers, when every core gets one
)

// Rounds start short, so that an easy proof comes at once, and grow to about a
// fifth of a second. In a large market they are long enough for some steps.
const (
	firstRoundPerPair = 50
	longestRound      = 25_000_000
)

// newWalk starts from the search's matching. If there is none, it starts from
// a result of deferred acceptance that falls short of the lower bounds.
func newWalk(s *search, short market.Matching) *walk {
	w := &walk{s: s, short: short}
	if s.m.NumPairs() < largeMarket {
		w.hire(smallTeam)
	} else {
		w.hire(largeTeam)
	}
	if s.Matching == nil {
		w.startStage(short)
	} else {
		w.nextStage()
	}
	return w
}

// hire makes the team as large as given.
func (w *walk) hire(size int) {
	for len(w.walkers) < size {
		w.walkers = append(w.walkers, cells.NewWalker(w.s.m, w.s.live, w.s.Seed, uint64(len(w.walkers))))
	}
}

func (w *walk) useEveryCore() {
	hired := len(w.walkers)
	w.hire(min(runtime.GOMAXPROCS(0), mostTeamMemory/max(1, w.s.m.NumPairs())))
	for _, walker := range w.walkers[hired:] {
		walker.Start(w.goal, w.best.Matching)
	}
}

// nextStage takes one more objective into the goal, and passes over those that are settled.
func (w *walk) nextStage() {
	s := w.s
	w.stage = min(max(w.stage, s.settled)+1, len(s.Objectives))
	w.combined = priority.Combine(s.m, s.Objectives[:w.stage])
	w.goal.Gains, w.dropped = w.combined.Fit(cells.MaxGain(s.m))
	w.startStage(s.Matching)
}

func (w *walk) startStage(mu market.Matching) {
	w.restart(mu)
	w.relaxation = cells.NewRelaxation(w.s.m, w.s.live, w.goal, mu)
	w.bound = unlimited
	if w.stage == 0 {
		w.bound = 0 // no phantoms
	}
	w.roundWork = firstRoundPerPair * int64(w.s.m.NumPairs()+1)
}

// restart puts every walker on a matching.
func (w *walk) restart(mu market.Matching) {
	for _, walker := range w.walkers {
		walker.Start(w.goal, mu)
	}
	w.best = w.walkers[0].Best()
}

// finished reports whether this stage has nothing more to gain.
func (w *walk) finished() bool {
	return w.s.Proved || w.best.Score >= w.bound || w.stage > 0 && w.s.settled >= w.stage
}

// flatRounds is how many rounds in a row may gain nothing before CP-SAT, if it is wanted, takes over.
const flatRounds = 2

// run plays rounds until the team has done the given work, or has finished. It returns the work done.
func (w *walk) run(ctx context.Context, work int64) (done int64) {
	flat := 0
	for done < work && !w.finished() && ctx.Err() == nil {
		before := w.best.Score
		done += w.playRound(ctx)
		w.publish()
		w.s.report()
		flat++
		if w.best.Score > before {
			flat = 0
		}
		if flat >= flatRounds && w.s.Effort == UntilProved {
			break
		}
	}
	return done
}

// runAside is run for a goroutine of its own. It leaves the search as it is, until publish is called.
func (w *walk) runAside(ctx context.Context, work int64) {
	for work > 0 && w.best.Score < w.bound && ctx.Err() == nil {
		work -= w.playRound(ctx)
	}
}

// catchUp brings the walk to the search's matching, and to the first objective that is not settled.
func (w *walk) catchUp() {
	s := w.s
	switch {
	case s.Matching == nil:
	case w.stage != s.settled+1:
		w.stage = 0
		w.nextStage()
	case priority.Compare(s.Objectives, s.Matching, w.best.Matching) > 0:
		w.restart(s.Matching)
	}
}

// playRound lets each task do its work, and returns that of the walkers. It does not touch the search.
func (w *walk) playRound(ctx context.Context) int64 {
	work := w.roundWork
	enough := w.bound
	// The tasks heed ctx themselves, and keep what they have when it ends.
	_ = parallel.Each(ctx, 1+len(w.walkers), func(task int) {
		if task == 0 {
			w.relax(ctx, relaxationShare*work)
		} else {
			w.walkers[task-1].Walk(ctx, work, enough)
		}
	})
	w.roundWork = max(work, min(2*work, longestRound))

	for _, walker := range w.walkers {
		if walker.Best().Score > w.best.Score {
			w.best = walker.Best()
		}
	}
	for _, walker := range w.walkers {
		if walker.Best().Score < w.best.Score {
			walker.Start(w.goal, w.best.Matching)
		}
	}
	return work * int64(len(w.walkers))
}

// relaxationShare is how many walkers' work the bound gets in a round. It ends, and they may not.
const relaxationShare = 4

func (w *walk) relax(ctx context.Context, work int64) {
	if w.relaxation == nil {
		return
	}
	if bound, done := w.relaxation.Solve(ctx, work); done {
		w.bound = bound
		w.relaxation = nil
	}
}

// publish hands the team's matching and bound to the search, which judges them in exact arithmetic.
func (w *walk) publish() {
	s := w.s
	if w.stage == 0 {
		if w.best.Score == 0 {
			s.offer(w.best.Matching)
		} else if w.bound < 0 {
			s.Proved = true // not even an unstable matching of live pairs meets the lower bounds
		}
		return
	}
	s.offer(w.best.Matching)
	if w.bound == unlimited {
		return
	}
	bound := new(big.Int).Lsh(big.NewInt(w.bound), w.dropped)
	if w.stage == 1 {
		s.tighten(w.combined.Weight(bound))
	}
	if w.combined.Total(s.Matching).Cmp(bound) == 0 {
		s.settle(w.stage)
	}
}
