// Package tier goes through the lists of a market one tier at a time.
package tier

import (
	"iter"

	"github.com/csm-toolkit/csm/market"
)

// OfClass yields the members of a class, tier by tier from the best.
func OfClass(m *market.Market, c market.Class) iter.Seq[[]market.Pair] {
	return func(yield func([]market.Pair) bool) {
		rest := m.Members(c)
		for len(rest) > 0 {
			rank := m.InstituteRank(rest[0])
			size := 1
			for size < len(rest) && m.InstituteRank(rest[size]) == rank {
				size++
			}
			if !yield(rest[:size]) {
				return
			}
			rest = rest[size:]
		}
	}
}

// OfApplicant yields the tiers of an applicant from the best, each as the pairs first, first+1, ..., end-1.
func OfApplicant(m *market.Market, a market.Applicant) iter.Seq2[market.Pair, market.Pair] {
	return func(yield func(first, end market.Pair) bool) {
		first, listEnd := m.Choices(a)
		for first < listEnd {
			end := End(m, first, listEnd)
			if !yield(first, end) {
				return
			}
			first = end
		}
	}
}

// End returns the pair after the tier of p, on an applicant's list that ends before listEnd.
func End(m *market.Market, p, listEnd market.Pair) market.Pair {
	end := p + 1
	for end < listEnd && m.ApplicantRank(end) == m.ApplicantRank(p) {
		end++
	}
	return end
}
