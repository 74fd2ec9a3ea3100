package matroid

import (
	"github.com/csm-toolkit/csm/internal/system/large"
	"github.com/csm-toolkit/csm/market"
)

// Seats holds an independent set at every institute, and knows whom a newcomer
// displaces. Keeping the sets independent is the paper's Invariants A and B.
// The caller says how good each pair is, and so may break ties as it likes.
//
// A member is removable from a class if their leaving would lower its need:
// every class on the way up to it stands above its min. A newcomer who does not
// fit displaces the worst who is removable from any class between the
// newcomer's own and the lowest that overflows. Those are the paper's affluent set.
//
// Each class keeps its worst removable member at hand. It is either one of its
// direct members, who are in a heap, or the worst of some child, and those are
// in a tournament tree. So a step costs the depth of the class tree times a
// logarithm, however long the list.
type Seats struct {
	m       *market.Market
	needs   Needs
	classes []seatedClass
}

// A seatedClass is what Seats keeps for one class.
type seatedClass struct {
	// direct is the held pairs whose lowest class this is.
	direct worstFirst
	// children has a leaf for each child, with its worst member who is removable from this class.
	children tournament
	// leaf is this class's leaf in its parent's tournament.
	leaf int32
}

// NewSeats returns the empty set at every institute.
func NewSeats(m *market.Market) *Seats {
	s := &Seats{
		m:       m,
		needs:   New(m),
		classes: large.Make[seatedClass](m.NumClasses()),
	}
	children := s.numberChildren()
	room := directRoom(m)

	// All heaps and tournaments share one block, which keeps an institute's classes together in memory.
	size := 0
	for c := range s.classes {
		size += room[c] + 2*int(children[c])
	}
	store := large.Make[Entry](size)
	for c := range s.classes {
		class := &s.classes[c]
		class.children = store[:2*children[c]]
		store = store[2*children[c]:]
		class.direct = store[:0:room[c]]
		store = store[room[c]:]
		// The leaves of a tournament are its second half.
		if parent := m.Parent(market.Class(c)); parent != market.NoClass {
			class.leaf += children[parent]
		}
	}
	return s
}

// numberChildren sets each class's leaf to its number among its siblings, and
// returns how many children each class has.
func (s *Seats) numberChildren() []int32 {
	children := make([]int32, len(s.classes))
	for c := range s.classes {
		if parent := s.m.Parent(market.Class(c)); parent != market.NoClass {
			s.classes[c].leaf = children[parent]
			children[parent]++
		}
	}
	return children
}

// directRoom returns the most direct members that each class can hold.
func directRoom(m *market.Market) []int {
	room := make([]int, m.NumClasses())
	for c := range market.Class(len(room)) {
		room[c] += len(m.Members(c))
		if parent := m.Parent(c); parent != market.NoClass {
			room[parent] -= len(m.Members(c))
		}
	}
	for c := range market.Class(len(room)) {
		room[c] = min(room[c], m.Max(c))
	}
	return room
}

// worstRemovable returns the worst member who is removable from the class, or Nobody.
func (c *seatedClass) worstRemovable() Entry {
	return max(c.direct.worst(), c.children.worst())
}

// Displaced returns the entry that must go if the newcomer is added: the worst
// of its circuit, which may be the newcomer. It returns Nobody if the newcomer fits.
func (s *Seats) Displaced(newcomer Entry) Entry {
	c := s.m.Class(newcomer.Pair())
	overflowed := s.needs.Overflow(c)
	if overflowed == market.NoClass {
		return Nobody
	}
	worst := newcomer
	for {
		worst = max(worst, s.classes[c].worstRemovable())
		if c == overflowed {
			return worst
		}
		c = s.needs.Parent(c)
	}
}

// Add holds a newcomer who fits.
func (s *Seats) Add(newcomer Entry) {
	c := s.m.Class(newcomer.Pair())
	s.classes[c].direct.push(newcomer)
	s.needs.Add(c)
	s.updateAncestors(c)
}

// Remove takes out the pair of an entry that Displaced returned, and that
// therefore tops the heap of its lowest class.
func (s *Seats) Remove(p market.Pair) {
	c := s.m.Class(p)
	s.classes[c].direct.pop()
	s.needs.Remove(c)
	s.updateAncestors(c)
}

// Offer adds the newcomer unless it is itself displaced, and removes the entry
// that is. It returns that entry, or Nobody.
func (s *Seats) Offer(newcomer Entry) Entry {
	displaced := s.Displaced(newcomer)
	if displaced == newcomer {
		return displaced
	}
	if displaced != Nobody {
		s.Remove(displaced.Pair())
	}
	s.Add(newcomer)
	return displaced
}

// Needs returns the needs of the set that is held. They must not be changed.
func (s *Seats) Needs() Needs { return s.needs }

// updateAncestors passes a change in c up through the tournaments above it.
func (s *Seats) updateAncestors(c market.Class) {
	for {
		parent := s.needs.Parent(c)
		if parent == market.NoClass {
			return
		}
		removable := Nobody
		if s.needs.Surplus(c) {
			removable = s.classes[c].worstRemovable()
		}
		s.classes[parent].children.set(s.classes[c].leaf, removable)
		c = parent
	}
}

// Matching returns the pairs that are held.
func (s *Seats) Matching() market.Matching {
	held := make([]bool, s.m.NumPairs())
	for c := range s.classes {
		for _, member := range s.classes[c].direct {
			held[member.Pair()] = true
		}
	}
	return market.MatchingOf(held)
}
