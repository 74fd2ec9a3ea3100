// Package lp optimises over the stable matchings by linear programming.
//
// [Solve] is the LP of Huang's "Classified Stable Matching", section 4. It has
// a variable x for each pair and exponentially many rows, which package
// separation lists, so it is solved by cutting planes. [Compact] and [Fairest]
// use an LP over rotations, which goes beyond the paper and takes lower bounds.
// All three return a point; package packing turns it into matchings.
//
// The LPs go to a [Solver]: HiGHS if it is installed, and otherwise an embedded
// one that takes only small LPs. A solver that cannot be loaded gives an error
// that matches csm.ErrSolverMissing, and an LP beyond the embedded one an error
// that matches csm.ErrLPTooLarge.
package lp

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
	"github.com/csm-toolkit/csm/side"
)

// Options steer [Solve]. None but Families and Constraints changes the optimal value.
type Options struct {
	// Solver solves the LP of each round. The zero value stands for [Auto].
	Solver Solver

	// Families are the stability rows to use. Zero means all of the paper's.
	Families separation.Families

	// Constraints are rows to add. If no point meets them, the error matches [ErrInfeasible].
	Constraints []side.Row

	// NoPresolve keeps a variable for every pair. Only then does the optimum
	// owe nothing to the combinatorial solver. Any Families but all imply it.
	NoPresolve bool

	// Plain runs the paper's method as it stands: no presolve, no seed rows,
	// and in each round one comb an institute and one tuple a class, cut at
	// the optimum itself.
	Plain bool

	// Interior asks for a point inside the optimal face instead of a vertex.
	Interior bool

	// Lattice, if set, is the market's lattice, which Solve would otherwise
	// build for itself. The lattice of any other market is ignored. So is that
	// of a many-to-many market, which is solved on its clones.
	Lattice *combinatorial.Lattice

	// Progress, if set, is called after every round.
	Progress func(Stats)
}

// Stats describe the work on an LP.
type Stats struct {
	Variables int     // one for each pair, or for each rotation
	Rounds    int     // how often the LP was solved
	Seeds     int     // stability rows that it started with
	Combs     int     // comb rows that were added as cuts
	Tuples    int     // class-tuple rows that were added as cuts
	Pairwise  int     // pairwise rows that were added as cuts
	Value     float64 // the value of the last optimum
}

// A Solution is an optimal point.
type Solution struct {
	Point market.Point
	Stats
	// Prices has, for each of the constraints, the rate at which the value
	// changes as the bound that binds is raised. It is 0 if neither does.
	Prices []float64

	final *finalLP // nil unless the solution is from Solve
}

// Solve maximises a weight over the paper's polytope. It takes nested classes
// without lower bounds, and clones a many-to-many market by itself. For any
// other market it returns a [*market.UnsupportedError].
func Solve(ctx context.Context, m *market.Market, weight func(market.Pair) float64, opts Options) (*Solution, error) {
	if err := support.Require(support.PaperRows, m); err != nil {
		return nil, err
	}
	if opts.Families == 0 {
		opts.Families = separation.All
	}
	if m.ManyToOne() {
		return solveManyToOne(ctx, m, tabulate(m, weight), opts)
	}
	return solveCloned(ctx, m, weight, opts)
}

// solveManyToOne runs the cutting-plane loop, with one weight for each pair.
func solveManyToOne(ctx context.Context, m *market.Market, weights []float64, opts Options) (*Solution, error) {
	c, err := newCutter(ctx, m, opts)
	if err != nil {
		return nil, err
	}
	defer c.model.close()

	x, err := c.maximise(ctx, weights)
	if err != nil {
		return nil, err
	}
	prices, err := c.model.prices(ctx)
	if err != nil {
		return nil, err
	}
	if opts.Interior {
		x, err = c.interior(ctx, weights, x)
		if err != nil {
			return nil, err
		}
	}

	stats := c.stats
	stats.Value = floats.Dot(weights, x)
	final := &finalLP{m: m, weights: weights, rows: c.rows, constraints: opts.Constraints, presolved: c.presolved}
	return &Solution{Point: market.NoisyPoint(x), Stats: stats, Prices: prices, final: final}, nil
}

// solveCloned solves a many-to-many market on its clones, each of whom wants
// one place (the paper's section 4.3). The x of a pair is the sum over its clones.
func solveCloned(
	ctx context.Context, m *market.Market, weight func(market.Pair) float64, opts Options,
) (*Solution, error) {
	cloning, err := m.Clone()
	if err != nil {
		return nil, err
	}
	cloneWeight := func(p market.Pair) float64 { return weight(cloning.Original(p)) }
	opts.Constraints = onClones(opts.Constraints, cloning)
	solution, err := Solve(ctx, cloning.Market, cloneWeight, opts)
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

// tabulate returns the weight of each pair.
func tabulate(m *market.Market, weight func(market.Pair) float64) []float64 {
	weights := make([]float64, m.NumPairs())
	for p := range m.Pairs() {
		weights[p] = weight(p)
	}
	return weights
}
