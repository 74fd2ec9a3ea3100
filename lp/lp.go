// Package lp optimises over the stable matchings by linear programming.
//
// [Solve] is the paper's LP, by cutting planes. [Compact] and [Fairest] use an
// LP over rotations, which goes beyond the paper and takes lower bounds. All
// three return a point; package packing turns it into matchings.
package lp

import (
	"cmp"
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// Options steer [Solve]. None but Families changes the optimal value.
type Options struct {
	Solver Solver
	// Families are the stability rows to use. Zero means all of the paper's.
	Families separation.Families
	// NoPresolve keeps a variable for every pair. Only then does the optimum owe
	// nothing to the combinatorial solver. Fewer than all Families imply it.
	NoPresolve bool
	// Plain runs the paper's method as it stands: no presolve, no seed rows, and
	// in each round one comb an institute and one tuple a class, cut at the optimum itself.
	Plain bool
	// Interior asks for a point inside the optimal face in place of a vertex.
	Interior bool
	// Lattice, if set, is the market's lattice, which the loop would otherwise
	// build for itself. A many-to-many market is solved on its clones, whose
	// lattice is another.
	Lattice *combinatorial.Lattice
	// Progress, if set, is called after every round.
	Progress func(Stats)
}

// Stats describe the work on an LP.
type Stats struct {
	Variables int
	Rounds    int // how often the LP was solved
	Seeds     int // stability rows that it started with
	Combs     int // cuts, by kind
	Tuples    int
	Pairwise  int
	Value     float64 // of the last optimum
}

// A Solution is an optimal point.
type Solution struct {
	Point market.Point
	Stats

	final *finalLP // nil unless the solution is from Solve
}

// Solve maximises a weight over the paper's polytope. It takes nested classes
// without lower bounds, and clones a many-to-many market by itself.
func Solve(ctx context.Context, m *market.Market, weight func(market.Pair) float64, opts Options) (*Solution, error) {
	if err := separation.Supports(m); err != nil {
		return nil, err
	}
	if !m.ManyToOne() {
		return solveCloned(ctx, m, weight, opts)
	}
	opts.Families = cmp.Or(opts.Families, separation.All)
	c, err := newCutter(ctx, m, opts)
	if err != nil {
		return nil, err
	}
	defer c.model.close()
	weights := tabulate(m, weight)
	x, err := c.maximise(ctx, weights)
	if err == nil && opts.Interior {
		x, err = c.interior(ctx, weights, x)
	}
	if err != nil {
		return nil, err
	}
	c.stats.Value = floats.Dot(weights, x)
	return &Solution{market.NoisyPoint(x), c.stats, &finalLP{m, weights, c.rows, c.presolved}}, nil
}

func solveCloned(ctx context.Context, m *market.Market, weight func(market.Pair) float64, opts Options) (*Solution, error) {
	cloning, err := m.Clone()
	if err != nil {
		return nil, err
	}
	solution, err := Solve(ctx, cloning.Market, func(p market.Pair) float64 { return weight(cloning.Original(p)) }, opts)
	if err != nil {
		return nil, err
	}
	x := make([]float64, m.NumPairs())
	for p, share := range solution.Point.Values() {
		x[cloning.Original(market.Pair(p))] += share
	}
	solution.Point = market.NoisyPoint(x)
	return solution, nil
}

func tabulate(m *market.Market, weight func(market.Pair) float64) []float64 {
	weights := make([]float64, m.NumPairs())
	for p := range m.Pairs() {
		weights[p] = weight(p)
	}
	return weights
}
