package packing

// Section 4.3 of Huang's "Classified Stable Matching" makes a many-to-many market
// many-to-one by cloning each applicant. This file carries a point over to the clones.
//
// Institutes prefer an applicant's earlier clones, so in a stable matching the
// first clone has the applicant's best place, the second the next, and so on. A
// point is shared out in the same way at each height of the applicant's stacks
// (see layout.go). For example, an applicant with capacity 2 has x = 1/2, 1 and
// 1/2 at their three choices:
//
//	heights     first clone      second clone
//	1/2 to 1    first choice     second choice
//	0 to 1/2    second choice    third choice
//
// So each clone gets half of the second choice. An applicant with n items takes
// O(n^2) operations on fractions.

import (
	"math/big"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// spreadOverClones returns the point of the clones' market that stands for x. It is exact if x is.
func spreadOverClones(m *market.Market, cloning *market.Cloning, x market.Point) market.Point {
	shares := map[market.Pair]*big.Rat{}
	for a := range m.Applicants() {
		items := appendStacked(nil, m, x, a)
		heights := distinctHeights(items)
		for k := 1; k < len(heights); k++ {
			shareBand(shares, cloning, items, heights[k-1], heights[k])
		}
	}
	point := cloning.Market.ExactPoint(shares)
	if !x.Exact() {
		return market.NoisyPoint(point.Values())
	}
	return point
}

// distinctHeights returns the heights at which the items begin or end, in rising order.
func distinctHeights(items []Item) []*big.Rat {
	var heights []*big.Rat
	for _, item := range items {
		heights = append(heights, item.From, item.To)
	}
	slices.SortFunc(heights, (*big.Rat).Cmp)
	return slices.CompactFunc(heights, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 })
}

// shareBand hands out the band between two neighbouring heights of one applicant.
// The items that cross it go to the clones in turn, and must be given best first.
func shareBand(shares map[market.Pair]*big.Rat, cloning *market.Cloning, items []Item, low, high *big.Rat) {
	clone := 0
	for _, item := range items {
		crosses := item.From.Cmp(low) <= 0 && high.Cmp(item.To) <= 0
		if !crosses {
			continue
		}
		p := cloning.Copy(item.Pair, clone)
		clone++

		share := new(big.Rat).Sub(high, low)
		if earlier := shares[p]; earlier != nil {
			share.Add(share, earlier)
		}
		shares[p] = share
	}
}
