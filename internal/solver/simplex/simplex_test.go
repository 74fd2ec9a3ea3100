package simplex

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/solver/highs"
	"github.com/csm-toolkit/csm/internal/solver/native"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

// noise is how far the tests let an answer be from the exact one.
const noise = 1e-7

// A solver is this package's programme, or that of HiGHS.
type solver interface {
	SetCosts(costs []float64) error
	AddRows(bounds []float64, starts, columns []int32, coefs []float64) error
	Solve(ctx context.Context) ([]float64, error)
}

func atLeast(bound float64, coefs ...float64) *row {
	return &row{coefs: coefs, bound: bound}
}

// solve adds the rows in one batch, sets the costs, and solves.
func solve(ctx context.Context, s solver, costs []float64, rows ...*row) ([]float64, error) {
	var bounds, coefs []float64
	var starts, columns []int32
	for _, r := range rows {
		bounds = append(bounds, r.bound)
		starts = append(starts, int32(len(columns)))
		for column, coef := range r.coefs {
			if coef != 0 {
				columns = append(columns, int32(column))
				coefs = append(coefs, coef)
			}
		}
	}
	if err := s.AddRows(bounds, starts, columns, coefs); err != nil {
		return nil, err
	}
	if err := s.SetCosts(costs); err != nil {
		return nil, err
	}
	return s.Solve(ctx)
}

func TestHandSolvedLPs(t *testing.T) {
	cases := []struct {
		name  string
		costs []float64
		rows  []*row
		want  []float64
	}{
		{
			name:  "the bounds alone",
			costs: []float64{2, -1, 1},
			want:  []float64{1, 0, 1},
		},
		{
			name:  "two rows that meet",
			costs: []float64{3, 2},
			rows:  []*row{atLeast(-2, -2, -1), atLeast(-2, -1, -2)},
			want:  []float64{2.0 / 3, 2.0 / 3},
		},
		{
			name:  "an origin that is infeasible",
			costs: []float64{-1, -2},
			rows:  []*row{atLeast(1.5, 1, 1)},
			want:  []float64{1, 0.5},
		},
		{
			name:  "an equation as two rows, one of them twice",
			costs: []float64{1, 2},
			rows:  []*row{atLeast(1, 1, 1), atLeast(-1, -1, -1), atLeast(1, 1, 1)},
			want:  []float64{0, 1},
		},
		{
			name:  "matching in a triangle",
			costs: []float64{1, 1, 1},
			rows:  []*row{atLeast(-1, -1, -1, 0), atLeast(-1, 0, -1, -1), atLeast(-1, -1, 0, -1)},
			want:  []float64{0.5, 0.5, 0.5},
		},
		{
			name:  "costs far above the penalty",
			costs: []float64{3e12, 2e12},
			rows:  []*row{atLeast(-1.5, -1, -1)},
			want:  []float64{1, 0.5},
		},
		{
			name:  "no costs, and only one point",
			costs: []float64{0, 0},
			rows:  []*row{atLeast(2, 1, 1)},
			want:  []float64{1, 1},
		},
	}
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			p := fixture.Must(New(len(c.costs)))(t)
			got := fixture.Must(solve(t.Context(), p, c.costs, c.rows...))(t)
			if !floats.EqualApprox(got, c.want, noise) {
				t.Errorf("got %v, want %v", got, c.want)
			}
		})
	}
}

// This is the example in the package's comment.
func TestOnlyTightRowsStayInTheWorkingSet(t *testing.T) {
	p := fixture.Must(New(2))(t)
	got := fixture.Must(solve(t.Context(), p, []float64{3, 2}, atLeast(-1.5, -1, -1)))(t)
	if !floats.EqualApprox(got, []float64{1, 0.5}, noise) {
		t.Errorf("got %v, want [1 0.5]", got)
	}
	if !slices.Equal(p.working, []*row{p.sumRow, p.rows[0], p.rows[2]}) {
		t.Errorf("the working set of %d rows is not the sum, a <= 1 and the given row", len(p.working))
	}

	fixture.Must(solve(t.Context(), p, []float64{-1, -1}))(t)
	if !slices.Equal(p.working, []*row{p.sumRow}) {
		t.Errorf("the working set has %d rows at the origin, want only the sum", len(p.working))
	}
}

// A generator draws LPs that are feasible and highly degenerate: about half of
// the rows pass through one point, which meets all the others.
type generator struct {
	rng   *rand.Rand
	point []float64
}

func newGenerator(seed, columns int) generator {
	g := generator{rng: rand.New(rand.NewPCG(uint64(seed), 0)), point: make([]float64, columns)}
	for k := range g.point {
		g.point[k] = float64(g.rng.IntN(3)) / 2
	}
	return g
}

// vector draws a whole number from -limit to limit for each column.
func (g generator) vector(limit int) []float64 {
	v := make([]float64, len(g.point))
	for k := range v {
		v[k] = float64(g.rng.IntN(2*limit+1) - limit)
	}
	return v
}

func (g generator) rows(n int) []*row {
	var rows []*row
	for range n {
		coefs := g.vector(2)
		slack := float64(g.rng.IntN(2))
		rows = append(rows, atLeast(floats.Dot(coefs, g.point)-slack, coefs...))
	}
	return rows
}

