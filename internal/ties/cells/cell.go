package cells

import (
	"math"
	"math/rand/v2"

	"github.com/csm-toolkit/csm/internal/ties/tier"
	"github.com/csm-toolkit/csm/market"
)

// A cell is drawn around a weakly stable matching by choosing, for each pair,
// one of the reasons for which it does not block.
//
//   - The applicant's reason: they are full, and hold nothing of a worse tier.
//   - A class's reason: a class of the pair is full, and the pair could replace
//     nobody of a worse tier there. We then say that the class is closed at that tier.
//   - The pair is held. Only applicants with several places need this one.
//
// Each reason is a set of bounds in the network. The applicant's says that they
// stay full, and forbids their worse pairs. A class's says that it stays full,
// and forbids its members of worse tiers. A worse member is harmless, though,
// inside a class that is at its min and does not contain the pair. Such a class
// may be pinned to its min, and then keeps its freedom inside.
//
// One reason serves many pairs. An applicant's covers all from its tier down,
// and so does a class's. So the pairs that have only a class's reason are
// settled first, and of the rest only those that are still uncovered need a choice.
//
// Groups add one rule, which groups.go has.
//
// Drawing a cell costs a pass over the pairs, and the depth of the class tree
// for each pair that its applicant likes as well as their worst place.

// noTier lies beyond every tier.
const noTier = math.MaxInt32

// A cell holds the reasons while they are chosen, and then sets the network's bounds.
type cell struct {
	m    *market.Market
	live []bool
	net  *network
	rng  *rand.Rand

	classes []classState
	// worstPlace has, by applicant, the first pair of the tier of their worst
	// place. It is the end of their list if they are not full.
	worstPlace []market.Pair
}

type classState struct {
	// These describe the matching.
	full, atMin bool
	worst       int32 // the worst tier of a member who could leave the class, or 0

	// These are drawn for each cell.
	eager  bool // where there is a choice, it gives its reason before the applicant gives theirs
	defers bool // it leaves giving a reason to a class above it, if one can

	// These are the reasons so far.
	closedAt int32 // the best tier at which it is closed, or noTier
	limit    int32 // the worst tier that it may hold, or noTier
	pinned   bool  // it must stay at its min
}

func newCell(net *network, live []bool, rng *rand.Rand) *cell {
	return &cell{
		m:          net.m,
		live:       live,
		net:        net,
		rng:        rng,
		classes:    make([]classState, net.m.NumClasses()),
		worstPlace: make([]market.Pair, net.m.NumApplicants()),
	}
}

// draw sets the bounds of the network to a random cell around the matching that it carries.
func (c *cell) draw(goal Goal) {
	c.resetClasses()
	for a := range c.m.Applicants() {
		c.readPlaces(a)
	}
	c.findWorstLeavers()

	for a := range c.m.Applicants() {
		c.closeWhereNeeded(a)
	}
	for a := range c.m.Applicants() {
		c.closeWhereEager(a)
	}

	for class := range market.Class(len(c.classes)) {
		c.boundClass(class, goal)
	}
	for a := range c.m.Applicants() {
		c.boundApplicant(a)
	}
}

func (c *cell) resetClasses() {
	eagerness := c.rng.Float64()
	for class := range market.Class(len(c.classes)) {
		count := int(c.net.classes[class].Flow)
		state := classState{
			full:     count == c.m.Max(class),
			atMin:    count == c.m.Min(class),
			defers:   c.rng.Uint64()&1 == 0,
			closedAt: noTier,
			limit:    noTier,
		}
		if parent := c.m.Parent(class); parent == market.NoClass {
			state.eager = c.rng.Float64() < eagerness
		} else {
			state.eager = c.classes[parent].eager
		}
		if c.net.phantoms[class].Flow > 0 {
			state.worst = noTier
		}
		c.classes[class] = state
	}
}

// readPlaces notes the worst place of a, and each of their places in its lowest class.
func (c *cell) readPlaces(a market.Applicant) {
	m := c.m
	first, end := m.Choices(a)
	places := c.net.applicants[a].Flow
	worst := first
	for p := first; places > 0; p++ {
		if c.net.pairs[p].Flow == 0 {
			continue
		}
		places--
		worst = p
		state := &c.classes[m.Class(p)]
		state.worst = max(state.worst, int32(m.InstituteRank(p)))
	}
	if int(c.net.applicants[a].Flow) < m.Capacity(a) {
		c.worstPlace[a] = end
		return
	}
	for worst > first && m.ApplicantRank(worst-1) == m.ApplicantRank(worst) {
		worst--
	}
	c.worstPlace[a] = worst
}

// findWorstLeavers passes each class's worst member up to its parent, unless the class is at its min.
func (c *cell) findWorstLeavers() {
	for class := market.Class(len(c.classes)) - 1; class >= 0; class-- {
		parent := c.m.Parent(class)
		if parent != market.NoClass && !c.classes[class].atMin {
			c.classes[parent].worst = max(c.classes[parent].worst, c.classes[class].worst)
		}
	}
}

