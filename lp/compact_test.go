package lp

import (
	"testing"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func TestCompactFindsTheOptimum(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver Solver) {
		fixture.Random(t, 300, fixture.Nested, func(m *market.Market) {
			optima, want := best(m, m.Weight)
			if len(optima) == 0 {
				return // its lower bounds leave no stable matching
			}
			got := fixture.Must(Compact(t.Context(), newLattice(t, m), m.Weight, solver))(t)
			if !near(got.Value, want) || !isOneOf(m, got.Point, optima) {
				t.Fatalf("got %g at %v, want %g", got.Value, got.Point.Values(), want)
			}
		})
	})
}
