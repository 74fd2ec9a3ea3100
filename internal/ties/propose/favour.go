package propose

import (
	"context"

	"github.com/csm-toolkit/csm/internal/maths/matroid"
	"github.com/csm-toolkit/csm/internal/ties/tier"
	"github.com/csm-toolkit/csm/market"
)

// A TieBreak makes every list strict.
type TieBreak struct {
	// Order has all pairs, applicant by applicant, in the order in which they
	// are proposed. It may differ from rising order only within a tier.
	Order []market.Pair
	// Favoured says of each pair whether its institute puts it before the rest of its tier.
	Favoured []bool
}

// Favouring returns the tie-break that puts the pairs of mu first in their
// tiers, on both sides. If mu is weakly stable, it is stable under that.
func Favouring(m *market.Market, mu market.Matching) TieBreak {
	ties := TieBreak{Order: make([]market.Pair, m.NumPairs()), Favoured: m.Held(mu)}
	for p := range m.Pairs() {
		ties.Order[p] = p
	}
	for _, p := range mu {
		// The pair changes places with the first of its tier that is not held.
		first, _ := m.Choices(m.Applicant(p))
		k := p
		for k > first && m.ApplicantRank(k-1) == m.ApplicantRank(p) && !ties.Favoured[ties.Order[k-1]] {
			k--
		}
		ties.Order[k], ties.Order[p] = ties.Order[p], ties.Order[k]
	}
	return ties
}

// Broken runs deferred acceptance with the ties broken, which gives a weakly stable matching.
func Broken(ctx context.Context, m *market.Market, ties TieBreak) (market.Matching, error) {
	standings := ties.standings(m)
	s := newScript(m, m.NumPairs())
	for a := range m.Applicants() {
		first, end := m.Choices(a)
		for _, p := range ties.Order[first:end] {
			s.offers = append(s.offers, matroid.NewEntry(p, int(standings[p])))
		}
		s.endApplicant()
	}
	return s.play(ctx, m)
}

// standings returns where each pair stands on its institute's strict list.
func (ties TieBreak) standings(m *market.Market) []int32 {
	standings := make([]int32, m.NumPairs())
	for root := range tier.Roots(m) {
		// Each tier takes twice as many numbers as it has pairs: the first half is for the favoured.
		start := 0
		for tied := range tier.OfClass(m, root) {
			for k, p := range tied {
				standing := start + k
				if !ties.Favoured[p] {
					standing += len(tied)
				}
				standings[p] = int32(standing)
			}
			start += 2 * len(tied)
		}
	}
	return standings
}