// classReason returns a class that can be the reason of p, or NoClass. If one
// is closed at the tier of p already, that is the one, and it comes for free.
func (c *cell) classReason(p market.Pair) (reason market.Class, free bool) {
	rank := int32(c.m.InstituteRank(p))
	reason = market.NoClass
	barrier := c.ownBarrier(p)
	for class := c.m.Class(p); class != barrier; class = c.m.Parent(class) {
		state := &c.classes[class]
		if state.worst > rank {
			break // p could replace that member, here and in every class above
		}
		if state.closedAt <= rank {
			return class, true
		}
		if state.full && (reason == market.NoClass || c.classes[reason].defers) {
			reason = class
		}
	}
	return reason, false
}

// close makes a class the reason of p. The classes on the way up to it get the
// limit too, as pinning one of those would not keep p out.
func (c *cell) close(reason market.Class, p market.Pair) {
	rank := int32(c.m.InstituteRank(p))
	c.classes[reason].closedAt = min(c.classes[reason].closedAt, rank)
	for class := c.m.Class(p); ; class = c.m.Parent(class) {
		c.classes[class].limit = min(c.classes[class].limit, rank)
		if class == reason {
			return
		}
	}
}

// closeWhereNeeded settles the pairs that a would rather have than their worst
// place. Stability promises each of those a class's reason, unless it is held.
func (c *cell) closeWhereNeeded(a market.Applicant) {
	first, _ := c.m.Choices(a)
	for p := first; p < c.worstPlace[a]; p++ {
		if c.net.pairs[p].Flow == 0 {
			reason, _ := c.classReason(p)
			c.close(reason, p)
			c.pinOwnPlaces(reason, p)
		}
	}
}

// closeWhereEager goes on down the list of a while classes will be the reasons
// of whole tiers. Each such tier is one that a is then free to fall below.
func (c *cell) closeWhereEager(a market.Applicant) {
	_, listEnd := c.m.Choices(a)
	first := c.worstPlace[a]
	for first < listEnd {
		end := tier.End(c.m, first, listEnd)
		for p := first; p < end; p++ {
			reason, free := c.classReason(p)
			if reason == market.NoClass || !free && !c.classes[reason].eager {
				return
			}
		}
		for p := first; p < end; p++ {
			reason, _ := c.classReason(p)
			c.close(reason, p)
		}
		first = end
	}
}

// boundClass sets the bounds of a class, and hands its parent's limit down to it unless it is pinned.
func (c *cell) boundClass(class market.Class, goal Goal) {
	m := c.m
	state := &c.classes[class]
	arc := &c.net.classes[class]
	arc.Lower = clamp(m.Min(class))
	arc.Upper = clamp(m.Max(class))
	if state.closedAt != noTier {
		arc.Lower = arc.Upper
	}
	if parent := m.Parent(class); parent != market.NoClass && c.classes[parent].limit < state.limit {
		limit := c.classes[parent].limit
		if state.atMin && m.Min(class) > 0 && (state.worst > limit || state.defers) {
			state.pinned = true
		}
		if !state.pinned {
			state.limit = limit
		}
	}
	if state.pinned {
		arc.Upper = arc.Lower
	}
	phantoms := &c.net.phantoms[class]
	phantoms.Upper = 0
	if goal.meetsLowerBounds() && state.limit == noTier {
		phantoms.Upper = clamp(m.Min(class))
	}
}

// cover returns the lowest class that, as it is now bounded, keeps p from blocking, or NoClass.
func (c *cell) cover(p market.Pair) market.Class {
	rank := int32(c.m.InstituteRank(p))
	for class := c.m.Class(p); class != market.NoClass; class = c.m.Parent(class) {
		state := &c.classes[class]
		if state.limit > rank {
			break
		}
		if state.closedAt != noTier {
			return class
		}
	}
	return market.NoClass
}

func (c *cell) covered(p market.Pair) bool { return c.cover(p) != market.NoClass }

// boundApplicant sets the bounds of a and of their pairs. The first pair that
// the classes leave uncovered takes the applicant's reason, which covers the rest.
func (c *cell) boundApplicant(a market.Applicant) {
	m := c.m
	first, listEnd := m.Choices(a)
	uncovered := c.worstPlace[a]
	for uncovered < listEnd && c.covered(uncovered) {
		uncovered++
	}
	supply := &c.net.applicants[a]
	supply.Lower = 0
	end := listEnd
	if uncovered < listEnd {
		supply.Lower = supply.Upper
		end = tier.End(m, uncovered, listEnd)
	}

	for p := first; p < end; p++ {
		arc := &c.net.pairs[p]
		allowIf(arc, c.live[p] && int32(m.InstituteRank(p)) <= c.classes[m.Class(p)].limit)
		if p < c.worstPlace[a] && arc.Flow > 0 && !c.covered(p) {
			arc.Lower = 1 // its only reason is that it is held
		}
	}
	for p := end; p < listEnd; p++ {
		allowIf(&c.net.pairs[p], false)
	}
	c.forbidOwnRivals(first, end)
}
