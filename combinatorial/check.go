package combinatorial

import (
	"errors"
	"iter"
	"math"
	"slices"

	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// The stability check.
//
// A matching is stable if it keeps every quota and no group blocks it. A
// blocking group is a set that an institute may hold and would rather hold,
// all of whose applicants are willing: they are there already, have room, or
// prefer it to a place that they hold. There are exponentially many sets. But
// where classes nest, the paper shows that some group blocks only if a single
// newcomer does: a willing applicant whom the institute could add to those it
// holds, or swap for one whom it ranks lower, and still keep its quotas.
//
// Whether that is so depends only on the newcomer's rank and lowest class. So
// each class gets a cut-off: the rank of the worst member whom a newcomer to
// that class could replace. It is noCutOff if the newcomer simply fits, and 0
// if nobody could make room. A willing newcomer blocks exactly when they rank
// above the cut-off of their lowest class.
//
// Two rules say who can make room.
//
//   - A full class cannot grow, so the leaver must come from inside every full
//     class that the newcomer enters.
//   - A class at its min cannot shrink, so the leaver can come from inside it
//     only if the newcomer enters it too.
//
// For example, an institute of three seats holds the ranks 1, 3 and 6. Its
// class "theory", of max 1, holds rank 3, and its class "systems", of min 1,
// holds rank 6. Rank 1 is in neither.
//
//	newcomer's class   may replace   cut-off
//	theory             3             3   theory is full
//	systems            1, 3, 6       6
//	neither            1, 3          3   systems cannot lose rank 6
//
// So a willing applicant of rank 4 blocks if they are in systems, and otherwise does not.
//
// The check uses head counts and the market alone, and none of the solvers'
// structures. Counting costs the depth of the class tree for each pair held.
// All the rest is linear in the pairs and the classes.

// Check judges a matching of a laminar market. It shares no state or structure
// with the solvers whose answers it checks.
func Check(m *market.Market, mu market.Matching) (market.Verdict, error) {
	if err := errors.Join(support.Require(support.NestedCheck, m), m.Validate(mu)); err != nil {
		return market.Verdict{}, err
	}
	verdict := market.Verdict{Breaches: m.Breaches(mu)}
	if !verdict.Feasible() {
		return verdict, nil
	}
	for group := range BlockingGroups(m, mu) {
		verdict.Blocking = group
		break
	}
	return verdict, nil
}

// BlockingGroups yields one group for each institute with nested classes at
// which the feasible matching mu is blocked. There one swap or addition always
// suffices. Institutes whose classes cross are passed over.
func BlockingGroups(m *market.Market, mu market.Matching) iter.Seq[*market.Group] {
	return func(yield func(*market.Group) bool) {
		held := m.Held(mu)
		cutOffs := findCutOffs(m, mu)
		for _, newcomer := range bestBlockers(m, held, m.Willing(mu), cutOffs) {
			if newcomer == market.NoPair {
				continue
			}
			if _, crosses := m.Crossing(m.Institute(newcomer)); crosses {
				continue
			}
			if !yield(blockingGroup(m, held, newcomer, cutOffs[m.Class(newcomer)])) {
				return
			}
		}
	}
}

// noCutOff is the cut-off of a class that has a free seat for any newcomer.
const noCutOff = math.MaxInt

// findCutOffs returns the cut-off of each class under a feasible matching.
// A class has a smaller number than its descendants.
func findCutOffs(m *market.Market, mu market.Matching) []int {
	counts := m.HeadCounts(mu)
	cutOffs := worstLeavers(m, mu, counts)
	// From the roots down: a newcomer to a class that is not full may also
	// replace whomever a newcomer to its parent may. In a full class only its
	// own worst leaver will do, and that is its entry already.
	for c := range market.Class(m.NumClasses()) {
		if counts[c] == m.Max(c) {
			continue
		}
		if parent := m.Parent(c); parent == market.NoClass {
			cutOffs[c] = noCutOff
		} else {
			cutOffs[c] = max(cutOffs[c], cutOffs[parent])
		}
	}
	return cutOffs
}

// worstLeavers returns, for each class, the worst rank among its members who
// can leave without taking a class strictly inside it below its min. It is 0
// if there is no such member.
func worstLeavers(m *market.Market, mu market.Matching, counts []int) []int {
	worst := make([]int, m.NumClasses())
	// Every member can leave their lowest class, as no class inside it holds them.
	for _, p := range mu {
		c := m.Class(p)
		worst[c] = max(worst[c], m.InstituteRank(p))
	}
	// From the leaves up: a class above its min offers its worst leaver to its parent.
	for c := market.Class(m.NumClasses()) - 1; c >= 0; c-- {
		parent := m.Parent(c)
		if parent != market.NoClass && counts[c] > m.Min(c) {
			worst[parent] = max(worst[parent], worst[c])
		}
	}
	return worst
}

// bestBlockers returns, for each institute, the best newcomer who blocks there, or NoPair.
func bestBlockers(m *market.Market, held, willing []bool, cutOffs []int) []market.Pair {
	best := slices.Repeat([]market.Pair{market.NoPair}, m.NumInstitutes())
	for p := range m.Pairs() {
		if held[p] || !willing[p] {
			continue
		}
		rank := m.InstituteRank(p)
		if rank >= cutOffs[m.Class(p)] {
			continue
		}
		i := m.Institute(p)
		if best[i] == market.NoPair || rank < m.InstituteRank(best[i]) {
			best[i] = p
		}
	}
	return best
}

// blockingGroup returns the set that the institute holds once the newcomer has
// replaced the member at the cut-off, if there is one.
func blockingGroup(m *market.Market, held []bool, newcomer market.Pair, cutOff int) *market.Group {
	group := &market.Group{Institute: m.Institute(newcomer), Enter: []market.Pair{newcomer}}
	for _, p := range m.List(group.Institute) {
		switch {
		case m.InstituteRank(p) == cutOff:
			group.Leave = []market.Pair{p}
		case held[p] || p == newcomer:
			group.Members = append(group.Members, p)
		}
	}
	return group
}
