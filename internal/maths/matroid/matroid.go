// Package matroid holds the one rule that covers both kinds of bound on nested
// classes. For the set that an institute holds, define from the leaves up
//
//	need(C) = max(min(C), members held directly in C + the need of each child)
//
// which is the paper's head count plus deficiency. The set is independent if
// need(C) <= max(C) everywhere: it can still be completed to meet every lower
// bound. The independent sets form a matroid.
//
// For example, an institute of two seats has a class of min 1, and holds one
// applicant from outside that class. Its need is 2, as one seat is kept for the
// class. A second applicant from outside overflows it, but a member of the class
// fits: the need of the class stays 1.
//
// Needs also takes a set that is not independent. It then stands for a largest
// independent part of it, and a newcomer overflows if they do not fit beside that.
//
// Each operation costs at most the depth of the class tree.
package matroid

import (
	"github.com/csm-toolkit/csm/internal/system/large"
	"github.com/csm-toolkit/csm/market"
)

// Needs tracks need(C) for every class of a laminar market. A member is named
// by its lowest class. Goroutines may work on different institutes at once.
type Needs []class

type class struct {
	inner    int // need before it is raised to min
	min, max int
	parent   market.Class
}

// New returns the needs of the empty set.
func New(m *market.Market) Needs {
	n := Needs(large.Make[class](m.NumClasses()))
	// Descendants have larger numbers, so each class has its children's needs by its turn.
	for c := market.Class(len(n)) - 1; c >= 0; c-- {
		n[c].min = m.Min(c)
		n[c].max = m.Max(c)
		n[c].parent = m.Parent(c)
		if parent := m.Parent(c); parent != market.NoClass {
			n[parent].inner += n.Need(c)
		}
	}
	return n
}

// Need returns need(c).
func (n Needs) Need(c market.Class) int { return max(n[c].min, n[c].inner) }

// Parent returns the class above c.
func (n Needs) Parent(c market.Class) market.Class { return n[c].parent }

// Surplus reports whether c stands above its min, so that losing a member frees a seat in its parent.
func (n Needs) Surplus(c market.Class) bool { return n[c].inner > n[c].min }

// Overflow returns the lowest class that one more member in c would push past
// its max, or NoClass if the set would stay independent.
func (n Needs) Overflow(c market.Class) market.Class {
	for ; c != market.NoClass; c = n[c].parent {
		if n[c].inner < n[c].min {
			break // the member takes a seat that was kept for the class, and no need above it changes
		}
		if n[c].inner >= n[c].max {
			return c
		}
	}
	return market.NoClass
}

// Add holds one more member in c.
func (n Needs) Add(c market.Class) { n.change(c, 1) }

// Remove holds one member fewer in c.
func (n Needs) Remove(c market.Class) { n.change(c, -1) }

// change alters what c holds, and passes on to each parent as much
// as the need has changed. Members beyond the max of a class do not count above it.
func (n Needs) change(c market.Class, by int) {
	for ; c != market.NoClass && by != 0; c = n[c].parent {
		before := min(n.Need(c), n[c].max)
		n[c].inner += by
		by = min(n.Need(c), n[c].max) - before
	}
}
