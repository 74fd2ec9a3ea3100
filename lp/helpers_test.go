package lp

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func open(t testing.TB, name SolverName) Solver {
	t.Helper()
	solver, err := OpenSolver(name)
	fixture.Need(t, "HiGHS", err)
	return solver
}

// eachSolver runs a test once with each solver.
func eachSolver(t *testing.T, test func(t *testing.T, solver Solver)) {
	for _, name := range []SolverName{Gonum, HiGHS} {
		t.Run(string(name), func(t *testing.T) {
			t.Parallel()
			test(t, open(t, name))
		})
	}
}

// solve is Solve with the market's own weights, where it must succeed.
func solve(t testing.TB, m *market.Market, opts Options) *Solution {
	t.Helper()
	return fixture.Must(Solve(t.Context(), m, m.Weight, opts))(t)
}

func newLattice(t testing.TB, m *market.Market) *combinatorial.Lattice {
	t.Helper()
	return fixture.Must(combinatorial.NewLattice(t.Context(), m))(t)
}

// The pairs of the market that twoByTwo returns.
const (
	anaNorth market.Pair = iota
	anaSouth
	boSouth
	boNorth
)

// twoByTwo returns the example of space.go. Its top weighs 0, and its bottom 2.5.
func twoByTwo(t testing.TB) *market.Market {
	t.Helper()
	return fixture.Parse(t, `{"version": 1,
		"applicants": [
			{"name": "ana", "prefs": ["north", "south"]},
			{"name": "bo", "prefs": ["south", "north"]}],
		"institutes": [
			{"name": "north", "capacity": 1, "prefs": ["bo", "ana"]},
			{"name": "south", "capacity": 1, "prefs": ["ana", "bo"]}],
		"weights": [
			{"applicant": "ana", "institute": "south", "weight": 3.5},
			{"applicant": "bo", "institute": "north", "weight": -1}]}`)
}

// opposed returns a weighted market with classes and many rotations.
func opposed(t testing.TB, applicants int, seed uint64) *market.Market {
	t.Helper()
	params := generate.Params{
		Family:     generate.Opposed,
		Applicants: applicants,
		Depth:      2,
		Slack:      0.25,
		MaxWeight:  100,
		Seed:       seed,
	}
	return fixture.Must(generate.Market(params))(t)
}

// best returns the stable matchings of greatest weight, by brute force.
func best(m *market.Market, weight func(market.Pair) float64) (optima []market.Matching, value float64) {
	value = math.Inf(-1)
	for _, mu := range brute.Stable(m) {
		sum := 0.0
		for _, p := range mu {
			sum += weight(p)
		}
		if sum > value {
			optima = nil
			value = sum
		}
		if sum == value {
			optima = append(optima, mu)
		}
	}
	return optima, value
}

func near(x, y float64) bool {
	return math.Abs(x-y) < market.Tolerance
}

func nearPoint(x market.Point, want []float64) bool {
	return floats.EqualApprox(x.Values(), want, market.Tolerance)
}

// isOneOf reports whether x is the point of one of the matchings.
func isOneOf(m *market.Market, x market.Point, matchings []market.Matching) bool {
	for _, mu := range matchings {
		if nearPoint(x, m.Mean(mu).Values()) {
			return true
		}
	}
	return false
}
