package simplex

// gonum minimises under equations, over variables that are not negative. So
// each row coefs·x >= bound gets a slack variable s, and all rows share one
// artificial variable t:
//
//	-coefs·x + s - t = loosening - bound
//
// With t large enough, x = 0 meets every row, which gives the simplex method a
// basis to start from. A penalty on t then drives it to 0 if the rows can be met
// without it. This is the textbook's big-M method, with one artificial variable.
//
// For m rows and n columns the matrix takes O(m * (n + m)) time and memory.

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

const (
	// optimality is the least gain, against a largest cost of 1, that is worth
	// a pivot. It is small so that a slight tilt of the costs still counts.
	optimality = 1e-11

	// penalty is the cost of the artificial variable. It must outweigh the sum
	// of the duals, against a largest cost of 1.
	penalty = 1e5

	// pivotsPerLine, times the number of rows and columns, is far more pivots
	// than any solve needs that does not cycle.
	pivotsPerLine = 200
)

// A standardForm is an LP as gonum takes it: to minimise costs·v, where
// matrix·v = right and v >= 0. The vector v is x, then the slacks, then t.
type standardForm struct {
	costs  []float64
	matrix *mat.Dense
	right  []float64
	basis  []int // a feasible one: for each row, an index in v
}

// newStandardForm returns the LP that maximises costs·x under the rows.
func newStandardForm(costs []float64, rows []*row) standardForm {
	columns := len(costs)
	artificial := columns + len(rows)
	f := standardForm{
		costs:  make([]float64, artificial+1),
		matrix: mat.NewDense(len(rows), artificial+1, nil),
		right:  make([]float64, len(rows)),
		basis:  make([]int, len(rows)),
	}
	floats.ScaleTo(f.costs[:columns], -1, costs)
	f.costs[artificial] = penalty

	for k, r := range rows {
		slack := columns + k
		equation := f.matrix.RawRowView(k)
		floats.ScaleTo(equation[:columns], -1, r.coefs)
		equation[slack] = 1
		equation[artificial] = -1
		f.right[k] = r.loosening - r.bound
		f.basis[k] = slack
	}

	// If x = 0 violates a row, t replaces the slack of the most violated one.
	// It is then just large enough that no slack is negative.
	mostViolated := floats.MinIdx(f.right)
	if f.right[mostViolated] < 0 {
		f.basis[mostViolated] = artificial
	}
	return f
}

// solveDense returns an x >= 0 that maximises costs·x under the rows. If no x
// meets them all, it returns one that violates some.
func solveDense(ctx context.Context, costs []float64, rows []*row) ([]float64, error) {
	pivots := pivotsPerLine * (len(costs) + len(rows))
	v, err := newStandardForm(costs, rows).solve(ctx, pivots)
	if err != nil {
		return nil, err
	}
	return v[:len(costs)], nil
}

// solve runs gonum's simplex for at most about the given number of pivots.
func (f standardForm) solve(ctx context.Context, pivots int) (v []float64, err error) {
	// A panic comes from stoppableMatrix, or from gonum on a basis that it
	// finds singular or infeasible.
	defer func() {
		reason := recover()
		if reason == nil {
			return
		}
		err = ctx.Err()
		if err == nil {
			err = fmt.Errorf("the embedded solver failed: %v", reason)
		}
	}()

	matrix := &stoppableMatrix{Matrix: f.matrix, ctx: ctx, readsLeft: pivots}
	_, v, err = lp.Simplex(f.costs, matrix, f.right, optimality, f.basis)
	if err != nil {
		return nil, fmt.Errorf("the embedded solver failed: %w", err)
	}
	return v, ctx.Err()
}

// A stoppableMatrix lets gonum's simplex be stopped, for which that has no
// means of its own. It reads a column of the matrix at every pivot, so the
// matrix counts those reads, and panics when they run out or the context ends.
type stoppableMatrix struct {
	mat.Matrix
	ctx       context.Context
	readsLeft int
}

// At counts the read of a column at its first entry.
func (m *stoppableMatrix) At(i, j int) float64 {
	if i == 0 {
		m.readsLeft--
		if m.readsLeft < 0 || m.ctx.Err() != nil {
			panic("too many pivots")
		}
	}
	return m.Matrix.At(i, j)
}
