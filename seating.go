package csm

import (
	"github.com/csm-toolkit/csm/market"
)

// A seating is a matching, with the passes over the market that its refusals share.
type seating struct {
	market.Matching
	counts  []int                          // by class
	willing []bool                         // by pair
	members map[market.Class][]market.Pair // what heldIn has found so far
}

func newSeating(m *market.Market, mu market.Matching) *seating {
	return &seating{
		Matching: mu,
		counts:   m.HeadCounts(mu),
		willing:  m.Willing(mu),
		members:  map[market.Class][]market.Pair{},
	}
}

// heldIn returns the members of c that the matching holds, best first.
func (s *seating) heldIn(m *market.Market, c market.Class) []market.Pair {
	held, found := s.members[c]
	if found {
		return held
	}
	for _, p := range m.Members(c) {
		if s.Holds(p) {
			held = append(held, p)
		}
	}
	s.members[c] = held
	return held
}
