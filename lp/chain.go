package lp

// Every rotation has a larger index than its predecessors. So applying the n
// rotations in the order of their indices leads from the top to the bottom
// through a chain of n+1 stable matchings, in which every stable pair occurs.
// The chain gives the cutting-plane loop its centre and some of its seed rows.
//
// Both only choose among valid rows. If the matchings were not stable after
// all, the loop would be slower, and its optimum the same.

import (
	"context"
	"slices"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// chainMean returns the mean of the matchings on the chain, in O(pairs) time.
// Rotation r is applied in the last n-r of them.
func chainMean(l *combinatorial.Lattice) []float64 {
	n := l.NumRotations()
	applied := make([]float64, n)
	for r := range applied {
		applied[r] = float64(n-r) / float64(n+1)
	}
	return rotationSpace(l, 0).point(applied)
}

// chainSeeds returns the comb of each set that an institute holds along the chain.
// These rows are tight on the whole polytope. There are O(institutes + swaps)
// of them. It stops early if ctx ends.
func chainSeeds(ctx context.Context, l *combinatorial.Lattice) []separation.Row {
	m := l.Market()
	var seeds []separation.Row
	held := m.Held(l.Top())
	var teeth []market.Pair
	seedComb := func(tree market.Class) {
		teeth = teeth[:0]
		for _, p := range m.Members(tree) {
			if held[p] {
				teeth = append(teeth, p)
			}
		}
		seeds = append(seeds, separation.Row{Kind: separation.Comb, Class: tree, Pairs: slices.Clone(teeth)})
	}

	for _, tree := range m.Trees() {
		seedComb(tree)
	}
	for r := range combinatorial.Rotation(l.NumRotations()) {
		if ctx.Err() != nil {
			break
		}
		// The matching is stable only once all of the rotation's swaps are made.
		for _, swap := range l.Swaps(r) {
			held[swap.Enter] = true
			held[swap.Leave] = false
		}
		for _, swap := range l.Swaps(r) {
			seedComb(m.Tree(m.Class(swap.Enter)))
		}
	}
	return seeds
}
