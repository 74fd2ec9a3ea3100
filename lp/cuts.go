package lp

// This file finds the cuts of one round.
//
// The oracles are asked first about a point between the optimum and a centre that
// lies in the polytope. This is in-out separation (Ben-Ameur and Neto, Networks,
// 2007). The centre meets every row, so the optimum violates any row that this
// point does, and such rows cut deep.
//
// The centre is the mean of a chain of stable matchings. An institute that makes s
// swaps along the chain sees neighbouring swaps about 1/s apart in it. A step of a
// few times 1/s towards the optimum can therefore only disorder near neighbours,
// and a comb that shows this has two or three terms in the space of rotations. A
// longer step gives combs that add up hundreds of such rows, which cut less and
// slow down every later solve.

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

const (
	// stepInSwaps is the first step from the centre, in units of 1/s.
	stepInSwaps = 2

	// longestStep is the longest step short of the optimum itself, as a part of the way.
	longestStep = 0.1

	// stepGrowth lengthens a step that found no cut.
	stepGrowth = 8

	// An institute may add one comb in a round for every swapsPerComb swaps, as it
	// needs about one row for each swap in the end. It may always add fewestCombs.
	swapsPerComb = 8
	fewestCombs  = 4
)

// A probe says where the oracles are asked first, and for how much.
type probe struct {
	centre []float64 // a point of the polytope
	step   float64   // how far from there towards the optimum; it only grows
	combs  int       // how many an institute may add in one round
}

// newProbe returns the probe that suits the institute with the most swaps.
func newProbe(l *combinatorial.Lattice) *probe {
	m := l.Market()
	swaps := map[market.Class]int{} // by tree
	most := 1
	for r := range combinatorial.Rotation(l.NumRotations()) {
		for _, swap := range l.Swaps(r) {
			tree := m.Tree(m.Class(swap.Enter))
			swaps[tree]++
			most = max(most, swaps[tree])
		}
	}
	return &probe{
		centre: chainMean(l),
		step:   min(longestStep, stepInSwaps/float64(most)),
		combs:  max(fewestCombs, most/swapsPerComb),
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
	return c.cutAtOptimum(ctx, x, fewestCombs)
}

// cutNearCentre adds rows that a point on the way from the centre to x
// violates, and returns their number.
func (c *cutter) cutNearCentre(ctx context.Context, x []float64) (int, error) {
	between := make([]float64, len(x))
	for {
		floats.ScaleTo(between, 1-c.probe.step, c.probe.centre)
		floats.AddScaled(between, c.probe.step, x)
		rows, err := c.oracle.Separate(ctx, between, c.opts.Families, c.probe.combs)
		if err != nil {
			return 0, err
		}
		cuts, err := c.addCuts(ctx, rows)
		if err != nil || cuts > 0 || c.probe.step == longestStep {
			return cuts, err
		}
		c.probe.step = min(longestStep, c.probe.step*stepGrowth)
	}
}

// cutAtOptimum adds rows that x itself violates, with up to the given number
// of combs at each institute, and returns their number.
func (c *cutter) cutAtOptimum(ctx context.Context, x []float64, combs int) (int, error) {
	rows, err := c.oracle.Separate(ctx, x, c.opts.Families, combs)
	if err != nil {
		return 0, err
	}
	cuts, err := c.addCuts(ctx, rows)
	if err != nil {
		return 0, err
	}
	if len(rows) > 0 && cuts == 0 {
		// Another round would only bring the same point back.
		return 0, failure.Checkf("the solver's optimum violates a row that it was given")
	}
	return cuts, nil
}

// addCuts is add for rows from the oracles. It returns how many the model kept.
func (c *cutter) addCuts(ctx context.Context, rows []separation.Row) (int, error) {
	kept := 0
	for _, row := range rows {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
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
	return kept, nil
}
