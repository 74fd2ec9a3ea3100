package lp

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

const (
	// combsPerRound is how many combs an institute may add in one round.
	combsPerRound = 4
	// outward is how far from the centre towards the optimum the oracles are
	// asked first. Rows that cut so near the polytope are facets far more often.
	outward = 0.1
)

// A cutter runs the cutting-plane loop: solve, ask the oracles at every
// institute, add their rows in one batch, and solve again from the same basis.
type cutter struct {
	m         *market.Market
	opts      Options
	oracle    *separation.Oracle
	model     *model
	presolved bool
	centre    []float64 // a point of the polytope; nil in the plain loop

	rows  []separation.Row // those that the model kept
	terms []separation.Term
	stats Stats
}

func newCutter(ctx context.Context, m *market.Market, opts Options) (*cutter, error) {
	oracle, err := separation.NewOracle(m)
	if err != nil {
		return nil, err
	}
	c := &cutter{m: m, opts: opts, oracle: oracle}
	c.presolved = !opts.NoPresolve && !opts.Plain && opts.Families == separation.All
	var lattice *combinatorial.Lattice
	if !opts.Plain {
		lattice = opts.Lattice
		if lattice == nil || lattice.Market() != m {
			lattice, err = combinatorial.NewLattice(ctx, m)
			if err != nil {
				return nil, err
			}
		}
		c.centre = chainMean(lattice)
	}
	if c.model, err = newModel(opts.Solver, c.space(lattice)); err != nil {
		return nil, err
	}
	c.stats.Variables = c.model.columns
	for _, row := range separation.Quotas(m) {
		c.add(row)
	}
	switch {
	case c.presolved:
		for _, p := range lattice.StablePairs() {
			c.add(separation.OfPair(separation.Floor, p))
		}
	case !opts.Plain:
		if opts.Families&separation.Combs != 0 {
			c.seedChain(ctx, lattice)
		}
		c.seedGreedily(ctx)
	}
	return c, nil
}

// space is where presolve happens. The comb of a set that an institute holds in
// a stable matching is tight on the whole polytope, and these equations leave
// one free variable for each rotation. The order of the rotations is not
// used: the oracles must find it.
func (c *cutter) space(lattice *combinatorial.Lattice) space {
	if c.presolved {
		return rotationSpace(lattice, 0)
	}
	return pairSpace(c.m)
}

// add reports whether the row is new to the LP.
func (c *cutter) add(row separation.Row) bool {
	var bound float64
	c.terms, bound = row.Inequality(c.m, c.terms[:0])
	if c.model.addTerms(c.terms); !c.model.atLeast(bound) {
		return false
	}
	c.rows = append(c.rows, row)
	return true
}

func (c *cutter) addSeed(row separation.Row) {
	if c.add(row) {
		c.stats.Seeds++
	}
}

// maximise returns an optimal vertex that violates no row.
func (c *cutter) maximise(ctx context.Context, weights []float64) ([]float64, error) {
	if err := c.model.setCosts(c.model.costs(weights)); err != nil {
		return nil, err
	}
	for {
		columns, err := c.model.solve(ctx)
		if err != nil {
			return nil, err
		}
		x := c.model.point(columns)
		c.stats.Rounds++
		done, err := c.cut(ctx, x)
		if c.stats.Value = floats.Dot(weights, x); c.opts.Progress != nil {
			c.opts.Progress(c.stats)
		}
		if done || err != nil {
			return x, err
		}
	}
}

// cut adds rows that x violates, and reports whether there are none.
func (c *cutter) cut(ctx context.Context, x []float64) (done bool, err error) {
	combs := 1
	if c.centre != nil {
		combs = combsPerRound
		near := make([]float64, len(x))
		floats.AddScaled(floats.ScaleTo(near, 1-outward, c.centre), outward, x)
		rows, err := c.oracle.Separate(ctx, near, c.opts.Families, combs)
		if err != nil || c.addCuts(rows) {
			return false, err
		}
	}
	rows, err := c.oracle.Separate(ctx, x, c.opts.Families, combs)
	if err == nil && len(rows) > 0 && !c.addCuts(rows) {
		err = errors.New("the solver's optimum violates a row that it was given")
	}
	return len(rows) == 0, err
}

func (c *cutter) addCuts(rows []separation.Row) (added bool) {
	for _, row := range rows {
		if !c.add(row) {
			continue
		}
		switch added = true; row.Kind {
		case separation.Comb:
			c.stats.Combs++
		case separation.Tuple:
			c.stats.Tuples++
		default:
			c.stats.Pairwise++
		}
	}
	return added
}
