package crossing

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/support"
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
// comes first, which often makes the solver unnecessary.
//
// If ctx ends first, Solve returns the result so far together with the context's
// error. progress, if not nil, sees that result before each call of the solver.
func Solve(ctx context.Context, m *market.Market, weight func(market.Pair) float64, progress func(Result)) (Result, error) {
	if err := support.Require(support.CrossingSearch, m); err != nil {
		return Result{}, err
	}
	s := &search{checker: newChecker(m), weight: weight, progress: progress}
	if weight != nil {
		s.Bound = firstBound(m, weight)
	}
	first := guess(ctx, m, s.rolls)
	if m.Breaches(first) == nil {
		if _, err := s.offer(ctx, first); err != nil {
			return s.Result, err
		}
	}
	if s.Proved = s.Matching != nil && weight == nil; s.Proved {
		return s.Result, nil
	}
	err := s.run(ctx, first)
	return s.Result, err
}

type search struct {
	*checker
	Result
	weight   func(market.Pair) float64
	progress func(Result)
}

// firstBound lets every applicant take their heaviest pairs.
func firstBound(m *market.Market, weight func(market.Pair) float64) *big.Rat {
	var taken []float64
	for a := range m.Applicants() {
		var own []float64
		for p, end := m.Choices(a); p < end; p++ {
			own = append(own, max(0, weight(p)))
		}
		slices.Sort(own)
		taken = append(taken, own[max(0, len(own)-m.Capacity(a)):]...)
	}
	return decimal.Sum(taken, func(w float64) float64 { return w })
}

// offer checks a feasible matching, keeps it if it is stable and the best so far, and returns the groups that block it.
func (s *search) offer(ctx context.Context, mu market.Matching) ([]*market.Group, error) {
	groups, err := s.blockingGroups(ctx, mu, math.MaxInt)
	if err != nil || len(groups) > 0 {
		return groups, err
	}
	if s.Matching == nil || s.weight != nil && decimal.Sum(mu, s.weight).Cmp(decimal.Sum(s.Matching, s.weight)) > 0 {
		s.Matching = mu
	}
	return nil, nil
}

func (s *search) run(ctx context.Context, hint market.Matching) error {
	o, err := newModel(ctx, s.m, s.rolls)
	if err != nil {
		return err
	}
	o.hint(hint)
	var goal *objective
	if s.weight != nil {
		goal = newObjective(o, s.weight)
	}
	for {
		reply, err := s.solveStably(ctx, o, goal)
		if err != nil {
			return err
		}
		if reply.Status == cpsat.Infeasible || goal == nil || !goal.descend(o, reply.Bound) {
			return s.conclude(reply)
		}
	}
}

// solveStably solves the model, and adds clauses, until its optimum is stable or it has no solution.
func (s *search) solveStably(ctx context.Context, o *model, goal *objective) (cpsat.Reply, error) {
	library, err := s.load()
	for err == nil {
		if s.progress != nil {
			s.progress(s.Result)
		}
		var reply cpsat.Reply
		var groups []*market.Group
		s.Rounds++
		if reply, err = library.Solve(ctx, &o.Model); err != nil || reply.Status == cpsat.Infeasible {
			return reply, err
		}
		if groups, err = s.digest(ctx, o, goal, reply); err == nil && len(groups) == 0 {
			return reply, nil
		}
		for _, group := range groups {
			o.exclude(group)
		}
		s.Exchanges += len(groups)
	}
	return cpsat.Reply{}, err
}

// digest takes the bound and the matching from a reply, and returns the groups that block it.
func (s *search) digest(ctx context.Context, o *model, goal *objective, reply cpsat.Reply) ([]*market.Group, error) {
	if reply.Status == cpsat.Unknown {
		return nil, stopped(ctx)
	}
	if goal != nil && goal.bound(reply.Bound).Cmp(s.Bound) < 0 {
		s.Bound = goal.bound(reply.Bound)
	}
	mu := o.matching(reply)
	if s.m.Breaches(mu) != nil {
		return nil, errors.New("CP-SAT returned a matching that breaks a quota")
	}
	groups, err := s.offer(ctx, mu)
	if err == nil && reply.Status != cpsat.Optimal {
		err = stopped(ctx)
	}
	return groups, err
}

// conclude holds the solver's last word against what was checked.
func (s *search) conclude(last cpsat.Reply) error {
	if last.Status == cpsat.Infeasible && s.Matching != nil {
		return errors.New("CP-SAT found no stable matching, yet one is known")
	}
	if s.Matching != nil && s.weight != nil && decimal.Sum(s.Matching, s.weight).Cmp(s.Bound) != 0 {
		return errors.New("the optimum of CP-SAT differs from the weight of its matching")
	}
	s.Proved = true
	return nil
}

func stopped(ctx context.Context) error {
	return cmp.Or(ctx.Err(), errors.New("CP-SAT stopped without an answer"))
}
