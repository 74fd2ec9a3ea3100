package csm_test

import (
	"slices"
	"testing"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/market"
)

func withLowerBounds(seed int) irregular.Shape {
	shape := fixture.Nested(seed)
	shape.LowerBounds = true
	return shape
}

// couldJoin reports whether p is willing, and could be added to c without breaking a max inside it.
func couldJoin(m *market.Market, mu market.Matching, c market.Class, p market.Pair) bool {
	if mu.Holds(p) || !brute.Willing(m, mu, p) {
		return false
	}
	with := append(slices.Clone(mu), p)
	for inner := c; inner < m.End(c); inner++ {
		if brute.Count(m, inner, with) > m.Max(inner) {
			return false
		}
	}
	return true
}

func TestAMinIsLoweredOnlyForLackOfTakers(t *testing.T) {
	softened := 0
	fixture.Random(t, 600, withLowerBounds, func(m *market.Market) {
		soft, lowered, err := csm.SoftenLowerBounds(t.Context(), m)
		if err != nil {
			t.Fatal(err)
		}
		if len(lowered) > 0 && len(brute.Stable(m)) > 0 {
			t.Fatalf("%+v was lowered, and a stable matching exists", lowered)
		}
		result := fixture.Must(csm.Solve(t.Context(), soft, csm.Options{Objective: csm.ApplicantOptimal}))(t)
		if result.Status == csm.None {
			if !result.Shortfalls[0].Overcommitted || len(lowered) > 0 {
				t.Fatalf("%+v was lowered, and %+v falls short", lowered, result.Shortfalls)
			}
			return
		}
		softened += len(lowered)
		for _, l := range lowered {
			if l.From != m.Min(l.Class) || l.To != soft.Min(l.Class) || l.To >= l.From {
				t.Fatalf("%+v is not what changed", l)
			}
			taker := func(p market.Pair) bool { return couldJoin(m, result.Matching, l.Class, p) }
			if brute.Count(m, l.Class, result.Matching) < l.From && slices.ContainsFunc(m.Members(l.Class), taker) {
				t.Fatalf("%+v has a taker in %v", l, result.Matching)
			}
		}
	})
	if softened < 50 {
		t.Errorf("only %d mins were lowered", softened)
	}
}

func TestSoftLowerBoundsOnWPI(t *testing.T) {
	soft, lowered, err := csm.SoftenLowerBounds(t.Context(), fixture.Load(t, "data/wpi/2018-2019/floors-all.json"))
	if err != nil {
		t.Fatal(err)
	}
	got := fixture.Must(csm.Solve(t.Context(), soft, csm.Options{Objective: csm.ApplicantOptimal}))(t)
	if len(lowered) != 13 || len(got.Matching) != 888 || got.Value.RatString() != "651432" {
		t.Errorf("lowered %d, placed %d, and the weight is %v", len(lowered), len(got.Matching), got.Value)
	}
}
