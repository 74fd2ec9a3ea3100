package lp

// The paper's rows (1) to (5) describe the stable matchings exactly (its
// section 4), but the combs (3) and the class-tuples (5) are exponentially
// many. Section 4.1 optimises all the same, by oracles that find a violated
// row. Here they drive a cutting-plane loop: solve with the rows so far, ask
// the oracles at every institute, add their rows in one batch, and solve again
// from the same basis. An optimum that violates no row is optimal for them all.
//
// A round costs one LP solve and up to two calls of the oracles. Every round
// but the last adds a new row, so the loop ends, although no polynomial bound
// on the rounds is claimed. Three things make them fewer:
//
//   - Seed rows, which the loop starts with. See chain.go and greedy.go.
//   - In-out separation (Ben-Ameur and Neto, Networks, 2007). The oracles are
//     asked first about a point between the optimum and a centre that lies in
//     the polytope. The centre meets every row, so the optimum violates any row
//     that this point does, and such rows cut deep.
//   - Presolve. The comb of a set that an institute holds in a stable matching
//     is tight on the whole polytope, and these equations leave one free
//     variable for each rotation. The order of the rotations is not given to
//     the LP: the oracles must find it.
//
// The first two only choose among valid rows. Presolve trusts the lattice.

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

const (
	// combsPerRound is how many combs an institute may add in one round. More
	// combs save rounds, but they are dense and slow down every later solve.
	combsPerRound = 4

	// outward is how far from the centre towards the optimum the oracles are
	// asked first. Rows that cut so near the polytope are facets far more often.
	outward = 0.1
)

// A cutter runs the cutting-plane loop on a many-to-one market.
type cutter struct {
	m         *market.Market
	opts      Options
	oracle    *separation.Oracle
	model     *model
	presolved bool      // whether the columns are rotations, and not pairs
	centre    []float64 // a point of the polytope; nil in the plain loop

	rows  []separation.Row  // those that the model kept, after its side rows
	terms []separation.Term // scratch space for one row
	stats Stats
}

// newCutter returns a cutter that holds the rows of the first round. The
// caller must close its model.
func newCutter(ctx context.Context, m *market.Market, opts Options) (*cutter, error) {
	oracle, err := separation.NewOracle(m)
	if err != nil {
		return nil, err
	}
	c := &cutter{
		m:         m,
		opts:      opts,
		oracle:    oracle,
		presolved: !opts.NoPresolve && !opts.Plain && opts.Families == separation.All,
	}

	// Only the plain loop does without the lattice.
	var lattice *combinatorial.Lattice
	if !opts.Plain {
		lattice, err = latticeOf(ctx, m, opts.Lattice)
		if err != nil {
			return nil, err
		}
		c.centre = chainMean(lattice)
	}

	c.model, err = newModel(opts.Solver, c.chooseSpace(lattice))
	if err != nil {
		return nil, err
	}
	c.stats.Variables = c.model.space.columns
	c.model.addSideRows(opts.Constraints)
	c.addFirstRows(ctx, lattice)
	return c, nil
}

// latticeOf returns the lattice of m: the given one if it is that, and
// otherwise a new one.
func latticeOf(ctx context.Context, m *market.Market, given *combinatorial.Lattice) (*combinatorial.Lattice, error) {
	if given != nil && given.Market() == m {
		return given, nil
	}
	return combinatorial.NewLattice(ctx, m)
}

// chooseSpace is all there is to presolve, as the space of rotations has the
// equations of the tight combs built in.
func (c *cutter) chooseSpace(lattice *combinatorial.Lattice) space {
	if c.presolved {
		return rotationSpace(lattice, 0)
	}
	return pairSpace(c.m)
}

