// Package simplex is the embedded LP solver: gonum's simplex behind the same
// calls as HiGHS.
//
// That simplex is dense and starts cold. With m rows each pivot solves systems
// of equations afresh in O(m³) time, and a solve takes some multiple of m
// pivots. So it is given only a working set of rows: those that were tight at
// the last optimum, and those that a solution turns out to violate. An optimum
// of the working set that violates no other row is an optimum of the whole LP.
//
// For example, take 3a + 2b under a + b <= 1.5. The working set starts with
// a + b <= 2 alone, whose optimum (2, 0) violates that row and a <= 1. With
// those two added the optimum is (1, 0.5), which violates nothing. The row
// b <= 1 never reaches gonum.
package simplex

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/csm-toolkit/csm/internal/failure"
)

// MaxColumns is the size up to which this solver is of use: docs/install.md has
// the measurements.
const MaxColumns = 128

const (
	// loosening is how far each row is relaxed, times a random 1 to 2. These
	// LPs are so degenerate that gonum's pivot rule would otherwise meet
	// singular bases.
	loosening = 1e-10

	// tolerance is the distance within which a row counts as tight, and beyond
	// which as violated. It is well above the loosening, and well below the
	// 1e-6 by which a point may miss a row before the oracles object.
	tolerance = 1e-8
)

// ErrTooLarge says that an LP is beyond this solver. It matches
// [failure.ErrLPTooLarge].
var ErrTooLarge = failure.Mark(failure.ErrLPTooLarge, errors.New("too large for the embedded solver"))

// A row says that the product of coefs and x is at least bound.
type row struct {
	coefs     []float64 // by column
	bound     float64
	loosening float64
}

// violation returns by how much x misses the row. It is negative if there is slack.
func (r *row) violation(x []float64) float64 {
	return r.bound - floats.Dot(r.coefs, x)
}

// A Programme maximises over columns in [0,1].
type Programme struct {
	costs   []float64  // scaled so that the largest in size is 1, unless all are 0
	largest float64    // what the costs were divided by
	rows    []*row     // the upper bounds of the columns, and then the caller's rows
	sumRow  *row       // the sum of those upper bounds, which is always in the working set
	working []*row     // the rows that gonum is given
	rng     *rand.Rand // draws the loosenings, from a fixed seed
}

// New returns a programme with no rows. If it has more than [MaxColumns]
// columns, the error matches [ErrTooLarge].
func New(columns int) (*Programme, error) {
	if columns > MaxColumns {
		return nil, fmt.Errorf("an LP of %d variables is %w, whose limit is %d", columns, ErrTooLarge, MaxColumns)
	}
	p := &Programme{costs: make([]float64, columns), rng: rand.New(rand.NewPCG(1, 1))}

	// gonum knows only x >= 0, so each x <= 1 is a row like any other. Their
	// sum keeps the LP bounded while they are outside the working set.
	p.sumRow = p.newRow(-float64(columns))
	for column := range columns {
		p.sumRow.coefs[column] = -1
		atMostOne := p.newRow(-1)
		atMostOne.coefs[column] = -1
		p.rows = append(p.rows, atMostOne)
	}
	p.working = []*row{p.sumRow}
	return p, nil
}

// newRow returns a row whose coefficients are all 0.
func (p *Programme) newRow(bound float64) *row {
	return &row{
		coefs:     make([]float64, len(p.costs)),
		bound:     bound,
		loosening: loosening * (1 + p.rng.Float64()),
	}
}

// Close does nothing. It is there because HiGHS needs it.
func (p *Programme) Close() {}

// SetCosts replaces the objective. It needs a cost for every column.
func (p *Programme) SetCosts(costs []float64) error {
	copy(p.costs, costs)
	p.largest = floats.Norm(costs, math.Inf(1))
	if p.largest > 0 {
		floats.Scale(1/p.largest, p.costs)
	}
	return nil
}

// AddRows adds rows. Row k begins at starts[k] in columns and coefs, and must
// add up to at least bounds[k].
func (p *Programme) AddRows(bounds []float64, starts, columns []int32, coefs []float64) error {
	for k, bound := range bounds {
		end := int32(len(columns))
		if k+1 < len(starts) {
			end = starts[k+1]
		}
		r := p.newRow(bound)
		for term := starts[k]; term < end; term++ {
			r.coefs[columns[term]] = coefs[term]
		}
		p.rows = append(p.rows, r)
	}
	return nil
}

// Solve returns an optimal vertex, up to the loosening of the rows. It stops
// within one pivot once ctx is done.
func (p *Programme) Solve(ctx context.Context) ([]float64, error) {
	for {
		x, err := solveDense(ctx, p.costs, p.working)
		if err != nil {
			return nil, err
		}
		// solveDense breaks its rows, at a penalty, if it cannot meet them all.
		if len(violatedRows(p.working, x)) > 0 {
			return nil, failure.Mark(failure.ErrInfeasible, errors.New("the embedded solver found no feasible point"))
		}

		violated := violatedRows(p.rows, x)
		if len(violated) == 0 {
			p.dropSlackRows(x)
			return x, nil
		}
		// A vertex is fixed by as many rows as there are columns, so more than
		// that at once would mostly make the next solve dearer.
		worst := violated[:min(len(violated), len(p.costs))]
		p.working = append(p.working, worst...)
	}
}

// Multipliers returns the dual value of each of the caller's rows at the last
// optimum: by how much that would fall for each unit by which the row's bound rose.
//
// gonum gives no duals, so they are the optimum of a second LP, over the rows
// that are tight. It maximises the sum of y times the bounds, for y >= 0 under
// which no column gains: its cost plus the sum of y times its coefficients is at most 0.
func (p *Programme) Multipliers(ctx context.Context) ([]float64, error) {
	columns := len(p.costs)
	bounds := make([]float64, len(p.working))
	for k, r := range p.working {
		bounds[k] = r.bound
	}
	dualRows := make([]*row, columns)
	for column, cost := range p.costs {
		dual := &row{coefs: make([]float64, len(p.working)), bound: cost, loosening: loosening * (1 + p.rng.Float64())}
		for k, r := range p.working {
			dual.coefs[k] = -r.coefs[column]
		}
		dualRows[column] = dual
	}
	y, err := solveDense(ctx, bounds, dualRows)
	if err != nil {
		return nil, err
	}
	multipliers := make([]float64, len(p.rows)-columns)
	for k, r := range p.rows[columns:] {
		if index := slices.Index(p.working, r); index >= 0 {
			multipliers[k] = max(0, y[index]) * p.largest
		}
	}
	return multipliers, nil
}

// violatedRows returns the rows that x violates, the most violated first.
func violatedRows(rows []*row, x []float64) []*row {
	var violated []*row
	for _, r := range rows {
		if r.violation(x) > tolerance {
			violated = append(violated, r)
		}
	}
	slices.SortStableFunc(violated, func(a, b *row) int {
		return cmp.Compare(b.violation(x), a.violation(x))
	})
	return violated
}

// dropSlackRows takes the rows that are not tight at x out of the working set.
// Doing so only between solves keeps a row from leaving and entering for ever.
func (p *Programme) dropSlackRows(x []float64) {
	p.working = slices.DeleteFunc(p.working, func(r *row) bool {
		return r != p.sumRow && r.violation(x) < -tolerance
	})
}
