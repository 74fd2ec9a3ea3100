package lp

import (
	"testing"

	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// This is the example of fairest.go.
func TestAFairCoinIsFairestBetweenOpposedSides(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver Solver) {
		m := twoByTwo(t)
		l := newLattice(t, m)
		for _, mu := range brute.Stable(m) {
			loss := WorstLoss(l, m.Mean(mu))
			if loss != 1 {
				t.Errorf("%v has a worst loss of %g, want 1", mu, loss)
			}
		}
		got := fixture.Must(Fairest(t.Context(), l, solver))(t)
		if !near(got.Value, 0.75) || !nearPoint(got.Point, []float64{0.5, 0.5, 0.5, 0.5}) {
			t.Errorf("got %g at %v, want 0.75 at one half", got.Value, got.Point.Values())
		}
	})
}

func TestNoCoinBetweenTwoStableMatchingsIsFairer(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver Solver) {
		fixture.Random(t, 100, fixture.Nested, func(m *market.Market) {
			stable := brute.Stable(m)
			if len(stable) == 0 {
				return
			}
			l := newLattice(t, m)
			got := fixture.Must(Fairest(t.Context(), l, solver))(t)
			loss := WorstLoss(l, got.Point)
			if !near(loss, got.Value) {
				t.Fatalf("the value is %g, but the point's worst loss is %g", got.Value, loss)
			}
			for k, heads := range stable {
				for _, tails := range stable[k:] {
					if WorstLoss(l, m.Mean(heads, tails)) < got.Value-market.Tolerance {
						t.Fatalf("a coin between %v and %v beats %g", heads, tails, got.Value)
					}
				}
			}
		})
	})
}

// A first point that hides the worst off makes the later rounds find them.
func TestLossRowsAreAddedUntilNoneIsViolated(t *testing.T) {
	l := newLattice(t, opposed(t, 200, 1))
	solver := open(t, HiGHS)
	want := fixture.Must(Fairest(t.Context(), l, solver))(t)

	model := fixture.Must(compactModel(t.Context(), l, solver, 1))(t)
	defer model.close()
	nobodyLoses := make([]float64, l.Market().NumPairs())
	y, rounds, err := minimiseWorstLoss(t.Context(), model, losses(l), nobodyLoses)
	if err != nil {
		t.Fatal(err)
	}
	loss := WorstLoss(l, market.NoisyPoint(model.space.point(y)))
	if want.Rounds != 1 || rounds < 2 || !near(loss, want.Value) {
		t.Errorf("%d rounds give %g, and %d rounds %g", rounds, loss, want.Rounds, want.Value)
	}
}
