package poset

// This file finds how many closed sets hold each element, from the splits that
// count.go leaves behind.
//
// A closed set takes one side at each split that it meets, and gets each of its
// members at exactly one of them: where that member is or precedes a pivot that
// is in. The number of closed sets that take a side is the count of what
// remains there, times the number of ways to arrive at the split. One pass from
// the whole down to the smallest parts finds all those numbers, as the outside
// pass of the inside-outside algorithm does for a grammar. It takes O(n)
// operations on big integers for each part.
//
// In the example of count.go, 6 of the 8 sets take the side on which the first
// pivot is in, so the share of element 1 is 3/4.

import (
	"context"
	"math/big"
	"slices"
)

// Shares returns, for each element, the fraction of the closed sets that hold
// it. It has the same limit on memory as [Poset.Count].
func (p *Poset) Shares(ctx context.Context) ([]*big.Rat, error) {
	shares := make([]*big.Rat, p.Len())
	err := p.countComponents(ctx, func(elements []int32, c *counter, whole *part) {
		holding := c.setsHolding(whole)
		for k, v := range elements {
			shares[v] = new(big.Rat).SetFrac(&holding[k], whole.count)
		}
	})
	return shares, err
}

// setsHolding counts, for each element, the closed sets that hold it. If the
// context ends the counts are incomplete, which countComponents then reports.
func (c *counter) setsHolding(whole *part) []big.Int {
	holding := make([]big.Int, len(c.down))
	whole.outside.SetInt64(1)
	for _, p := range slices.Backward(c.parts) {
		if c.ctx.Err() != nil {
			break
		}
		p.passDown(p.out)
		withPivot := p.passDown(p.in)

		undecided := p.set.minus(c.down[p.pivot])
		for v := range p.set.minus(undecided).all() {
			holding[v].Add(&holding[v], withPivot)
		}
	}
	return holding
}

// passDown returns how many closed sets of the component take one side of p's
// split. It also credits each part on that side with these ways to arrive at it.
func (p *part) passDown(side []*part) *big.Int {
	sets := product(side)
	sets.Mul(sets, &p.outside)
	for _, child := range side {
		ways := new(big.Int).Quo(sets, child.count)
		child.outside.Add(&child.outside, ways)
	}
	return sets
}
