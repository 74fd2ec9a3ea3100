package cells

import (
	"github.com/csm-toolkit/csm/internal/ties/tier"
	"github.com/csm-toolkit/csm/market"
)

// A group orders two pairs of one applicant as the applicant does, although
// they share a tier. So a pair's own rivals, the applicant's worse pairs in the
// same tree, are like members of a worse tier to it. A class can be the pair's
// reason only if no rival could leave it, and must then keep them out.

// ownBarrier returns the lowest class of p in which p could replace an own rival who is held, or NoClass.
func (c *cell) ownBarrier(p market.Pair) market.Class {
	barrier := market.NoClass
	if c.m.NumGroups() == 0 {
		return barrier
	}
	_, end := c.m.Choices(c.m.Applicant(p))
	for rival := tier.End(c.m, p, end); rival < end; rival++ {
		if c.net.pairs[rival].Flow == 0 {
			continue
		}
		// Of two classes of p, the lower has the larger number.
		if class, shared := c.leaveTowards(rival, p); shared {
			barrier = max(barrier, class)
		}
	}
	return barrier
}

// leaveTowards goes up the classes that a rival would have to leave for p. It
// stops at the first that the two share, or else at one that is at its min.
func (c *cell) leaveTowards(rival, p market.Pair) (class market.Class, shared bool) {
	for class = c.m.Class(rival); class != market.NoClass; class = c.m.Parent(class) {
		if c.m.Within(c.m.Class(p), class) {
			return class, true
		}
		if c.classes[class].atMin {
			break
		}
	}
	return class, false
}

// pinOwnPlaces pins the classes that hold in the own rivals of p, where its reason has any.
func (c *cell) pinOwnPlaces(reason market.Class, p market.Pair) {
	if !c.m.IsGroup(reason) {
		return
	}
	_, end := c.m.Choices(c.m.Applicant(p))
	for rival := tier.End(c.m, p, end); rival < end; rival++ {
		if c.net.pairs[rival].Flow > 0 && c.m.Within(c.m.Class(rival), reason) {
			shelter, _ := c.leaveTowards(rival, p)
			c.classes[shelter].pinned = true
		}
	}
}

// forbidOwnRivals keeps each pair's own rivals out of the group that covers it.
// The pairs from first to end are those that their applicant may still hold.
func (c *cell) forbidOwnRivals(first, end market.Pair) {
	if c.m.NumGroups() == 0 {
		return
	}
	for p := first; p < end; p++ {
		cover := c.cover(p)
		if cover == market.NoClass || !c.m.IsGroup(cover) {
			continue
		}
		for rival := tier.End(c.m, p, end); rival < end; rival++ {
			switch {
			case !c.m.Within(c.m.Class(rival), cover):
			case c.net.pairs[rival].Flow == 0:
				allowIf(&c.net.pairs[rival], false)
			case c.net.pairs[p].Flow > 0:
				c.net.pairs[p].Lower = 1 // both are held, and that stays the reason of the better
			}
		}
	}
}
