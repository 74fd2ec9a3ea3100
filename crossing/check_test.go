package crossing

import (
	"testing"

	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/market"
)

func needSolver(t *testing.T) {
	t.Helper()
	_, err := new(solver).load()
	fixture.Need(t, "CP-SAT", err)
}

// roomy markets have institutes with enough seats for exchanges of two against two.
func roomy(seed int) irregular.Shape {
	return irregular.Shape{Applicants: 6 + seed%2, Institutes: 1 + seed%3/2, LowerBounds: seed%5 > 0, Crossing: true}
}

// compareChecks returns how many matchings only a group of several newcomers blocks.
func compareChecks(t *testing.T, c *checker) (larger int) {
	m := c.m
	brute.Matchings(m, func(mu market.Matching) {
		if !brute.Feasible(m, mu) {
			return
		}
		groups, fewest := fixture.Must(c.blockingGroups(t.Context(), mu, m.NumInstitutes()))(t), m.NumPairs()
		if (len(groups) == 0) != brute.IsStable(m, mu) {
			t.Fatalf("matching %v: found %d groups", mu, len(groups))
		}
		for _, g := range groups {
			if fewest = min(fewest, len(g.Enter)); !brute.Blocks(m, mu, g.Institute, g.Members) {
				t.Fatalf("matching %v: %v does not block", mu, g.Members)
			}
		}
		if len(groups) > 0 && fewest > 1 {
			larger++
		}
	})
	return larger
}

func TestCheckAgreesWithTheDefinitionWithoutASolver(t *testing.T) {
	t.Setenv("CSM_CPSAT_LIB", "missing")
	larger := 0
	fixture.Random(t, 80, fixture.Crossing, func(m *market.Market) { larger += compareChecks(t, newChecker(m)) })
	fixture.Random(t, 600, roomy, func(m *market.Market) { larger += compareChecks(t, newChecker(m)) })
	if larger < 10 {
		t.Errorf("only %d matchings needed a larger group", larger)
	}
}

func TestCheckAgreesWithTheDefinitionThroughTheSolver(t *testing.T) {
	needSolver(t)
	fixture.Random(t, 40, roomy, func(m *market.Market) {
		c := newChecker(m)
		c.budget = 0
		compareChecks(t, c)
	})
}
