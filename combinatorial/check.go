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
// prefer it to a place that they hold. An institute would rather hold a set that
// is as large, is as good seat by seat, and differs. There are exponentially many
// sets. But where classes nest, which is called laminar, Huang's paper shows that
// some group blocks only if a single newcomer does: a willing applicant whom the
// institute could add to those it holds, or swap for one whom it ranks lower,
// and still keep its quotas.
//
// Whether that is so depends only on the newcomer's rank and lowest class. So
// each class gets a cut-off: the worst member whom a newcomer to that class
// could replace. There is none if the newcomer simply fits, and it lies above
// the whole list if nobody could make room. A willing newcomer blocks exactly
// when they rank above the cut-off of their lowest class.
//
// Two rules say who can make room.
//
//   - A full class cannot grow, so the leaver must come from inside every full
//     class that the newcomer enters.
//   - A class at its min cannot shrink, so the leaver can come from inside it
//     only if the newcomer enters it too.
//
// For example, an institute of three seats holds the ranks 1, 3 and 6. Its
// class "theory", of max 1, holds rank 3, and its class "systems", of min 1 and
// no max, holds rank 6. Rank 1 is in neither.
//
//	newcomer's class   may replace   cut-off
//	theory             3             3   theory is full
//	systems            1, 3, 6       6
//	neither            1, 3          3   systems cannot lose rank 6
//
// So a willing applicant of rank 4 blocks if they are in systems, and otherwise does not.
//
// Where ties are kept, ranks count tiers. The institute gains from a newcomer
// above the cut-off, and is indifferent to one of the cut-off's own tier.
// Likewise the applicant gains from a pair above their worst place, and is
// indifferent to one of its tier. The kind of stability says which of these block.
//
// A group of institutes is a class above them, and needs nothing new, but for
// one rule under ties: of two pairs of one applicant, it prefers what they do.
//
// The check uses head counts and the market alone, and none of the solvers'
// structures. Counting costs the depth of the class tree for each pair held.
// All the rest is linear in the pairs and the classes.

// Check judges a matching of a laminar market, under the market's kind of
// stability. It shares no state or structure with the solvers whose answers it checks.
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
		c := &checker{m: m, mu: mu, held: m.Held(mu), counts: m.HeadCounts(mu)}
		c.findCutOffs()
		for _, best := range c.bestBlockers() {
			if best.newcomer == market.NoPair {
				continue
			}
			if _, crosses := m.Crossing(m.Institute(best.newcomer)); crosses {
				continue
			}
			if !yield(c.blockingGroup(best)) {
				return
			}
		}
	}
}

// A checker looks for what blocks one feasible matching.
type checker struct {
	m       *market.Market
	mu      market.Matching
	held    []bool // by pair
	counts  []int  // by class
	cutOffs []int  // by class: a position on the list of its tree, or one of the two below
}

const (
	nobodyLeaves = -1          // the cut-off of a class in which nobody could make room
	newcomerFits = math.MaxInt // that of a class that has a free seat for any newcomer
)

// findCutOffs finds the cut-off of each class. A class has a smaller number than its descendants.
func (c *checker) findCutOffs() {
	m := c.m
	c.cutOffs = c.worstLeavers()
	// From the roots down: a newcomer to a class that is not full may also
	// replace whomever a newcomer to its parent may. In a full class only its
	// own worst leaver will do, and that is its entry already.
	for class := range market.Class(m.NumClasses()) {
		if c.counts[class] == m.Max(class) {
			continue
		}
		if parent := m.Parent(class); parent == market.NoClass {
			c.cutOffs[class] = newcomerFits
		} else {
			c.cutOffs[class] = max(c.cutOffs[class], c.cutOffs[parent])
		}
	}
}

// worstLeavers returns, for each class, the position of its worst member who
// can leave without taking a class strictly inside it below its min.
func (c *checker) worstLeavers() []int {
	m := c.m
	worst := slices.Repeat([]int{nobodyLeaves}, m.NumClasses())
	// Every member can leave their lowest class, as no class inside it holds them.
	for _, p := range c.mu {
		class := m.Class(p)
		worst[class] = max(worst[class], m.Position(p))
	}
	// From the leaves up: a class above its min offers its worst leaver to its parent.
	for class := market.Class(m.NumClasses()) - 1; class >= 0; class-- {
		parent := m.Parent(class)
		if parent != market.NoClass && c.counts[class] > m.Min(class) {
			worst[parent] = max(worst[parent], worst[class])
		}
	}
	return worst
}

// An attitude is what one side thinks of a pair that it does not hold.
type attitude int

const (
	loses attitude = iota
	indifferent
	gains
)

// attitudeOf compares the rank of a pair with that of what the side would give up for it.
func attitudeOf(rank, rankGivenUp int) attitude {
	switch {
	case rank < rankGivenUp:
		return gains
	case rank == rankGivenUp:
		return indifferent
	default:
		return loses
	}
}

