package lp

// After presolve the x of a pair is y(enters) - y(leaves), so the bounds of the
// columns no longer give x >= 0, the paper's row (4). Each stable pair needs the
// row y(enters) >= y(leaves) instead. Most of these follow from others, as
// y(a) >= y(b) and y(b) >= y(c) give y(a) >= y(c), and the solver is about
// twice as fast without them.

import (
	"context"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/maths/poset"
	"github.com/csm-toolkit/csm/market"
)

// essentialFloors returns pairs whose rows x >= 0 imply those of all the others
// in the space of rotations.
func essentialFloors(ctx context.Context, l *combinatorial.Lattice) ([]market.Pair, error) {
	var edges []poset.Edge
	pairOf := map[poset.Edge]market.Pair{}
	for _, p := range l.StablePairs() {
		enters, leaves, _ := l.Life(p)
		if enters == combinatorial.NoRotation || leaves == combinatorial.NoRotation {
			continue // Its x is y, 1 - y or 1.
		}
		edge := poset.Edge{Before: int32(enters), After: int32(leaves)}
		edges = append(edges, edge)
		pairOf[edge] = p
	}
	reduced, err := poset.New(l.NumRotations(), edges).Reduce(ctx)
	if err != nil {
		return nil, err
	}

	var pairs []market.Pair
	for after := range int32(reduced.Len()) {
		for _, before := range reduced.Before(after) {
			pairs = append(pairs, pairOf[poset.Edge{Before: before, After: after}])
		}
	}
	return pairs, nil
}
