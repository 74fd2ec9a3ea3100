package lp

// The stable matchings correspond to the sets of rotations that hold the
// predecessors of their members. Those sets are the vertices of
//
//	0 <= y(r) <= 1    for each rotation r
//	y(q) >= y(r)      for each rotation q that comes directly before r,
//
// since a matrix with one +1 and one -1 in each row is totally unimodular. As x
// is linear in y (see space.go), this LP describes the stable matchings, also
// with lower bounds. The paper's last section asks for such a description.
//
// The LP has O(rotations) columns and a row of two terms for each edge of the
// order. It needs no oracle, and is solved once.

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/side"
)

// Compact maximises a weight by the LP over rotations: one variable in [0,1]
// for each, no larger than those of its predecessors. It describes the stable
// matchings with lower bounds too, which the paper leaves open.
func Compact(
	ctx context.Context, l *combinatorial.Lattice, weight func(market.Pair) float64, solver Solver,
) (*Solution, error) {
	return CompactUnder(ctx, l, weight, solver, nil)
}

// CompactUnder is [Compact] with side constraints. If no point meets them, the error matches [ErrInfeasible].
func CompactUnder(
	ctx context.Context, l *combinatorial.Lattice, weight func(market.Pair) float64, solver Solver, constraints []side.Row,
) (*Solution, error) {
	if err := support.Require(support.CompactEngine, l.Market()); err != nil {
		return nil, err
	}
	model, err := compactModel(ctx, l, solver, 0)
	if err != nil {
		return nil, err
	}
	defer model.close()
	model.addSideRows(constraints)

	weights := tabulate(l.Market(), weight)
	if err := model.setCosts(model.space.costs(weights)); err != nil {
		return nil, err
	}
	y, err := model.solve(ctx)
	if err != nil {
		return nil, err
	}
	prices, err := model.prices(ctx)
	if err != nil {
		return nil, err
	}
	x := model.space.point(y)
	stats := Stats{Variables: model.space.columns, Rounds: 1, Value: floats.Dot(weights, x)}
	return &Solution{Point: market.NoisyPoint(x), Stats: stats, Prices: prices}, nil
}

// compactModel returns the LP over rotations, with some spare columns after
// those of the rotations. The caller must close it.
func compactModel(ctx context.Context, l *combinatorial.Lattice, solver Solver, spare int) (*model, error) {
	order, err := l.Order(ctx)
	if err != nil {
		return nil, err
	}
	model, err := newModel(solver, rotationSpace(l, spare))
	if err != nil {
		return nil, err
	}
	for r, predecessors := range order {
		for _, before := range predecessors {
			model.builder.addColumn(int32(before), 1)
			model.builder.addColumn(int32(r), -1)
			model.add(model.builder.finish(0))
		}
	}
	return model, nil
}
