package lp

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/market"
)

// Compact maximises a weight by the LP over rotations: one variable in [0,1]
// for each, no larger than those of its predecessors. It describes the stable
// matchings with lower bounds too, which the paper leaves open.
func Compact(ctx context.Context, l *combinatorial.Lattice, weight func(market.Pair) float64, solver Solver) (*Solution, error) {
	model, err := compactModel(ctx, l, solver, 0)
	if err != nil {
		return nil, err
	}
	defer model.close()
	weights := tabulate(l.Market(), weight)
	x, _, err := model.maximise(ctx, model.costs(weights))
	if err != nil {
		return nil, err
	}
	return &Solution{Point: market.NoisyPoint(x), Stats: Stats{Variables: model.columns, Rounds: 1, Value: floats.Dot(weights, x)}}, nil
}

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
			model.addColumn(int32(before), 1)
			model.addColumn(int32(r), -1)
			model.atLeast(0)
		}
	}
	return model, nil
}

// maximise solves a model that has all its rows.
func (m *model) maximise(ctx context.Context, costs []float64) (x, columns []float64, err error) {
	if err = m.setCosts(costs); err == nil {
		columns, err = m.solve(ctx)
	}
	if err != nil {
		return nil, nil, err
	}
	return m.point(columns), columns, nil
}