// boxRows returns the rows that keep each column in [0,1].
func boxRows(columns int) []*row {
	var rows []*row
	for k := range columns {
		lower := atLeast(0, make([]float64, columns)...)
		lower.coefs[k] = 1
		upper := atLeast(-1, make([]float64, columns)...)
		upper.coefs[k] = -1
		rows = append(rows, lower, upper)
	}
	return rows
}

func feasible(rows []*row, x []float64) bool {
	return !slices.ContainsFunc(rows, func(r *row) bool { return floats.Dot(r.coefs, x) < r.bound-noise })
}

// vertices returns the feasible points at which as many independent rows are
// tight as there are columns, by trying every such set of rows.
func vertices(t *testing.T, rows []*row, columns int) [][]float64 {
	t.Helper()
	var found [][]float64
	for tight := range brute.Subsets(rows, columns) {
		if len(tight) < columns {
			continue
		}
		matrix := mat.NewDense(columns, columns, nil)
		bounds := mat.NewVecDense(columns, nil)
		for k, r := range tight {
			matrix.SetRow(k, r.coefs)
			bounds.SetVec(k, r.bound)
		}
		if math.Abs(mat.Det(matrix)) < 0.5 { // the determinant is a whole number
			continue
		}
		x := make([]float64, columns)
		if err := mat.NewVecDense(columns, x).SolveVec(matrix, bounds); err != nil {
			t.Fatal(err)
		}
		if feasible(rows, x) {
			found = append(found, x)
		}
	}
	return found
}

// Each programme is solved three times, with more rows and other costs, as the
// cutting-plane loop would.
func TestTheOptimumIsTheBestOfAllVertices(t *testing.T) {
	for seed := range 150 {
		columns := 1 + seed%4
		g := newGenerator(seed, columns)
		p := fixture.Must(New(columns))(t)
		rows := boxRows(columns)
		for range 3 {
			costs := g.vector(9)
			batch := g.rows(2)
			rows = append(rows, batch...)
			got := fixture.Must(solve(t.Context(), p, costs, batch...))(t)

			isVertex := false
			for _, vertex := range vertices(t, rows, columns) {
				if floats.Dot(costs, vertex) > floats.Dot(costs, got)+noise {
					t.Fatalf("seed %d: got %v, but %v is better", seed, got, vertex)
				}
				if floats.EqualApprox(vertex, got, noise) {
					isVertex = true
				}
			}
			if !isVertex {
				t.Fatalf("seed %d: %v is not a vertex", seed, got)
			}
		}
	}
}

func TestLargerLPsAgreeWithHiGHS(t *testing.T) {
	library, _, err := native.Load(native.HiGHS(), highs.Bind)
	fixture.Need(t, "HiGHS", err)
	for seed := range 20 {
		columns := 5 + seed
		g := newGenerator(seed, columns)
		p := fixture.Must(New(columns))(t)
		reference := fixture.Must(library.New(columns))(t)
		t.Cleanup(reference.Close)
		rows := boxRows(columns)
		for range 3 {
			costs := g.vector(9)
			batch := g.rows(columns / 2)
			rows = append(rows, batch...)
			got := fixture.Must(solve(t.Context(), p, costs, batch...))(t)
			want := fixture.Must(solve(t.Context(), reference, costs, batch...))(t)
			gap := floats.Dot(costs, want) - floats.Dot(costs, got)
			if !feasible(rows, got) || math.Abs(gap) > 10*noise {
				t.Fatalf("seed %d: got %v, want a point as good as %v", seed, got, want)
			}
		}
	}
}

func TestAnInfeasibleLPIsRefused(t *testing.T) {
	p := fixture.Must(New(2))(t)
	x, err := solve(t.Context(), p, []float64{1, 1}, atLeast(1, 1, -1), atLeast(1, -1, 1))
	if err == nil || !strings.Contains(err.Error(), "no feasible point") {
		t.Errorf("got %v and the error %v", x, err)
	}
}

func TestTooManyColumnsAreRefused(t *testing.T) {
	if _, err := New(MaxColumns); err != nil {
		t.Errorf("at the limit: %v", err)
	}
	_, err := New(MaxColumns + 1)
	if !errors.Is(err, ErrTooLarge) || !errors.Is(err, failure.ErrLPTooLarge) {
		t.Fatalf("got %v, want an LP that is too large", err)
	}
	const want = "an LP of 129 variables is too large for the embedded solver, whose limit is 128"
	if err.Error() != want {
		t.Errorf("got %q, want %q", err, want)
	}
}

func TestACancelledSolveReturnsTheContextsError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := solve(ctx, fixture.Must(New(2))(t), []float64{1, 1})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want %v", err, context.Canceled)
	}
}

func TestRunningOutOfPivotsIsAnError(t *testing.T) {
	form := newStandardForm([]float64{1, 1}, boxRows(2))
	_, err := form.solve(t.Context(), 1)
	if err == nil || !strings.Contains(err.Error(), "too many pivots") {
		t.Errorf("got %v, want too many pivots", err)
	}
}
