package brute

import (
	"cmp"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// Where ties are kept, stability is defined on pairs, after Irving (1994). A
// side's interest in a pair is the best that it can do by taking it: 1 if it
// gains, 0 if it is indifferent, and -1 if it loses or cannot take the pair.

func anyPairBlocks(m *market.Market, mu market.Matching) bool {
	for p := range m.Pairs() {
		if PairBlocks(m, mu, p) {
			return true
		}
	}
	return false
}

// PairBlocks reports whether p blocks the feasible matching mu, under the market's kind of stability.
func PairBlocks(m *market.Market, mu market.Matching, p market.Pair) bool {
	if mu.Holds(p) {
		return false
	}
	applicant := applicantInterest(m, mu, p)
	if applicant < 0 {
		return false
	}
	institute := instituteInterest(m, mu, p)
	switch m.Stability() {
	case market.Super:
		return institute >= 0
	case market.Strong:
		return institute >= 0 && applicant+institute > 0
	default:
		return applicant > 0 && institute > 0
	}
}

func applicantInterest(m *market.Market, mu market.Matching, p market.Pair) int {
	places := m.Places(mu, m.Applicant(p))
	if len(places) < m.Capacity(m.Applicant(p)) {
		return 1
	}
	interest := -1
	for _, place := range places {
		interest = max(interest, cmp.Compare(m.ApplicantRank(place), m.ApplicantRank(p)))
	}
	return interest
}

// instituteInterest tries p as an addition, and in place of each member.
func instituteInterest(m *market.Market, mu market.Matching, p market.Pair) int {
	tree := m.Tree(m.Class(p))
	with := append(slices.Clone(mu), p)
	if withinBounds(m, tree, with) {
		return 1
	}
	interest := -1
	for k, leaver := range mu {
		if !withinBounds(m, tree, slices.Delete(slices.Clone(with), k, k+1)) {
			continue
		}
		order := cmp.Compare(m.InstituteRank(leaver), m.InstituteRank(p))
		if m.Applicant(leaver) == m.Applicant(p) {
			order = cmp.Compare(m.ApplicantRank(leaver), m.ApplicantRank(p))
		}
		interest = max(interest, order)
	}
	return interest
}
