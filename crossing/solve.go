package crossing

// This file searches for a stable matching by adding clauses as they are
// needed. The problem is NP-complete (the paper's Section 3), so the time is
// exponential at worst.
//
// After a quick guess, CP-SAT solves the model of model.go, which admits every
// stable matching and may admit others. Each answer goes to the checker. If it
// is blocked, the blocking exchanges become clauses and the model is solved
// again. The model never loses a stable matching, so its first stable optimum
// is the best of them, each of the solver's bounds holds for them all, and if
// it has no solution there is none.

import (
	"context"
	"math"
	"math/big"
	"time"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/maths/priority"
	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/internal/system/overtime"
	"github.com/csm-toolkit/csm/market"
)

// A Result is how far a search has come.
type Result struct {
	// Matching is the best stable matching found, checked. It is nil if there is none so far.
	Matching market.Matching
	// Proved says that Matching is optimal or, if it is nil, that no stable matching exists.
	Proved bool
	// Bound is a weight that no stable matching exceeds. It is nil if the search has no weights.
	Bound *big.Rat
	// Rounds counts the calls of CP-SAT, and Exchanges the clauses added between them.
	Rounds, Exchanges int
}

// Solve finds a stable matching of greatest weight, or any stable matching if
// weight is nil, or proves that there is none. In the second case a quick guess
// often makes the solver unnecessary.
//
// If ctx ends first, Solve returns the result so far together with the context's
// error. progress, if not nil, sees that result before each call of the solver,
// and before the model for the first call is built.
//
// If an answer of the solver fails a check, the error matches csm.ErrCrossCheck.
func Solve(
	ctx context.Context, m *market.Market, weight func(market.Pair) float64, progress func(Result),
) (Result, error) {
	if err := support.Require(support.CrossingSearch, m); err != nil {
		return Result{}, err
	}
	s := newSearch(m, weight, progress)
	err := s.run(ctx)
	return s.result, err
}

// A search is the state of one call of Solve.
type search struct {
	m        *market.Market
	weight   func(market.Pair) float64 // nil if any stable matching will do
	progress func(Result)              // may be nil
	checker  *checker
	result   Result

	// These are made only if the guess does not settle the search.
	model     *model
	objective *cpsat.Objective // nil without weights
}

func newSearch(m *market.Market, weight func(market.Pair) float64, progress func(Result)) *search {
	s := &search{m: m, weight: weight, progress: progress, checker: newChecker(m)}
	if weight != nil {
		s.result.Bound = priority.Ceiling(m, weight)
	}
	return s
}

// run takes s.result as far as it can.
func (s *search) run(ctx context.Context) error {
	guessed := guess(ctx, s.m, s.checker.institutes)
	if guessed == nil {
		return ctx.Err()
	}
	if len(s.m.Breaches(guessed)) == 0 {
		if _, err := s.consider(ctx, guessed); err != nil {
			return err
		}
	}
	if s.result.Matching != nil && s.weight == nil {
		s.result.Proved = true
		return nil
	}

	s.report()
	if err := s.buildModel(ctx, guessed); err != nil {
		return err
	}
	last, err := s.solveAllDigits(ctx)
	if err != nil {
		return err
	}
	if err := s.conclude(last); err != nil {
		return err
	}
	s.result.Proved = true
	return nil
}

func (s *search) report() {
	if s.progress != nil {
		s.progress(s.result)
	}
}

// checkGrace is how long a check may go on once the search has been stopped.
// The solver hands over its best matching only then, and that counts for nothing unchecked.
const checkGrace = 150 * time.Millisecond

// consider checks a feasible matching, and returns its blocking groups. If
// there are none and it is the best so far, it becomes the result's matching.
func (s *search) consider(ctx context.Context, mu market.Matching) ([]*market.Group, error) {
	checking, cancel := overtime.Extend(ctx, checkGrace)
	defer cancel()
	// Each blocking group gives a clause, so we want all that come cheaply.
	groups, err := s.checker.blockingGroups(checking, mu, math.MaxInt)
	if err != nil && checking.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, err
	}
	if len(groups) == 0 && s.beatsBest(mu) {
		s.result.Matching = mu
	}
	return groups, nil
}

