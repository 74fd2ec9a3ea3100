package lp

import (
	"math"
	"testing"

	"github.com/csm-toolkit/csm/certificate"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// withManySeeds returns a market that is just large enough for its seeds to go as differences.
func withManySeeds(t *testing.T) *market.Market {
	params := generate.Params{
		Family: generate.Opposed, Applicants: 200, Institutes: 30, Depth: 1, Slack: 0.25, MaxWeight: 100, Seed: 2,
	}
	m := fixture.Must(generate.Market(params))(t)
	opts := Options{Solver: open(t, HiGHS), Families: separation.All, NoPresolve: true}
	c := fixture.Must(newCutter(t.Context(), m, opts))(t)
	defer c.model.close()
	if c.model.differences == nil {
		t.Fatalf("the market has only %d seeds", c.stats.Seeds)
	}
	return m
}

func TestDifferencesGiveTheOptimumOfTheMinimumCut(t *testing.T) {
	t.Parallel()
	m := withManySeeds(t)

	// If HiGHS perturbs such weights, it never finishes.
	spread := func(p market.Pair) float64 {
		if m.Weight(p) < 2 {
			return 1e9
		}
		return math.Mod(m.Weight(p), 10)
	}
	for _, weight := range []func(market.Pair) float64{m.Weight, spread} {
		best := fixture.Must(newLattice(t, m).MaxWeight(t.Context(), weight))(t)
		want, _ := decimal.Sum(best, weight).Float64()
		got := fixture.Must(Solve(t.Context(), m, weight, Options{Solver: open(t, HiGHS), NoPresolve: true}))(t)
		if !near(got.Value, want) || got.Variables != m.NumPairs() {
			t.Errorf("got %g with %d variables, want %g with %d", got.Value, got.Variables, want, m.NumPairs())
		}
	}
}

// The checker knows only the paper's rows, so it accepts only multipliers that were turned back rightly.
func TestMultipliersOfDifferencesMakeACertificate(t *testing.T) {
	t.Parallel()
	m := withManySeeds(t)
	best := fixture.Must(newLattice(t, m).MaxWeight(t.Context(), m.Weight))(t)
	objective := certificate.Objective{Name: "weight"}
	proof := fixture.Must(Certify(t.Context(), m, best, objective, Options{Solver: open(t, HiGHS)}))(t)
	verdict := fixture.Must(certificate.Check(t.Context(), m, best, proof))(t)
	if !verdict.Optimal {
		t.Errorf("the certificate fails: %s", verdict.Reason)
	}
}
