package lp

import (
	"context"
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

const (
	// negligible is the size below which a coefficient is what rounding left of terms that cancel.
	negligible = 1e-12
	// snap is how near to 0 or 1 a value must be to count as that. It is the feasibility tolerance of HiGHS.
	snap = 1e-7
	// largestCost is what costs are scaled to at most: HiGHS loses accuracy above 1e6.
	largestCost = 1 << 16
)

// A link writes the x of one pair as y[plus] - y[minus], where y is the columns
// followed by the constants 0 and 1.
type link struct {
	plus, minus int32
}

// A space says how the x of every pair follows from the columns.
type space struct {
	columns int
	links   []link // by pair
}

// pairSpace has a column for each pair.
func pairSpace(m *market.Market) space {
	s := space{m.NumPairs(), make([]link, m.NumPairs())}
	for p := range s.links {
		s.links[p] = link{int32(p), int32(s.columns)}
	}
	return s
}

// rotationSpace has a column for each rotation, and then some spare ones. A
// pair is held from the rotation at which it enters until that at which it leaves.
func rotationSpace(l *combinatorial.Lattice, spare int) space {
	s := space{l.NumRotations() + spare, make([]link, l.Market().NumPairs())}
	zero, one := int32(s.columns), int32(s.columns+1)
	for p := range l.Market().Pairs() {
		enters, leaves, stable := l.Life(p)
		k := link{int32(enters), int32(leaves)}
		if !stable {
			k.plus = zero
		} else if enters == combinatorial.NoRotation {
			k.plus = one
		}
		if leaves == combinatorial.NoRotation {
			k.minus = zero
		}
		s.links[p] = k
	}
	return s
}

func (s space) point(columns []float64) []float64 {
	y, x := append(slices.Clip(columns), 0, 1), make([]float64, len(s.links))
	for p, k := range s.links {
		x[p] = y[k.plus] - y[k.minus]
	}
	return x
}

// costs writes an objective in the columns, scaled by a power of two into the range that solvers like.
func (s space) costs(weights []float64) []float64 {
	costs := make([]float64, s.columns+2)
	for p, k := range s.links {
		costs[k.plus] += weights[p]
		costs[k.minus] -= weights[p]
	}
	costs = costs[:s.columns]
	if largest := floats.Norm(costs, math.Inf(1)); largest > 0 {
		_, exponent := math.Frexp(largest)
		for k, cost := range costs {
			costs[k] = math.Ldexp(cost, -exponent) * largestCost
		}
	}
	return costs
}

// A model is an LP in a solver, to which rows are given in terms of pairs.
type model struct {
	space
	programme programme // nil if there are no columns
	known     map[string]struct{}

	sums    []float64 // the row being written, by column
	touched []int32
	key     []byte
	waiting batch
}

// A batch holds rows as solvers take them.
type batch struct {
	bounds, coefs   []float64
	starts, columns []int32
}

func newModel(solver Solver, s space) (*model, error) {
	m := &model{space: s, known: map[string]struct{}{}, sums: make([]float64, s.columns+2)}
	if s.columns > 0 {
		var err error
		if m.programme, err = solver.newProgramme(s.columns); err != nil {
			return nil, err
		}
	}
	return m, nil
}

func (m *model) close() {
	if m.programme != nil {
		m.programme.Close()
	}
}

func (m *model) setCosts(costs []float64) error {
	if m.programme == nil {
		return nil
	}
	return m.programme.SetCosts(costs)
}

// addColumn adds a term to the row being written.
func (m *model) addColumn(column int32, coef float64) {
	if m.sums[column] == 0 && int(column) < m.columns {
		m.touched = append(m.touched, column)
	}
	m.sums[column] += coef
}

func (m *model) addTerms(terms []separation.Term) {
	for _, term := range terms {
		m.addColumn(m.links[term.Pair].plus, term.Coef)
		m.addColumn(m.links[term.Pair].minus, -term.Coef)
	}
}

// atLeast ends the row being written, and reports whether the LP gained by it:
// it drops a row that it has already, or that the columns' bounds imply.
func (m *model) atLeast(bound float64) bool {
	b, start := &m.waiting, len(m.waiting.columns)
	bound -= m.sums[m.columns+1]
	least := 0.0
	m.key = binary.LittleEndian.AppendUint64(m.key[:0], math.Float64bits(bound))
	slices.Sort(m.touched)
	for _, column := range m.touched {
		if coef := m.sums[column]; math.Abs(coef) > negligible {
			b.columns, b.coefs, least = append(b.columns, column), append(b.coefs, coef), least+min(coef, 0)
			m.key = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint32(m.key, uint32(column)), math.Float64bits(coef))
		}
		m.sums[column] = 0
	}
	m.touched, m.sums[m.columns+1] = m.touched[:0], 0
	if _, known := m.known[string(m.key)]; known || least >= bound {
		b.columns, b.coefs = b.columns[:start], b.coefs[:start]
		return false
	}
	m.known[string(m.key)] = struct{}{}
	b.starts, b.bounds = append(b.starts, int32(start)), append(b.bounds, bound)
	return true
}

// solve hands over the waiting rows, and returns the columns of an optimal vertex.
func (m *model) solve(ctx context.Context) ([]float64, error) {
	b := m.waiting
	m.waiting = batch{}
	if m.programme == nil {
		if len(b.bounds) > 0 {
			return nil, errors.New("the only point of the LP violates one of its rows")
		}
		return nil, ctx.Err()
	}
	if len(b.bounds) > 0 {
		if err := m.programme.AddRows(b.bounds, b.starts, b.columns, b.coefs); err != nil {
			return nil, err
		}
	}
	columns, err := m.programme.Solve(ctx)
	for k, y := range columns {
		if whole := math.Abs(math.Round(y)); math.Abs(y-whole) < snap {
			columns[k] = whole
		}
	}
	return columns, err
}
