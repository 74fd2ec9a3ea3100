package ties

import (
	"context"
	"time"

	"github.com/csm-toolkit/csm/internal/ties/propose"
)

// solveWeak is the search under weak stability. It goes in stages: first to
// meet the lower bounds, if no start does, then for the first objective, then
// for the first two together, and so on. A later objective would hinder the
// walk along the plateaus of an earlier one, so each gets a stage without it.
func (s *search) solveWeak(ctx context.Context) error {
	start, err := propose.Large(ctx, s.m)
	if err != nil {
		return err
	}
	if _, err := s.offerIfStable(start); err != nil || s.Proved {
		return err
	}
	s.report()
	s.findLivePairs(ctx)
	if err := ctx.Err(); err != nil {
		return err
	}
	s.walk = newWalk(s, start)

	work := s.fixedWork()
	for !s.Proved && ctx.Err() == nil {
		lastStage := s.walk.stage == len(s.Objectives)
		share := earlyStageShare
		if lastStage || s.Matching == nil {
			share = 1
		}
		work -= s.walkStage(ctx, int64(share*float64(work)), share)
		if lastStage || s.Matching == nil || ctx.Err() != nil {
			break
		}
		s.walk.nextStage()
	}
	if s.Proved || !s.asksSolver() {
		return nil
	}
	return s.prove(ctx)
}

// earlyStageShare is the part of the work or time that is left which a stage gets, unless it is the last.
const earlyStageShare = 2.0 / 3

// The fixed amount of work, in the units of package flow, of which a core does
// 50 to 150 million in a second. A small market has little to find, and gets less.
const (
	mostWork    = 2_600_000_000
	workPerPair = 250_000
)

func (s *search) fixedWork() int64 {
	work := min(mostWork, workPerPair*int64(s.m.NumPairs()))
	switch s.Effort {
	case Glance:
		return work / 100
	case UntilProved:
		// CP-SAT should start soon, and the walk goes on beside it.
		return work / 20
	default:
		return work
	}
}

// walkStage walks for the given work, and returns how much of it was used. If
// there is a deadline to use, it walks for a share of the time that is left.
func (s *search) walkStage(ctx context.Context, work int64, share float64) (used int64) {
	deadline, hasDeadline := ctx.Deadline()
	if s.Effort != UntilDeadline || !hasDeadline {
		return s.walk.run(ctx, work)
	}
	if share < 1 {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, time.Duration(share*float64(time.Until(deadline))))
		defer cancel()
	}
	// The fixed work comes first, so that an early proof is the same on every machine.
	used = s.walk.run(ctx, work)
	if !s.walk.finished() && ctx.Err() == nil {
		s.walk.useEveryCore()
		s.walk.run(ctx, unlimited)
	}
	return used
}
