// Package simplex is the embedded LP solver: gonum's simplex behind the same
// calls as HiGHS.
//
// That simplex is dense and starts cold, at a cost that grows with the fourth
// power of the rows. So it is shown only the rows that matter: those that were
// tight at the last optimum, and those that a solution turns out to violate.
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
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

// MaxColumns is the size up to which this solver is of use: docs/install.md has the measurements.
const MaxColumns = 128

const (
	// loosening is how far each row is relaxed, times a random 1 to 2. These LPs
	// are so degenerate that gonum's pivot rule would otherwise meet singular bases.
	loosening = 1e-10
	// slack is the distance within which a row counts as tight, and beyond which as violated.
	slack = 1e-8
	// optimality is the least gain, against a largest cost of 1, that is worth a pivot.
	optimality = 1e-11
	// penalty is the cost of the column that makes the first basis feasible. It must outweigh the duals.
	penalty = 1e5
	// pivotsPerLine times rows plus columns is far more pivots than any solve needs that does not cycle.
	pivotsPerLine = 200
)

// ErrTooLarge says that an LP is beyond this solver.
var ErrTooLarge = errors.New("too large for the embedded solver")

type row struct {
	coefs     []float64 // dense
	bound     float64
	loosening float64
}

func (r *row) violation(x []float64) float64 { return r.bound - floats.Dot(r.coefs, x) }

// A Programme maximises over columns in [0,1].
type Programme struct {
	costs       []float64
	rows, shown []*row
	rng         *rand.Rand
}

// New returns a programme with no rows.
func New(columns int) (*Programme, error) {
	if columns > MaxColumns {
		return nil, fmt.Errorf("an LP of %d variables is %w, whose limit is %d", columns, ErrTooLarge, MaxColumns)
	}
	p := &Programme{costs: make([]float64, columns), rng: rand.New(rand.NewPCG(1, 1))}
	// The first row is always shown, and keeps the LP bounded until the columns' own bounds are.
	p.shown = []*row{p.newRow(-float64(columns))}
	for k := range columns {
		p.shown[0].coefs[k] = -1
		p.rows = append(p.rows, p.newRow(-1))
		p.rows[k].coefs[k] = -1
	}
	return p, nil
}

func (p *Programme) newRow(bound float64) *row {
	return &row{make([]float64, len(p.costs)), bound, loosening * (1 + p.rng.Float64())}
}

// Close does nothing.
func (p *Programme) Close() {}

// SetCosts replaces the objective.
func (p *Programme) SetCosts(costs []float64) error {
	if copy(p.costs, costs); floats.Norm(costs, 1) > 0 {
		floats.Scale(1/floats.Norm(costs, math.Inf(1)), p.costs)
	}
	return nil
}

// AddRows adds rows. Row k begins at starts[k] in columns and coefs, and must add up to at least bounds[k].
func (p *Programme) AddRows(bounds []float64, starts, columns []int32, coefs []float64) error {
	ends := append(slices.Clone(starts[1:]), int32(len(columns)))
	for k, bound := range bounds {
		r := p.newRow(bound)
		for term := starts[k]; term < ends[k]; term++ {
			r.coefs[columns[term]] = coefs[term]
		}
		p.rows = append(p.rows, r)
	}
	return nil
}

// Solve returns an optimal vertex, up to the loosening of the rows.
func (p *Programme) Solve(ctx context.Context) ([]float64, error) {
	for {
		x, err := p.solveShown(ctx)
		if err != nil {
			return nil, err
		}
		violated := slices.DeleteFunc(slices.Clone(p.rows), func(r *row) bool { return r.violation(x) <= slack })
		if slices.ContainsFunc(p.shown, func(r *row) bool { return r.violation(x) > slack }) {
			return nil, errors.New("the embedded solver found no feasible point")
		}
		if len(violated) == 0 {
			p.hideSlackRows(x)
			return x, nil
		}
		slices.SortStableFunc(violated, func(a, b *row) int { return cmp.Compare(b.violation(x), a.violation(x)) })
		p.shown = append(p.shown, violated[:min(len(violated), len(p.costs))]...)
	}
}

func (p *Programme) hideSlackRows(x []float64) {
	first := p.shown[0]
	p.shown = slices.DeleteFunc(p.shown, func(r *row) bool { return r != first && r.violation(x) < -slack })
}

// solveShown writes each row as -coefs.x + slack - t = -bound. The slacks and
// the penalised column t, in the row that needs most of it, are a feasible basis.
func (p *Programme) solveShown(ctx context.Context) (x []float64, err error) {
	n, m := len(p.costs), len(p.shown)
	matrix, right, costs := mat.NewDense(m, n+m+1, nil), make([]float64, m), make([]float64, n+m+1)
	basis := make([]int, m)
	for k, r := range p.shown {
		floats.ScaleTo(matrix.RawRowView(k)[:n], -1, r.coefs)
		matrix.Set(k, n+k, 1)
		matrix.Set(k, n+m, -1)
		right[k], basis[k] = r.loosening-r.bound, n+k
	}
	if k := floats.MinIdx(right); right[k] < 0 {
		basis[k] = n + m
	}
	floats.ScaleTo(costs[:n], -1, p.costs)
	costs[n+m] = penalty
	defer func() {
		if reason := recover(); reason != nil {
			x, err = nil, cmp.Or(ctx.Err(), fmt.Errorf("the embedded solver failed: %v", reason))
		}
	}()
	_, x, err = lp.Simplex(costs, &watched{matrix, ctx, pivotsPerLine * (n + m)}, right, optimality, basis)
	if err != nil {
		return nil, fmt.Errorf("the embedded solver failed: %w", err)
	}
	return x[:n], ctx.Err()
}

// watched lets gonum's simplex be stopped, for which it has no means: it reads
// a column of the matrix at every pivot, and the panic ends in solveShown.
type watched struct {
	mat.Matrix
	ctx   context.Context
	reads int
}

func (w *watched) At(i, j int) float64 {
	if i == 0 {
		if w.reads--; w.reads < 0 || w.ctx.Err() != nil {
			panic("too many pivots")
		}
	}
	return w.Matrix.At(i, j)
}
