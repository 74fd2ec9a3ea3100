package crossing

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// Check judges a matching of any market exactly. It loads CP-SAT only if some
// institute with crossing classes does not hold its greedy set, and has so many
// kinds of willing applicant that the built-in search gives up.
func Check(ctx context.Context, m *market.Market, mu market.Matching) (market.Verdict, error) {
	if err := errors.Join(support.Require(support.CrossingCheck, m), m.Validate(mu)); err != nil {
		return market.Verdict{}, err
	}
	verdict := market.Verdict{Breaches: m.Breaches(mu)}
	if !verdict.Feasible() {
		return verdict, nil
	}
	groups, err := newChecker(m).blockingGroups(ctx, mu, 1)
	if len(groups) > 0 {
		verdict.Blocking = groups[0]
	}
	return verdict, err
}

type checker struct {
	solver
	m      *market.Market
	rolls  []*roll
	budget int // of the built-in search, in exchanges
}

// exchangeBudget is about half a second of the built-in search.
const exchangeBudget = 200_000

func newChecker(m *market.Market) *checker {
	return &checker{m: m, rolls: newRolls(m), budget: exchangeBudget}
}

// blockingGroups returns a group for each institute at which the feasible matching mu is blocked, up to limit.
func (c *checker) blockingGroups(ctx context.Context, mu market.Matching, limit int) ([]*market.Group, error) {
	groups := slices.Collect(combinatorial.BlockingGroups(c.m, mu))
	s := situation{c.m.Held(mu), c.m.Willing(mu), c.m.HeadCounts(mu)}
	// The solver comes last, as a group found without it at any institute may be all that is wanted.
	var hard []*roll
	for i, r := range c.rolls {
		if _, crosses := c.m.Crossing(market.Institute(i)); !crosses || len(groups) >= limit || s.holdsGreedySet(r) {
			continue
		}
		if found, decided := newExchangeSearch(r, s).run(ctx, c.budget); !decided {
			hard = append(hard, r)
		} else if found != nil {
			groups = append(groups, s.group(r, *found))
		}
	}
	for ; len(hard) > 0 && len(groups) == 0; hard = hard[1:] {
		found, err := c.solveForGroup(ctx, hard[0], s)
		if err != nil {
			return nil, fmt.Errorf("searching for a blocking group at %s: %w", c.m.Describe(hard[0].root), err)
		}
		if found != nil {
			groups = append(groups, s.group(hard[0], *found))
		}
	}
	return groups, nil
}

// A situation is a feasible matching as the institutes see it.
type situation struct {
	held, willing []bool // by pair
	counts        []int  // by class
}

// holdsGreedySet is a proof that nothing blocks at r: the first newcomer of any better group would be in the greedy set.
func (s situation) holdsGreedySet(r *roll) bool {
	greedy := r.greedy(func(p market.Pair) bool { return s.willing[p] })
	return !slices.ContainsFunc(greedy, func(p market.Pair) bool { return !s.held[p] })
}

func (s situation) group(r *roll, x exchange) *market.Group {
	group := &market.Group{Institute: r.m.Owner(r.root), Enter: x.enter, Leave: x.leave}
	for _, p := range r.list() {
		if s.held[p] && !slices.Contains(x.leave, p) || slices.Contains(x.enter, p) {
			group.Members = append(group.Members, p)
		}
	}
	return group
}

// solveForGroup asks CP-SAT for a blocking group with the fewest newcomers. A
// group is as good as the set held if every prefix of the list has as many of it.
func (c *checker) solveForGroup(ctx context.Context, r *roll, s situation) (*exchange, error) {
	library, err := c.load()
	if err != nil {
		return nil, err
	}
	var model cpsat.Model
	var pool []market.Pair
	var chosen, newcomers []cpsat.Var
	byClass := map[market.Class][]cpsat.Var{}
	for _, p := range r.list() {
		if !s.willing[p] {
			continue
		}
		v := model.Bool()
		if pool, chosen = append(pool, p), append(chosen, v); s.held[p] {
			model.Count(chosen, len(chosen)-len(newcomers), len(chosen))
		} else {
			newcomers = append(newcomers, v)
		}
		for _, class := range r.classesOf(p) {
			byClass[class] = append(byClass[class], v)
		}
	}
	for class, end := c.m.Classes(c.m.Owner(r.root)); class < end; class++ {
		model.Count(byClass[class], c.m.Min(class), c.m.Max(class))
	}
	model.Clause(newcomers...)
	model.Maximise(newcomers, slices.Repeat([]int64{-1}, len(newcomers)))
	reply, err := library.Solve(ctx, &model)
	if err != nil || reply.Status == cpsat.Infeasible {
		return nil, err
	}
	if reply.Status == cpsat.Unknown {
		return nil, stopped(ctx)
	}
	var found exchange
	for k, p := range pool {
		if in := reply.Values[k] == 1; in && !s.held[p] {
			found.enter = append(found.enter, p)
		} else if !in && s.held[p] {
			found.leave = append(found.leave, p)
		}
	}
	return &found, nil
}
