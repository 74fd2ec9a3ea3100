package csm_test

import (
	"slices"
	"testing"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func checkObstacle(t *testing.T, m *market.Market, mu market.Matching, p market.Pair) (lowerBounds int) {
	o := csm.WhyNot(m, mu, p)
	if (len(o.Full) == 0) != brute.PairBlocks(m, mu, p) {
		t.Fatalf("pair %d in %v: %+v", p, mu, o)
	}
	for _, c := range o.Full {
		if brute.Count(m, c, mu) != m.Max(c) || !slices.Contains(m.Members(c), p) {
			t.Fatalf("pair %d in %v: %s is no obstacle", p, mu, m.Describe(c))
		}
	}
	for _, c := range o.Floors {
		if brute.Count(m, c, mu) != m.Min(c) || slices.Contains(m.Members(c), p) {
			t.Fatalf("pair %d in %v: %s holds no seat", p, mu, m.Describe(c))
		}
	}
	if len(o.Full) == 1 && len(o.Floors) == 0 && m.Max(o.Full[0]) > 0 {
		held := slices.DeleteFunc(slices.Clone(m.Members(o.Full[0])), func(q market.Pair) bool { return !mu.Holds(q) })
		if m.InstituteRank(o.CutOff) != m.InstituteRank(held[len(held)-1]) {
			t.Fatalf("pair %d in %v: the cut-off is %d, but the class holds %v", p, mu, o.CutOff, held)
		}
	}
	return len(o.Floors)
}

func TestWhyNotNamesATrueObstacleUnlessThePairBlocks(t *testing.T) {
	lowerBounds := 0
	check := func(m *market.Market) {
		brute.Matchings(m, func(mu market.Matching) {
			for k, willing := range m.Willing(mu) {
				if p := market.Pair(k); willing && !mu.Holds(p) && brute.Feasible(m, mu) {
					lowerBounds += checkObstacle(t, m, mu, p)
				}
			}
		})
	}
	fixture.Random(t, 36, fixture.Nested, check)
	fixture.Random(t, 36, fixture.Crossing, check)
	fixture.Random(t, 36, fixture.Tied(market.Weak), check)
	if lowerBounds == 0 {
		t.Error("no lower bound ever held a seat")
	}
}

func TestAttainableEqualsBruteForce(t *testing.T) {
	fixture.NeedSolvers(t)
	check := func(m *market.Market) {
		stable := brute.Stable(m)
		for p, got := range fixture.Must(csm.Attainable(t.Context(), m, slices.Collect(m.Pairs())))(t) {
			if got != slices.ContainsFunc(stable, func(mu market.Matching) bool { return mu.Holds(market.Pair(p)) }) {
				t.Fatalf("pair %d: got %v", p, got)
			}
		}
	}
	fixture.Random(t, 40, fixture.Nested, check)
	fixture.Random(t, 20, fixture.Crossing, check)
}
