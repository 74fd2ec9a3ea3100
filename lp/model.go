package lp

import (
	"context"
	"math"

	"github.com/csm-toolkit/csm/internal/failure"
)

// snapDistance is how near to 0 or 1 a value must be to count as that. It is
// the feasibility tolerance of HiGHS.
const snapDistance = 1e-7

// A model is an LP in a solver. It spares the solver the rows that add nothing,
// of which presolve makes many, and hands it the others in batches.
type model struct {
	space     space
	builder   *rowBuilder
	programme programme // nil if there are no columns, and so nothing to solve

	known   map[string]struct{} // the keys of all rows kept
	key     []byte              // scratch space for one key
	waiting batch               // the rows that the solver has yet to be given

	differences *differences // nil unless some rows are given as differences
	ruledOut    []bool       // by column: whether the rows force it to 0; nil if none is known to be

	costFactor float64 // by which the costs were multiplied for the solver

	// See side.go for these.
	constraints int // how many side constraints there are
	sideRows    []sideRow
	infeasible  bool // one of them cannot be met, whatever the columns are
}

// A batch holds rows as solvers take them. Row k begins at starts[k] in columns
// and coefs, and must add up to at least bounds[k].
type batch struct {
	bounds  []float64
	starts  []int32
	columns []int32
	coefs   []float64
}

// add appends a copy of the row.
func (b *batch) add(row columnRow) {
	b.bounds = append(b.bounds, row.bound)
	b.starts = append(b.starts, int32(len(b.columns)))
	b.columns = append(b.columns, row.columns...)
	b.coefs = append(b.coefs, row.coefs...)
}

func (b *batch) empty() bool { return len(b.bounds) == 0 }

// newModel returns a model without rows. Only the goroutine that made it may
// use it, and must close it.
func newModel(solver Solver, s space) (*model, error) {
	m := &model{space: s, builder: newRowBuilder(s), known: map[string]struct{}{}}
	if s.columns == 0 {
		return m, nil
	}
	p, err := solver.newProgramme(s.columns)
	if err != nil {
		return nil, err
	}
	m.programme = p
	return m, nil
}

func (m *model) close() {
	if m.programme != nil {
		m.programme.Close()
	}
}

// largestCost is what costs are scaled to at most. HiGHS loses accuracy above
// 1e6, and scaling by a power of two rounds nothing.
const largestCost = 1 << 16

// setCosts replaces the objective by one with the given cost for each column.
// It scales them in place, by the power of two that brings the largest in size
// to between half of largestCost and largestCost.
func (m *model) setCosts(costs []float64) error {
	if m.programme == nil {
		return nil
	}
	m.clearRuledOut(costs)
	_, exponent := math.Frexp(largestSize(costs))
	for k, cost := range costs {
		costs[k] = math.Ldexp(cost, -exponent) * largestCost
	}
	m.costFactor = math.Ldexp(largestCost, -exponent)
	return m.programme.SetCosts(costs)
}

// multipliers returns the dual value of each row that the model has kept, in
// that order, at the last optimum. None is negative.
func (m *model) multipliers(ctx context.Context) ([]float64, error) {
	if m.programme == nil {
		return nil, nil
	}
	multipliers, err := m.programme.Multipliers(ctx)
	if err != nil {
		return nil, err
	}
	if m.differences != nil {
		m.differences.undo(multipliers)
	}
	for k := range multipliers {
		multipliers[k] /= m.costFactor
	}
	return multipliers, nil
}

// add queues a row for the next solve, and reports whether it did. It drops a
// row that the bounds of the columns imply, or that the model has already.
func (m *model) add(row columnRow) bool {
	isNew := m.admit(row)
	if isNew {
		m.waiting.add(row)
	}
	return isNew
}

// admit counts a row among those kept, unless it adds nothing, and reports whether it did.
func (m *model) admit(row columnRow) bool {
	if row.alwaysHolds() {
		return false
	}
	m.key = row.appendKey(m.key[:0])
	if _, known := m.known[string(m.key)]; known {
		return false
	}
	m.known[string(m.key)] = struct{}{}
	return true
}

// solve returns the value of each column at an optimal vertex.
func (m *model) solve(ctx context.Context) ([]float64, error) {
	if m.infeasible {
		return nil, ErrInfeasible
	}
	// A model whose making was cut short lacks rows, and must not be solved.
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if err := m.flush(); err != nil {
		return nil, err
	}
	if m.programme == nil {
		return nil, nil
	}
	y, err := m.programme.Solve(ctx)
	if err != nil {
		return nil, err
	}
	m.clearRuledOut(y)
	snap(y)
	return y, nil
}

// flush hands the waiting rows to the solver.
func (m *model) flush() error {
	if m.waiting.empty() {
		return nil
	}
	if m.programme == nil {
		// Without columns a row holds always or never, and add drops the former.
		return failure.Checkf("the only point of the LP violates one of its rows")
	}
	b := m.withoutRuledOut(m.waiting)
	m.waiting = batch{}
	return m.programme.AddRows(b.bounds, b.starts, b.columns, b.coefs)
}

// snap rids the values near 0 and 1 of the solver's noise.
func snap(y []float64) {
	for k, value := range y {
		whole := math.Abs(math.Round(value)) // Abs turns -0 into 0
		if math.Abs(value-whole) < snapDistance {
			y[k] = whole
		}
	}
}