func (s *search) beatsBest(mu market.Matching) bool {
	if s.result.Matching == nil {
		return true
	}
	if s.weight == nil {
		return false
	}
	best := decimal.Sum(s.result.Matching, s.weight)
	return decimal.Sum(mu, s.weight).Cmp(best) > 0
}

func (s *search) buildModel(ctx context.Context, hint market.Matching) error {
	md, err := newModel(ctx, s.m, s.checker.institutes)
	if err != nil {
		return err
	}
	md.hint(hint)
	s.model = md
	if s.weight != nil {
		weight := func(p int) float64 { return s.weight(market.Pair(p)) }
		s.objective = cpsat.NewObjective(&md.sat, md.held, weight)
	}
	return nil
}

// solveAllDigits finds a stable optimum for each digit of the weights in turn, and returns the last reply.
func (s *search) solveAllDigits(ctx context.Context) (cpsat.Reply, error) {
	for {
		reply, err := s.solveUntilStable(ctx)
		if err != nil {
			return cpsat.Reply{}, err
		}
		if reply.Status == cpsat.Infeasible || s.objective == nil || s.objective.AtLastDigit() {
			return reply, nil
		}
		s.objective.NextDigit(reply.Bound)
	}
}

// solveUntilStable solves the model, and adds clauses, until its optimum is stable or it has no solution.
func (s *search) solveUntilStable(ctx context.Context) (cpsat.Reply, error) {
	solver, err := s.checker.solver.load()
	if err != nil {
		return cpsat.Reply{}, err
	}
	for {
		s.report()
		s.result.Rounds++
		reply, err := solver.Solve(ctx, &s.model.sat)
		if err != nil {
			return cpsat.Reply{}, err
		}
		if reply.Status == cpsat.Infeasible {
			return reply, nil
		}
		if reply.Status == cpsat.Unknown {
			return cpsat.Reply{}, whyStopped(ctx)
		}

		// Even a solve that was stopped may have improved the matching or the bound.
		groups, err := s.digest(ctx, reply)
		if err != nil {
			return cpsat.Reply{}, err
		}
		for _, group := range groups {
			s.model.excludeBlockingGroup(group)
		}
		s.result.Exchanges += len(groups)

		if reply.Status != cpsat.Optimal {
			return cpsat.Reply{}, whyStopped(ctx)
		}
		if len(groups) == 0 {
			return reply, nil
		}
	}
}

// digest takes the bound and the matching from a reply that has a solution, and
// returns the matching's blocking groups.
func (s *search) digest(ctx context.Context, reply cpsat.Reply) ([]*market.Group, error) {
	// The checker takes feasibility for granted, so that is checked here.
	mu := s.model.matching(reply)
	if len(s.m.Breaches(mu)) > 0 {
		return nil, failure.Checkf("CP-SAT returned a matching that breaks a quota")
	}
	if s.objective != nil {
		bound := s.objective.WeightBound(reply.Bound)
		if bound.Cmp(s.result.Bound) < 0 {
			s.result.Bound = bound
		}
	}
	return s.consider(ctx, mu)
}

// conclude holds the solver's last reply against the best matching that passed
// the check. It returns an error if the two cannot both be right.
func (s *search) conclude(last cpsat.Reply) error {
	best := s.result.Matching
	if best == nil {
		return nil
	}
	if last.Status == cpsat.Infeasible {
		return failure.Checkf("CP-SAT found no stable matching, yet one is known")
	}
	if s.weight != nil && decimal.Sum(best, s.weight).Cmp(s.result.Bound) != 0 {
		return failure.Checkf("the optimum of CP-SAT differs from the weight of its matching")
	}
	return nil
}
