package csm_test

import (
	"fmt"
	"math/big"
	"testing"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
	"github.com/csm-toolkit/csm/side"
)

// The two stable matchings weigh large + small and large, so the optimum is one integral point.
func TestRelaxIsExactOrRefusesOnWideWeights(t *testing.T) {
	fixture.NeedSolvers(t)
	for _, c := range []struct {
		large, small, want string
		mustSolve          bool
	}{
		{"1e-10", "1.234567e-7", "1.235567e-7", true}, {"100000", "1", "100001", true}, {"1e7", "1", "10000001", true},
		{"1e9", "1", "1000000001", false}, {"1e9", "1e-6", "1000000000.000001", false},
	} {
		m := fixture.Parse(t, fmt.Sprintf(`{"version": 1,
			"applicants": [{"name": "a", "prefs": ["x", "y"]}, {"name": "b", "prefs": ["y", "x"]}],
			"institutes": [{"name": "x", "capacity": 1, "prefs": ["b", "a"]}, {"name": "y", "capacity": 1, "prefs": ["a", "b"]}],
			"weights": [{"applicant": "a", "institute": "x", "weight": %s},
				{"applicant": "a", "institute": "y", "weight": %[1]s},
				{"applicant": "b", "institute": "x", "weight": %s}]}`, c.large, c.small))
		want, _ := new(big.Rat).SetString(c.want)
		for k := range 8 {
			opts := lp.Options{Interior: k&1 > 0, Families: []separation.Families{separation.All, separation.Combs}[k>>1&1]}
			opts.Solver = fixture.Must(lp.OpenSolver([]lp.SolverName{lp.HiGHS, lp.Gonum}[k>>2]))(t)
			got, err := csm.Relax(t.Context(), m, opts)
			if err != nil && c.mustSolve || err == nil && (got.Optimum.Cmp(want) != 0 || !got.Point.Integral()) {
				t.Errorf("%+v, case %d: got %+v, %v", c, k, got, err)
			}
		}
	}
}

// gapBeside returns the example comb-gap, whose comb LP is worth half of its
// one weight more than any stable matching, beside a pair that is always matched.
func gapBeside(t *testing.T, gapWeight, otherWeight float64) *market.Market {
	t.Helper()
	spec := fixture.Must(examples.Market("comb-gap"))(t).Spec()
	a := market.Applicant(len(spec.Applicants))
	i := market.Institute(len(spec.Institutes))
	spec.Applicants = append(spec.Applicants, market.ApplicantSpec{Name: "z", Capacity: 1, Prefs: []market.Institute{i}})
	spec.Institutes = append(spec.Institutes, market.InstituteSpec{Name: "w", Capacity: 1, Prefs: []market.Applicant{a}})
	for k := range spec.Weights {
		spec.Weights[k].Weight *= gapWeight
	}
	spec.Weights = append(spec.Weights, market.WeightSpec{Applicant: a, Institute: i, Weight: otherWeight})
	return fixture.Must(market.New(spec, market.Options{}))(t)
}

func TestRelaxKeepsEveryDigitOfAFractionalOptimum(t *testing.T) {
	fixture.NeedSolvers(t)
	for _, c := range []struct{ gap, other float64 }{
		{6, 1234567891}, {6, 1234567896}, {1, 1234567891}, {6, -1234567896}, {1234567891, 0.25}, {0.001, 98765.4321},
	} {
		want := new(big.Rat).Quo(decimal.Rat(c.gap), big.NewRat(2, 1))
		want.Add(want, decimal.Rat(c.other))
		for _, name := range []lp.SolverName{lp.HiGHS, lp.Gonum} {
			opts := lp.Options{Solver: fixture.Must(lp.OpenSolver(name))(t), Families: separation.Combs}
			got := fixture.Must(csm.Relax(t.Context(), gapBeside(t, c.gap, c.other), opts))(t)
			if got.Optimum.Cmp(want) != 0 {
				t.Errorf("%+v by %s: got %s, want %s", c, name, decimal.String(got.Optimum), decimal.String(want))
			}
		}
	}
}

// The large weight must not make points that are a little worse pass for optimal ones.
func TestAnInteriorOptimumHasTheValueOfAVertex(t *testing.T) {
	fixture.NeedSolvers(t)
	opts := lp.Options{Families: separation.Combs, Interior: true}
	got := fixture.Must(csm.Relax(t.Context(), gapBeside(t, 6, 1234567891), opts))(t)
	if decimal.String(got.Optimum) != "1234567894" {
		t.Errorf("got %s", decimal.String(got.Optimum))
	}
}

// The constraint caps the one pair that has a weight, so the value is the product of the two.
func TestRelaxDoesNotRoundAShareThatAConstraintHolds(t *testing.T) {
	fixture.NeedSolvers(t)
	m := fixture.Parse(t, `{"version": 1,
		"applicants": [{"name": "a", "prefs": ["x", "y"]}, {"name": "b", "prefs": ["y", "x"]}],
		"institutes": [{"name": "x", "capacity": 1, "prefs": ["b", "a"]}, {"name": "y", "capacity": 1, "prefs": ["a", "b"]}],
		"weights": [{"applicant": "a", "institute": "x", "weight": 1234567891}]}`)
	for _, most := range []float64{0.5, 0.1234567891, 5e-7, 0.9999995} {
		rows := []side.Row{{Name: "cap", Max: &most, Entries: []side.Entry{{Pair: m.Find(0, 0), Coefficient: 1}}}}
		got := fixture.Must(csm.Relax(t.Context(), m, lp.Options{Families: separation.Combs, Constraints: rows}))(t)
		want := new(big.Rat).Mul(decimal.Rat(most), big.NewRat(1234567891, 1))
		if got.Optimum.Cmp(want) != 0 {
			t.Errorf("at most %g: got %s, want %s", most, decimal.String(got.Optimum), decimal.String(want))
		}
	}
}
