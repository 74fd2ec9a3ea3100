package lp

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// sameBounds reports whether x and y are both 0, both 1, or both in between.
func sameBounds(x, y float64) bool {
	return near(x, 0) == near(y, 0) && near(x, 1) == near(y, 1)
}

func TestInteriorPointTouchesEveryOptimum(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver Solver) {
		opts := Options{Solver: solver, NoPresolve: true, Interior: true}
		fixture.Random(t, 120, fixture.Plain, func(m *market.Market) {
			// Few distinct weights make for many optima.
			coarse := func(p market.Pair) float64 { return math.Floor(m.Weight(p)/15) + 1 }
			optima, want := best(m, coarse)
			got := fixture.Must(Solve(t.Context(), m, coarse, opts))(t)
			x := got.Point.Values()
			if !near(got.Value, want) || !slices.EqualFunc(x, m.Mean(optima...).Values(), sameBounds) {
				t.Fatalf("got %g at %v; the optima %v weigh %g", got.Value, x, optima, want)
			}
		})
	})
}

// This is the example of interior.go, also with weights that are all 0.
func TestTheInteriorOfAnEdgeIsItsMiddle(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver Solver) {
		for _, weight := range []float64{0, 1} {
			equal := func(market.Pair) float64 { return weight }
			got := fixture.Must(Solve(t.Context(), twoByTwo(t), equal, Options{Solver: solver, Interior: true}))(t)
			if !nearPoint(got.Point, []float64{0.5, 0.5, 0.5, 0.5}) {
				t.Errorf("weights of %g: got %v", weight, got.Point.Values())
			}
		}
	})
}

func TestAVertexOffTheOptimalFaceIsRefused(t *testing.T) {
	cases := []struct {
		name    string
		weights []float64
		answer  float64 // how far the solver applies the rotation; the optimum has 1
	}{
		{name: "a lighter matching", weights: []float64{0, 1, 0, 0}, answer: 0},
		{name: "a matching that is lighter by little", weights: []float64{1e12, 1e12, 0, 1e-3}, answer: 0},
		{name: "a lighter fractional point", weights: []float64{0, 1, 0, 0}, answer: 0.5},
	}
	for _, test := range cases {
		c := startCutter(t, twoByTwo(t), Options{})
		c.model.programme = stuckSolver{programme: c.model.programme, answer: []float64{test.answer}}
		bottom := c.model.space.point([]float64{1})
		x, err := c.interior(t.Context(), test.weights, bottom)
		if err == nil || !strings.Contains(err.Error(), "orders of magnitude") {
			t.Errorf("%s: got %v and the error %v", test.name, x, err)
		}
	}
}