// addFirstRows adds the rows that need no oracle. If ctx ends it may leave out
// some seeds, and the first solve reports the context's error.
func (c *cutter) addFirstRows(ctx context.Context, lattice *combinatorial.Lattice) {
	for _, row := range separation.Quotas(c.m) {
		c.add(row)
	}
	if c.opts.Plain {
		return
	}
	if c.presolved {
		// An x is now a difference of columns, so their bounds no longer give
		// non-negativity.
		for _, p := range lattice.StablePairs() {
			c.add(separation.OfPair(separation.Floor, p))
		}
		return
	}
	if c.uses(separation.Combs) {
		c.seedChain(ctx, lattice)
	}
	c.seedGreedily(ctx)
}

// uses reports whether the LP is to have the rows of a family.
func (c *cutter) uses(family separation.Families) bool {
	return c.opts.Families&family != 0
}

// add offers a row to the model, and reports whether the model kept it.
func (c *cutter) add(row separation.Row) bool {
	terms, bound := row.Inequality(c.m, c.terms[:0])
	c.terms = terms
	c.model.builder.addTerms(terms)
	kept := c.model.add(c.model.builder.finish(bound))
	if kept {
		c.rows = append(c.rows, row)
	}
	return kept
}

// addSeed is add for a stability row that the loop starts with.
func (c *cutter) addSeed(row separation.Row) {
	if c.add(row) {
		c.stats.Seeds++
	}
}

// addCuts is add for rows from the oracles. It returns how many the model kept.
func (c *cutter) addCuts(rows []separation.Row) int {
	kept := 0
	for _, row := range rows {
		if !c.add(row) {
			continue
		}
		kept++
		switch row.Kind {
		case separation.Comb:
			c.stats.Combs++
		case separation.Tuple:
			c.stats.Tuples++
		case separation.Pairwise:
			c.stats.Pairwise++
		}
	}
	return kept
}

// maximise returns the x of an optimal vertex that violates no row. The cuts
// stay in the model, so a later call with other weights starts from them.
func (c *cutter) maximise(ctx context.Context, weights []float64) ([]float64, error) {
	if err := c.model.setCosts(c.model.space.costs(weights)); err != nil {
		return nil, err
	}
	for {
		y, err := c.model.solve(ctx)
		if err != nil {
			return nil, err
		}
		x := c.model.space.point(y)
		c.stats.Rounds++
		c.stats.Value = floats.Dot(weights, x)

		cuts, err := c.cutOff(ctx, x)
		if c.opts.Progress != nil {
			c.opts.Progress(c.stats)
		}
		if err != nil {
			return nil, err
		}
		if cuts == 0 {
			return x, nil
		}
	}
}

// cutOff adds rows that the optimum x violates, and returns their number. That
// is 0 only if x violates none.
func (c *cutter) cutOff(ctx context.Context, x []float64) (int, error) {
	if c.opts.Plain {
		return c.cutAtOptimum(ctx, x, 1)
	}
	cuts, err := c.cutNearCentre(ctx, x)
	if err != nil || cuts > 0 {
		return cuts, err
	}
	return c.cutAtOptimum(ctx, x, combsPerRound)
}

// cutNearCentre adds rows that a point on the way from the centre to x
// violates, and returns their number.
func (c *cutter) cutNearCentre(ctx context.Context, x []float64) (int, error) {
	between := make([]float64, len(x))
	floats.ScaleTo(between, 1-outward, c.centre)
	floats.AddScaled(between, outward, x)
	rows, err := c.oracle.Separate(ctx, between, c.opts.Families, combsPerRound)
	if err != nil {
		return 0, err
	}
	return c.addCuts(rows), nil
}

// cutAtOptimum adds rows that x itself violates, with up to the given number
// of combs at each institute, and returns their number.
func (c *cutter) cutAtOptimum(ctx context.Context, x []float64, combs int) (int, error) {
	rows, err := c.oracle.Separate(ctx, x, c.opts.Families, combs)
	if err != nil {
		return 0, err
	}
	cuts := c.addCuts(rows)
	if len(rows) > 0 && cuts == 0 {
		// Another round would only bring the same point back.
		return 0, failure.Checkf("the solver's optimum violates a row that it was given")
	}
	return cuts, nil
}
