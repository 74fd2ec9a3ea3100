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
//   - Seed rows, which the loop starts with. See chain.go, greedy.go and ruled_out.go.
//   - Asking the oracles near the centre of the polytope first. See cuts.go.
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
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// A cutter runs the cutting-plane loop on a many-to-one market.
type cutter struct {
	m         *market.Market
	opts      Options
	oracle    *separation.Oracle
	model     *model
	presolved bool   // whether the columns are rotations, and not pairs
	probe     *probe // nil in the plain loop

	deductions []deduction // those of greedy.go; none in the plain loop or after presolve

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
		c.probe = newProbe(lattice)
	}

	if c.presolved {
		err = c.startWithRotations(ctx, lattice)
	} else {
		err = c.startWithPairs(ctx, lattice)
	}
	if err != nil {
		return nil, err
	}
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

// startWithRotations makes the model of the presolved LP, whose space has the
// equations of the tight combs built in.
func (c *cutter) startWithRotations(ctx context.Context, lattice *combinatorial.Lattice) error {
	floors, err := essentialFloors(ctx, lattice)
	if err != nil {
		return err
	}
	c.stats.Variables = lattice.NumRotations()
	if err := c.start(ctx, rotationSpace(lattice, 0)); err != nil {
		return err
	}
	for _, p := range floors {
		c.add(separation.OfPair(separation.Floor, p))
	}
	return nil
}

// startWithPairs makes the model with a column for each pair, and its seed rows.
// If ctx ends it may leave out some seeds, and the first solve reports the context's error.
func (c *cutter) startWithPairs(ctx context.Context, lattice *combinatorial.Lattice) error {
	var seeds []separation.Row
	if !c.opts.Plain {
		if c.uses(separation.Combs) {
			seeds = chainSeeds(ctx, lattice)
		}
		c.deductions = greedyDeductions(ctx, c.m, c.opts.Families)
	}
	fromChain := len(seeds)
	for _, d := range c.deductions {
		if d.row.Kind != separation.Class {
			seeds = append(seeds, d.row)
		}
	}
	pairs := c.m.NumPairs()
	c.stats.Variables = pairs

	// The embedded solver has no room for spare columns.
	spare := 0
	if differencesPay(len(seeds), fromChain) && c.opts.Solver.Name() == HiGHS {
		spare = len(seeds)
	}
	if err := c.start(ctx, pairSpace(c.m, spare)); err != nil {
		return err
	}
	c.model.ruleOut(c.deductions)
	if spare > 0 {
		if err := c.model.useDifferences(pairs); err != nil {
			c.model.close()
			return err
		}
	}
	c.addSeeds(ctx, seeds)
	return nil
}

// start makes a model with the side constraints and the quotas. If ctx ends it
// may leave out some quotas, and the first solve reports the context's error.
func (c *cutter) start(ctx context.Context, s space) error {
	model, err := newModel(c.opts.Solver, s)
	if err != nil {
		return err
	}
	c.model = model
	c.model.addSideRows(c.opts.Constraints)
	c.addQuotas(ctx)
	return nil
}

// addQuotas adds the rows (1) and (2). It stops early if ctx ends.
func (c *cutter) addQuotas(ctx context.Context) {
	for _, row := range separation.Quotas(c.m) {
		if ctx.Err() != nil {
			return
		}
		c.add(row)
	}
}

// uses reports whether the LP is to have the rows of a family.
func (c *cutter) uses(family separation.Families) bool {
	return c.opts.Families&family != 0
}

// inColumns writes a row in terms of the model's columns. The result is valid until the next call.
func (c *cutter) inColumns(row separation.Row) columnRow {
	terms, bound := row.Inequality(c.m, c.terms[:0])
	c.terms = terms
	c.model.builder.addTerms(terms)
	return c.model.builder.finish(bound)
}

// add offers a row to the model, and reports whether the model kept it.
func (c *cutter) add(row separation.Row) bool {
	kept := c.model.add(c.inColumns(row))
	if kept {
		c.rows = append(c.rows, row)
	}
	return kept
}

// addSeeds is add for the combs and tuples that the loop starts with. It stops early if ctx ends.
func (c *cutter) addSeeds(ctx context.Context, seeds []separation.Row) {
	before := len(c.rows)
	for _, seed := range seeds {
		if ctx.Err() != nil {
			break
		}
		if c.model.differences == nil {
			c.add(seed)
			continue
		}
		// Under the quotas, a comb's slack is at most x(shaft) and a tuple's at most its size.
		// A max far above the number of members would only spoil the scale of the rows.
		mostSlack := float64(min(c.m.Max(seed.Class), len(c.m.Members(seed.Class))))
		if c.model.addToSeries(c.inColumns(seed), series{kind: seed.Kind, class: seed.Class}, mostSlack) {
			c.rows = append(c.rows, seed)
		}
	}
	c.stats.Seeds = len(c.rows) - before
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
