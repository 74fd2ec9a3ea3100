// Package matroid holds the one rule that covers both kinds of bound on nested
// classes. For the set that an institute holds, define from the leaves up
//
//	need(C) = max(min(C), members held directly in C + the need of each child)
//
// which is the paper's head count plus deficiency. The set is independent if
// need(C) <= max(C) everywhere: it can still be completed to meet every lower
// bound. The independent sets form a matroid.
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
	for c := market.Class(len(n)) - 1; c >= 0; c-- {
		n[c].min, n[c].max, n[c].parent = m.Min(c), m.Max(c), m.Parent(c)
		if n[c].parent != market.NoClass {
			n[n[c].parent].inner += n.Need(c)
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
	for ; c != market.NoClass && n[c].inner >= n[c].min; c = n[c].parent {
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

func (n Needs) change(c market.Class, by int) {
	for ; c != market.NoClass && by != 0; c = n[c].parent {
		before := n.Need(c)
		n[c].inner += by
		by = n.Need(c) - before
	}
}
