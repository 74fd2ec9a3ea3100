package propose

import (
	"context"
	"slices"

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
// tiers, on both sides. If mu is weakly stable, it is stable under that,
// unless there are groups.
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

// standings returns where each pair stands on the strict list of its tree.
func (ties TieBreak) standings(m *market.Market) []int32 {
	standings := make([]int32, m.NumPairs())
	for _, root := range m.Trees() {
		// Each tier takes three times as many numbers as it has pairs, a third for each part of it.
		start := 0
		for tied := range tier.OfClass(m, root) {
			ties.arrange(m, tied, start, standings)
			start += 3 * len(tied)
		}
	}
	return standings
}

// The parts of a tier. In a group, an applicant's better pairs must stay before
// their favoured one. They all go to the middle, where they displace no other favourite.
const (
	front = iota
	middle
	back
)

// arrange gives the pairs of one tier their standings, from start on.
func (ties TieBreak) arrange(m *market.Market, tied []market.Pair, start int, standings []int32) {
	part := back
	for k, p := range slices.Backward(tied) {
		hasWorse := k+1 < len(tied) && m.Applicant(tied[k+1]) == m.Applicant(p)
		hasBetter := k > 0 && m.Applicant(tied[k-1]) == m.Applicant(p)
		if !hasWorse {
			part = back
		}
		if ties.Favoured[p] && hasBetter {
			part = middle
		} else if ties.Favoured[p] {
			part = front
		}
		standings[p] = int32(start + part*len(tied) + k)
	}
}
