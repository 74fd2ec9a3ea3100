package lp

import (
	"context"
	"slices"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// The stable matchings on one chain from the top to the bottom only help to
// choose among valid rows. If they were wrong, the loop would be slower, and its optimum the same.

// chainMean returns the mean of the matchings on that chain.
func chainMean(l *combinatorial.Lattice) []float64 {
	n := l.NumRotations()
	applied := make([]float64, n)
	for r := range applied {
		applied[r] = float64(n-r) / float64(n+1)
	}
	return rotationSpace(l, 0).point(applied)
}

// seedChain adds the comb of each set that an institute holds along the chain.
func (c *cutter) seedChain(ctx context.Context, l *combinatorial.Lattice) {
	held := c.m.Held(l.Top())
	addComb := func(i market.Institute) {
		teeth := slices.DeleteFunc(slices.Clone(c.m.List(i)), func(p market.Pair) bool { return !held[p] })
		c.addSeed(separation.Row{Kind: separation.Comb, Class: c.m.Root(i), Pairs: slices.Clone(teeth)})
	}
	for i := range c.m.Institutes() {
		addComb(i)
	}
	for r := combinatorial.Rotation(0); int(r) < l.NumRotations() && ctx.Err() == nil; r++ {
		for _, swap := range l.Swaps(r) {
			held[swap.Enter], held[swap.Leave] = true, false
		}
		for _, swap := range l.Swaps(r) {
			addComb(c.m.Institute(swap.Enter))
		}
	}
}
