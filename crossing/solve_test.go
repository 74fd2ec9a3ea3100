package crossing

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func compareSearch(t *testing.T, m *market.Market, stable []market.Matching, weight func(market.Pair) float64) Result {
	t.Helper()
	got := fixture.Must(Solve(t.Context(), m, weight, nil))(t)
	found := slices.ContainsFunc(stable, func(mu market.Matching) bool { return slices.Equal(mu, got.Matching) })
	if !got.Proved || (got.Matching == nil) != (len(stable) == 0) || len(stable) > 0 && !found {
		t.Fatalf("got %+v, want one of %v", got, stable)
	}
	for _, mu := range stable {
		if weight != nil && decimal.Sum(mu, weight).Cmp(decimal.Sum(got.Matching, weight)) > 0 {
			t.Fatalf("%v is better than %v", mu, got.Matching)
		}
	}
	return got
}

func TestSearchEqualsBruteForce(t *testing.T) {
	needSolver(t)
	exchanges := 0
	check := func(m *market.Market) {
		stable := brute.Stable(m)
		compareSearch(t, m, stable, nil)
		exchanges += compareSearch(t, m, stable, m.Weight).Exchanges
	}
	fixture.Random(t, 150, fixture.Crossing, check)
	fixture.Random(t, 500, roomy, check)
	if exchanges == 0 {
		t.Error("no market needed the clause of a larger group")
	}
}

func TestSearchIsExactOnWideWeights(t *testing.T) {
	needSolver(t)
	fixture.Random(t, 100, fixture.Plain, func(m *market.Market) {
		compareSearch(t, m, brute.Stable(m), func(p market.Pair) float64 {
			return m.Weight(p) * math.Pow10([]int{-6, 9, -20}[int(m.Applicant(p))%3])
		})
	})
}

func TestSmallReferenceMarkets(t *testing.T) {
	needSolver(t)
	fixture.SmallMarkets(t, func(m *market.Market, stable []market.Matching) { compareSearch(t, m, stable, m.Weight) })
}

func TestGuessNeedsNoSolverOnRealData(t *testing.T) {
	t.Setenv("CSM_CPSAT_LIB", "missing")
	m := fixture.Load(t, "data/wpi/2018-2019/crossing.json")
	if got := fixture.Must(Solve(t.Context(), m, nil, nil))(t); !got.Proved || got.Matching == nil {
		t.Errorf("got %+v", got)
	}
}

func TestStoppedSearchKeepsItsBestAndABound(t *testing.T) {
	needSolver(t)
	m := fixture.Load(t, "data/wpi/2018-2019/crossing.json")
	ctx, cancel := context.WithCancel(t.Context())
	got, err := Solve(ctx, m, m.Weight, func(Result) { cancel() })
	optimum := big.NewRat(645799, 1)
	if !errors.Is(err, context.Canceled) || got.Proved || got.Matching == nil || got.Bound.Cmp(optimum) < 0 || m.TotalWeight(got.Matching).Cmp(optimum) > 0 {
		t.Errorf("got bound %v, proved %v, error %v", got.Bound, got.Proved, err)
	}
}

func TestReductionAgreesWithSatisfiability(t *testing.T) {
	needSolver(t)
	triples := [][3]string{{"a", "b", "c"}, {"d", "b", "a"}, {"c", "a", "d"}, {"b", "c", "d"}}
	for clauses := range brute.Subsets(triples, len(triples)) {
		f, satisfiable := Formula(clauses), false
		for set := range 16 {
			satisfiable = satisfiable || f.Satisfies(map[string]bool{"a": set&1 > 0, "b": set&2 > 0, "c": set&4 > 0, "d": set&8 > 0})
		}
		m := fixture.Must(market.New(fixture.Must(f.Reduce())(t), market.Options{}))(t)
		got := fixture.Must(Solve(t.Context(), m, nil, nil))(t)
		if (got.Matching != nil) != satisfiable || m.NumApplicants() != 36*len(f) || m.NumInstitutes() != 17*len(f) || m.Dropped() > 0 {
			t.Fatalf("%v: satisfiable %v, result %+v", f, satisfiable, got)
		}
		if _, err := f.Assignment(m, got.Matching); satisfiable && err != nil {
			t.Errorf("%v: %v", f, err)
		}
	}
}
