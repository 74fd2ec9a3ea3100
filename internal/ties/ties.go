// Package ties finds the best stable matching of a market that keeps its ties.
//
// That is NP-hard under weak stability, so the answer is a matching and a bound,
// and is proved best where the two meet. The packages below have the parts:
//
//   - propose has deferred acceptance, which gives the starts and decides super-stability;
//   - prune rules out pairs that no stable matching holds;
//   - cells has the walk that improves a matching, and the flow that bounds it;
//   - exact has the model for CP-SAT, which proves, and which decides strong stability.
//
// Unless the caller gives it a deadline to use, the search does a fixed amount
// of work. Its answer then follows from the seed, whatever the machine.
package ties

import (
	"context"
	"math/big"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/maths/matroid"
	"github.com/csm-toolkit/csm/internal/maths/priority"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/internal/ties/propose"
	"github.com/csm-toolkit/csm/internal/ties/prune"
	"github.com/csm-toolkit/csm/market"
)

// An Effort says how long the search goes on if it has no proof.
type Effort int

// The efforts.
const (
	// Fixed is about ten seconds on two cores for a thousand applicants, and less for a small market.
	Fixed Effort = iota
	// Glance is a hundredth of that. For a small market it also asks CP-SAT, if that is installed.
	Glance
	// UntilDeadline uses all the time that the context has.
	UntilDeadline
	// UntilProved goes on with CP-SAT until there is a proof, or the context ends.
	UntilProved
)

// Options steer [Solve].
type Options struct {
	// Objectives are in order of importance. With none, any stable matching will do.
	Objectives []priority.Weights
	// Known are matchings to beat. Those that are not stable are passed over.
	Known  []market.Matching
	Effort Effort
	Seed   uint64
	// Progress, if set, sees the result so far from time to time, on the calling goroutine.
	Progress func(Result)
}

// A Result is how far a search has come.
type Result struct {
	// Matching is the best stable matching found, checked. It is nil if there is none so far.
	Matching market.Matching
	// Proved says that Matching is best in all objectives or, if it is nil, that no stable matching exists.
	Proved bool
	// Bound is a total of the first objective that no stable matching exceeds. It is nil without objectives.
	Bound *big.Rat
}

// Solve looks for the best matching that is stable in the market's sense. If
// ctx ends first, it returns the result so far together with the context's error.
func Solve(ctx context.Context, m *market.Market, opts Options) (Result, error) {
	if err := support.Require(support.CellsEngine, m); err != nil {
		return Result{}, err
	}
	s := &search{m: m, Options: opts}
	if len(opts.Objectives) > 0 {
		s.Bound = priority.Ceiling(m, opts.Objectives[0])
	}
	return s.finish(ctx, s.run(ctx))
}

// A search is one call of [Solve].
type search struct {
	m *market.Market
	Options
	Result

	live    []bool // by pair, once pruning has run
	settled int    // Matching is known to be best in so many of the first objectives
	walk    *walk  // nil until one is needed
}

func (s *search) run(ctx context.Context) error {
	if lowerBoundsImpossible(s.m) {
		s.Proved = true
		return nil
	}
	for _, mu := range s.Known {
		if _, err := s.offerIfStable(mu); err != nil {
			return err
		}
	}
	if s.Proved {
		return nil
	}
	s.report()
	if s.m.Stability() == market.Weak {
		return s.solveWeak(ctx)
	}
	return s.solveBeyondWeak(ctx)
}

// lowerBoundsImpossible reports whether some class needs more than its max, or than it has members.
func lowerBoundsImpossible(m *market.Market) bool {
	needs := matroid.New(m)
	for c := range market.Class(m.NumClasses()) {
		if needs.Need(c) > min(m.Max(c), len(m.Members(c))) {
			return true
		}
	}
	return false
}

// solveBeyondWeak is the search under strong and super-stability. Cells are of
// no use there. A super-stable matching is strongly stable too, so both try that first.
func (s *search) solveBeyondWeak(ctx context.Context) error {
	mu, err := propose.Super(ctx, s.m)
	if err != nil {
		return err
	}
	stable, err := s.offerIfStable(mu)
	if err != nil {
		return err
	}
	if !stable && s.m.Stability() == market.Super {
		return s.concludeNone("deferred acceptance")
	}
	if s.Proved || !s.asksSolver() {
		return nil
	}
	s.report()
	s.findLivePairs(ctx)
	return s.prove(ctx)
}

// finish returns the result of a run that ended with err. It checks the walk's
// best matching, as those are many and were taken on trust until now.
func (s *search) finish(ctx context.Context, err error) (Result, error) {
	if s.walk != nil && s.Matching != nil {
		verdict, err := combinatorial.Check(s.m, s.Matching)
		if err != nil {
			return Result{}, err
		}
		if !verdict.Stable() {
			return Result{}, failure.Checkf("the walk's matching is not stable: %s", verdict.Describe(s.m))
		}
	}
	if err == nil && !s.Proved {
		err = ctx.Err()
	}
	return s.Result, err
}

// offerIfStable checks a matching, and offers it if it is stable.
func (s *search) offerIfStable(mu market.Matching) (stable bool, err error) {
	verdict, err := combinatorial.Check(s.m, mu)
	if err != nil || !verdict.Stable() {
		return false, err
	}
	s.offer(mu)
	return true, nil
}

// offer keeps a stable matching if it is the best so far.
func (s *search) offer(mu market.Matching) {
	if s.Matching == nil || priority.Compare(s.Objectives, mu, s.Matching) > 0 {
		s.Matching = mu
	}
	s.compareWithBound()
}

// tighten takes in a bound on the first objective.
func (s *search) tighten(bound *big.Rat) {
	if bound.Cmp(s.Bound) < 0 {
		s.Bound = bound
	}
	s.compareWithBound()
}

func (s *search) compareWithBound() {
	switch {
	case s.Matching == nil:
	case len(s.Objectives) == 0:
		s.settle(0)
	case s.total(0).Cmp(s.Bound) == 0:
		s.settle(1)
	}
}

// total returns the best matching's weight in one of the objectives.
func (s *search) total(objective int) *big.Rat {
	return decimal.Sum(s.Matching, s.Objectives[objective])
}

// settle notes that the best matching cannot be beaten in so many of the first objectives.
func (s *search) settle(objectives int) {
	s.settled = max(s.settled, objectives)
	s.Proved = s.settled == len(s.Objectives)
}

// concludeNone takes in the claim of some method that there is no stable matching.
func (s *search) concludeNone(method string) error {
	if s.Matching != nil {
		return failure.Checkf("%s found no stable matching, yet one is known", method)
	}
	s.Proved = true
	return nil
}

func (s *search) findLivePairs(ctx context.Context) {
	s.live = prune.Live(ctx, s.m)
}

func (s *search) report() {
	if s.Progress != nil {
		s.Progress(s.Result)
	}
}
