package crossing

// This file decides whether a feasible matching has a blocking group, as the
// paper's Definition 2 has it, with every member required to be willing. Each
// institute is settled by the cheapest of four means that serves:
//
//  1. If its classes nest, one swap or addition always suffices, and package
//     combinatorial finds it.
//  2. If it holds its greedy set, nothing blocks there.
//  3. Otherwise the search in exchange.go looks for a blocking group.
//  4. If that runs out of its budget, CP-SAT decides, in check_cpsat.go.
//
// The first two take time linear in the sizes of the classes. The last two can
// take time exponential in the length of the list.

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// Check judges a matching of any market exactly. It loads CP-SAT only if some
// institute with crossing classes does not hold its greedy set, and has so many
// kinds of willing applicant that the built-in search gives up.
func Check(ctx context.Context, m *market.Market, mu market.Matching) (market.Verdict, error) {
	unsupported := support.Require(support.CrossingCheck, m)
	invalid := m.Validate(mu)
	if err := errors.Join(unsupported, invalid); err != nil {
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

// exchangeBudget is how many exchanges the built-in search may try at one
// institute. They take about half a second, after which CP-SAT is worth loading.
const exchangeBudget = 200_000

// A checker judges any number of matchings of one market.
type checker struct {
	m          *market.Market
	institutes []*institute
	budget     int // of the built-in search, in exchanges
	solver     lazySolver
}

func newChecker(m *market.Market) *checker {
	return &checker{m: m, institutes: newInstitutes(m), budget: exchangeBudget}
}

// blockingGroups returns blocking groups of the feasible matching mu, at most
// one for each institute, and none only if mu is stable. Once it has enough of
// them it searches no further institute.
func (c *checker) blockingGroups(ctx context.Context, mu market.Matching, enough int) ([]*market.Group, error) {
	// These are the blocking groups at institutes whose classes nest.
	groups := slices.Collect(combinatorial.BlockingGroups(c.m, mu))

	s := newSituation(c.m, mu)
	var undecided []*institute
	for _, inst := range c.institutes {
		if len(groups) >= enough {
			break
		}
		_, crosses := c.m.Crossing(inst.id)
		if !crosses || s.holdsGreedySet(inst) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		found, decided := newExchangeSearch(inst, s).run(ctx, c.budget)
		if !decided {
			undecided = append(undecided, inst)
		} else if found != nil {
			groups = append(groups, s.blockingGroup(inst, *found))
		}
	}
	if len(groups) > 0 {
		return groups, nil
	}

	// The solver comes last, as one blocking group found without it settles the verdict.
	for _, inst := range undecided {
		found, err := c.solveForExchange(ctx, inst, s)
		if err != nil {
			return nil, fmt.Errorf("searching for a blocking group at %s: %w", c.m.Describe(inst.root), err)
		}
		if found != nil {
			return []*market.Group{s.blockingGroup(inst, *found)}, nil
		}
	}
	return nil, nil
}

// A situation is a feasible matching as the institutes see it.
type situation struct {
	held    []bool // by pair
	willing []bool // by pair; those held are willing too
	counts  []int  // by class: how many of its members are held
}

func newSituation(m *market.Market, mu market.Matching) situation {
	return situation{held: m.Held(mu), willing: m.Willing(mu), counts: m.HeadCounts(mu)}
}

// holdsGreedySet reports whether inst holds all of its greedy set, which proves
// that nothing blocks there. A blocking group agrees with the set held down to
// its best newcomer. The upper bounds thus have room for that newcomer beside
// the better pairs held, so the greedy set would have taken it.
func (s situation) holdsGreedySet(inst *institute) bool {
	willing := func(p market.Pair) bool { return s.willing[p] }
	for _, p := range inst.greedySet(willing) {
		if !s.held[p] {
			return false
		}
	}
	return true
}

// blockingGroup returns the set that inst would hold after the blocking exchange x.
func (s situation) blockingGroup(inst *institute, x exchange) *market.Group {
	group := &market.Group{Institute: inst.id, Enter: x.enter, Leave: x.leave}
	for _, p := range inst.list() {
		stays := s.held[p] && !slices.Contains(x.leave, p)
		if stays || slices.Contains(x.enter, p) {
			group.Members = append(group.Members, p)
		}
	}
	return group
}

// An exchange with a willing newcomer blocks unless it has one of three faults:
// it overfills a class, it leaves a seat worse off, or it underfills a class.

// overfilled returns a class that the changes take above its upper bound. It
// returns the last such class, as later ones tend to be smaller and so leave
// the exchange search fewer kinds to try.
func (s situation) overfilled(m *market.Market, changes []change) (class market.Class, found bool) {
	for _, c := range slices.Backward(changes) {
		if s.counts[c.class]+c.by > m.Max(c.class) {
			return c.class, true
		}
	}
	return market.NoClass, false
}

// unreplacedLeaver returns the best leaver of x whose seat gets nobody better.
// The new set is as good as the old, seat by seat, exactly if the k-th newcomer
// beats the k-th leaver for every k.
func (inst *institute) unreplacedLeaver(x exchange) (leaver market.Pair, found bool) {
	for k, p := range x.leave {
		if k == len(x.enter) || inst.prefers(p, x.enter[k]) {
			return p, true
		}
	}
	return market.NoPair, false
}

// underfilled returns a class that the changes take below its lower bound.
func (s situation) underfilled(m *market.Market, changes []change) (class market.Class, found bool) {
	for _, c := range changes {
		if s.counts[c.class]+c.by < m.Min(c.class) {
			return c.class, true
		}
	}
	return market.NoClass, false
}

// blocks reports whether x, whose newcomers are willing, makes a blocking group at inst.
func (s situation) blocks(inst *institute, x exchange) bool {
	changes := inst.changes(x)
	_, overfills := s.overfilled(inst.m, changes)
	_, worsens := inst.unreplacedLeaver(x)
	_, underfills := s.underfilled(inst.m, changes)
	return len(x.enter) > 0 && !overfills && !worsens && !underfills
}
