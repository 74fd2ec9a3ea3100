package combinatorial

import (
	"github.com/csm-toolkit/csm/internal/maths/matroid"
	"github.com/csm-toolkit/csm/internal/system/large"
	"github.com/csm-toolkit/csm/market"
)

// seats holds an independent set at every institute, in the sense of package
// matroid, and knows whom a newcomer displaces. Keeping the sets independent
// is the paper's Invariants A and B.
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
type seats struct {
	m       *market.Market
	needs   matroid.Needs
	classes []seatedClass
}

// A seatedClass is what seats keeps for one class.
type seatedClass struct {
	// direct is the held pairs whose lowest class this is.
	direct worstFirst
	// children has a leaf for each child, with its worst member who is removable from this class.
	children tournament
	// leaf is this class's leaf in its parent's tournament.
	leaf int32
}

func newSeats(m *market.Market) *seats {
	s := &seats{
		m:       m,
		needs:   matroid.New(m),
		classes: large.Make[seatedClass](m.NumClasses()),
	}
	children := s.numberChildren()
	room := directRoom(m)

	// All heaps and tournaments share one block, which keeps an institute's classes together in memory.
	size := 0
	for c := range s.classes {
		size += room[c] + 2*int(children[c])
	}
	store := large.Make[rankedPair](size)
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
func (s *seats) numberChildren() []int32 {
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

// worstRemovable returns the worst member who is removable from the class, or nobody.
func (c *seatedClass) worstRemovable() rankedPair {
	return max(c.direct.worst(), c.children.worst())
}

// displaced returns the pair that must go if p is added: the worst of its
// circuit, which may be p itself. It returns NoPair if p fits.
func (s *seats) displaced(p market.Pair) market.Pair {
	c := s.m.Class(p)
	overflowed := s.needs.Overflow(c)
	if overflowed == market.NoClass {
		return market.NoPair
	}
	worst := ranked(s.m, p)
	for {
		worst = max(worst, s.classes[c].worstRemovable())
		if c == overflowed {
			return worst.pair()
		}
		c = s.needs.Parent(c)
	}
}

// add holds a pair that fits.
func (s *seats) add(p market.Pair) {
	c := s.m.Class(p)
	s.classes[c].direct.push(ranked(s.m, p))
	s.needs.Add(c)
	s.updateAncestors(c)
}

// remove takes out a pair that displaced returned, and that therefore tops the heap of its lowest class.
func (s *seats) remove(p market.Pair) {
	c := s.m.Class(p)
	s.classes[c].direct.pop()
	s.needs.Remove(c)
	s.updateAncestors(c)
}

// updateAncestors passes a change in c up through the tournaments above it.
func (s *seats) updateAncestors(c market.Class) {
	for {
		parent := s.needs.Parent(c)
		if parent == market.NoClass {
			return
		}
		removable := nobody
		if s.needs.Surplus(c) {
			removable = s.classes[c].worstRemovable()
		}
		s.classes[parent].children.set(s.classes[c].leaf, removable)
		c = parent
	}
}

// matching returns the pairs that are held.
func (s *seats) matching() market.Matching {
	held := make([]bool, s.m.NumPairs())
	for c := range s.classes {
		for _, member := range s.classes[c].direct {
			held[member.pair()] = true
		}
	}
	return market.MatchingOf(held)
}