// A challenge is a pair outside the matching, with what each side thinks of it.
type challenge struct {
	newcomer, leaver     market.Pair // the leaver is NoPair if the newcomer fits
	applicant, institute attitude
}

func (ch challenge) blocks(stability market.Stability) bool {
	if ch.applicant == loses || ch.institute == loses {
		return false
	}
	switch stability {
	case market.Super:
		return true
	case market.Strong:
		return ch.applicant == gains || ch.institute == gains
	default:
		return ch.applicant == gains && ch.institute == gains
	}
}

// bestBlockers returns, for each institute, the challenge of the best newcomer
// who blocks there. Its newcomer is NoPair if there is none.
func (c *checker) bestBlockers() []challenge {
	m := c.m
	best := slices.Repeat([]challenge{{newcomer: market.NoPair}}, m.NumInstitutes())
	for a := range m.Applicants() {
		rankGivenUp := c.rankGivenUp(a)
		first, end := m.Choices(a)
		for p := first; p < end && m.ApplicantRank(p) <= rankGivenUp; p++ {
			if c.held[p] {
				continue
			}
			ch := challenge{newcomer: p, applicant: attitudeOf(m.ApplicantRank(p), rankGivenUp)}
			ch.leaver, ch.institute = c.instituteAttitude(p)
			if !ch.blocks(m.Stability()) {
				continue
			}
			soFar := &best[m.Institute(p)]
			if soFar.newcomer == market.NoPair || m.Position(p) < m.Position(soFar.newcomer) {
				*soFar = ch
			}
		}
	}
	return best
}

// rankGivenUp returns the rank of the place that a would give up for a better
// one: their worst if they are full, and one beyond every list if they have room.
func (c *checker) rankGivenUp(a market.Applicant) int {
	first, end := c.m.Choices(a)
	places := 0
	worst := 0
	for p := first; p < end; p++ {
		if c.held[p] {
			places++
			worst = c.m.ApplicantRank(p)
		}
	}
	if places < c.m.Capacity(a) {
		return math.MaxInt
	}
	return worst
}

// instituteAttitude returns whom the institute of p would give up for it, and what it thinks of that.
func (c *checker) instituteAttitude(p market.Pair) (leaver market.Pair, _ attitude) {
	m := c.m
	cutOff := c.cutOffs[m.Class(p)]
	switch {
	case cutOff == newcomerFits:
		return market.NoPair, gains
	case cutOff == nobodyLeaves:
		return market.NoPair, loses
	case !m.KeepsTies() && cutOff < m.Position(p):
		return market.NoPair, loses
	}
	leaver = m.Members(m.Tree(m.Class(p)))[cutOff]
	if !m.KeepsTies() {
		return leaver, gains
	}
	byTier := attitudeOf(m.InstituteRank(p), m.InstituteRank(leaver))
	if byTier == indifferent && m.NumGroups() > 0 {
		if own := c.ownWorsePlace(p); own != market.NoPair {
			return own, gains
		}
	}
	return leaver, byTier
}

// ownWorsePlace returns a place that the applicant of p likes less, and that their group could swap for p, or NoPair.
func (c *checker) ownWorsePlace(p market.Pair) market.Pair {
	m := c.m
	for _, own := range m.Places(c.mu, m.Applicant(p)) {
		if m.ApplicantRank(own) > m.ApplicantRank(p) && c.canReplace(p, own) {
			return own
		}
	}
	return market.NoPair
}

// canReplace applies the two rules above to one newcomer, who does not simply fit, and one leaver.
func (c *checker) canReplace(newcomer, leaver market.Pair) bool {
	m := c.m
	for class := m.Class(newcomer); class != market.NoClass; class = m.Parent(class) {
		if c.counts[class] == m.Max(class) && !m.Within(m.Class(leaver), class) {
			return false
		}
	}
	for class := m.Class(leaver); class != market.NoClass; class = m.Parent(class) {
		if c.counts[class] == m.Min(class) && !m.Within(m.Class(newcomer), class) {
			return false
		}
	}
	return true
}

// blockingGroup returns the set that the institute holds once it has met the challenge.
func (c *checker) blockingGroup(ch challenge) *market.Group {
	group := &market.Group{
		Institute:            c.m.Institute(ch.newcomer),
		Enter:                []market.Pair{ch.newcomer},
		ApplicantIndifferent: ch.applicant == indifferent,
		InstituteIndifferent: ch.institute == indifferent,
	}
	if ch.leaver != market.NoPair {
		group.Leave = []market.Pair{ch.leaver}
	}
	for _, p := range c.m.List(group.Institute) {
		if p == ch.newcomer || c.held[p] && p != ch.leaver {
			group.Members = append(group.Members, p)
		}
	}
	return group
}
