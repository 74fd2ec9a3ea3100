package csm

import (
	"sort"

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

// withoutBetter drops from some members of a class those that were written strictly
// before p. It bisects, as a question about a written tie may scan the written list.
func withoutBetter(m *market.Market, members []market.Pair, p market.Pair, tied func(market.Pair) bool) []market.Pair {
	better := sort.Search(len(members), func(k int) bool {
		return m.InstituteRank(members[k]) >= m.InstituteRank(p) || tied(members[k])
	})
	return members[better:]
}
