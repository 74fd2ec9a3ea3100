package combinatorial

import (
	"github.com/csm-toolkit/csm/internal/maths/matroid"
	"github.com/csm-toolkit/csm/internal/system/large"
	"github.com/csm-toolkit/csm/market"
)

// A ticket is a pair with its institute's rank in the high bits, so that the
// larger ticket is the worse pair. Zero is no pair, and better than any.
type ticket uint64

func ticketOf(m *market.Market, p market.Pair) ticket {
	return ticket(m.InstituteRank(p))<<32 | ticket(p)
}

func (t ticket) pair() market.Pair { return market.Pair(uint32(t)) }

// seats holds an independent set at every institute and knows whom a newcomer
// displaces. A member is removable from a class if every class between them
// is surplus: these are the paper's affluent set. Each class keeps its worst
// removable member at hand, so a step costs the depth of the tree times a logarithm.
type seats struct {
	m     *market.Market
	needs matroid.Needs
	rows  []row // by class
}

type row struct {
	direct []ticket // a max-heap of the held pairs whose lowest class this is
	offers []ticket // a tournament over the children's worst removable members; the winner is offers[1]
	leaf   int32    // this class's place in its parent's tournament
}

func newSeats(m *market.Market) *seats {
	s := &seats{m, matroid.New(m), large.Make[row](m.NumClasses())}
	children, room := make([]int32, len(s.rows)), make([]int, len(s.rows))
	for c := range market.Class(len(s.rows)) {
		room[c] += len(m.Members(c))
		if parent := m.Parent(c); parent != market.NoClass {
			s.rows[c].leaf = children[parent]
			children[parent]++
			room[parent] -= len(m.Members(c))
		}
	}
	size := 0
	for c := range market.Class(len(s.rows)) {
		room[c] = min(room[c], m.Max(c))
		size += room[c] + 2*int(children[c])
	}
	store := large.Make[ticket](size) // one block keeps an institute's classes together
	for c := range market.Class(len(s.rows)) {
		s.rows[c].offers, store = store[:2*children[c]], store[2*children[c]:]
		s.rows[c].direct, store = store[:0:room[c]], store[room[c]:]
		if parent := m.Parent(c); parent != market.NoClass {
			s.rows[c].leaf += children[parent]
		}
	}
	return s
}

func (r *row) worst() (t ticket) {
	if len(r.direct) > 0 {
		t = r.direct[0]
	}
	if len(r.offers) > 0 {
		t = max(t, r.offers[1])
	}
	return t
}

// displaced returns the pair that must go if p is added: the worst of its
// circuit, which may be p itself. It returns NoPair if p fits.
func (s *seats) displaced(p market.Pair) market.Pair {
	full := s.needs.Overflow(s.m.Class(p))
	if full == market.NoClass {
		return market.NoPair
	}
	worst := ticketOf(s.m, p)
	for c := s.m.Class(p); ; c = s.needs.Parent(c) {
		if worst = max(worst, s.rows[c].worst()); c == full {
			return worst.pair()
		}
	}
}

func (s *seats) add(p market.Pair) {
	c := s.m.Class(p)
	s.rows[c].push(ticketOf(s.m, p))
	s.needs.Add(c)
	s.renewOffers(c)
}

// remove takes out a pair that displaced returned, which tops the heap of its lowest class.
func (s *seats) remove(p market.Pair) {
	c := s.m.Class(p)
	s.rows[c].pop()
	s.needs.Remove(c)
	s.renewOffers(c)
}

func (s *seats) renewOffers(c market.Class) {
	for parent := s.needs.Parent(c); parent != market.NoClass; c, parent = parent, s.needs.Parent(parent) {
		offers, k := s.rows[parent].offers, s.rows[c].leaf
		if offers[k] = 0; s.needs.Surplus(c) {
			offers[k] = s.rows[c].worst()
		}
		for ; k > 1; k /= 2 {
			offers[k/2] = max(offers[k], offers[k^1])
		}
	}
}

// push and pop are written out because container/heap allocates for each ticket that it boxes.
func (r *row) push(t ticket) {
	r.direct = append(r.direct, t)
	k := len(r.direct) - 1
	for ; k > 0 && r.direct[(k-1)/2] < t; k = (k - 1) / 2 {
		r.direct[k] = r.direct[(k-1)/2]
	}
	r.direct[k] = t
}

func (r *row) pop() {
	heap, n := r.direct, len(r.direct)-1
	k := 0
	for child := 1; child < n; k, child = child, 2*child+1 {
		if child+1 < n && heap[child+1] > heap[child] {
			child++
		}
		if heap[child] < heap[n] {
			break
		}
		heap[k] = heap[child]
	}
	heap[k], r.direct = heap[n], heap[:n]
}

func (s *seats) matching() market.Matching {
	held := make([]bool, s.m.NumPairs())
	for c := range s.rows {
		for _, t := range s.rows[c].direct {
			held[t.pair()] = true
		}
	}
	return market.MatchingOf(held)
}
