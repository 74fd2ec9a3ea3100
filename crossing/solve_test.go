package crossing

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

type weights = func(market.Pair) float64

func isAmong(mu market.Matching, all []market.Matching) bool {
	return slices.ContainsFunc(all, func(other market.Matching) bool { return slices.Equal(mu, other) })
}

// compareSearch holds the result of Solve against all the stable matchings of m, and returns it.
func compareSearch(t *testing.T, m *market.Market, stable []market.Matching, weight weights) Result {
	t.Helper()
	got := fixture.Must(Solve(t.Context(), m, weight, nil))(t)
	if !got.Proved {
		t.Fatalf("got %+v, without a proof", got)
	}
	if len(stable) == 0 {
		if got.Matching != nil {
			t.Fatalf("got %+v, but no matching is stable", got)
		}
		return got
	}
	if got.Matching == nil || !isAmong(got.Matching, stable) {
		t.Fatalf("got %+v, want one of %v", got, stable)
	}
	if weight == nil {
		return got
	}
	for _, mu := range stable {
		if decimal.Sum(mu, weight).Cmp(decimal.Sum(got.Matching, weight)) > 0 {
			t.Fatalf("%v is better than %v", mu, got.Matching)
		}
	}
	return got
}

func TestSearchEqualsBruteForce(t *testing.T) {
	needSolver(t)
	exchanges := 0
	compare := func(m *market.Market) {
		stable := brute.Stable(m)
		compareSearch(t, m, stable, nil)
		heaviest := compareSearch(t, m, stable, m.Weight)
		exchanges += heaviest.Exchanges
	}
	fixture.Random(t, 150, fixture.Crossing, compare)
	fixture.Random(t, 500, roomy, compare)
	if exchanges == 0 {
		t.Error("no market needed the clause of an exchange with several newcomers")
	}
}

// wideWeights spreads the weights of m over 29 decimal orders, which takes several digits.
func wideWeights(m *market.Market) weights {
	exponents := []int{-6, 9, -20}
	return func(p market.Pair) float64 {
		exponent := exponents[int(m.Applicant(p))%len(exponents)]
		return m.Weight(p) * math.Pow10(exponent)
	}
}

func TestSearchIsExactOnWideWeights(t *testing.T) {
	needSolver(t)
	fixture.Random(t, 130, fixture.Plain, func(m *market.Market) {
		if m.NumGroups() > 0 {
			return
		}
		compareSearch(t, m, brute.Stable(m), wideWeights(m))
	})
}

// opposedMarket has two stable matchings. The guess finds the bottom, which
// is pairs 1 and 3 and weighs 2. The top is pairs 0 and 2, and weighs 5.
const opposedMarket = `{"version": 1,
 "applicants": [{"name": "a", "prefs": ["x", "y"]}, {"name": "b", "prefs": ["y", "x"]}],
 "institutes": [
  {"name": "x", "capacity": 1, "prefs": ["b", "a"]},
  {"name": "y", "capacity": 1, "prefs": ["a", "b"]}],
 "weights": [
  {"applicant": "a", "institute": "x", "weight": 5},
  {"applicant": "b", "institute": "x", "weight": 2}]}`

func TestLowerDigitsCanOverturnTheHighest(t *testing.T) {
	// This is the worked example of cpsat.Objective, with the real base for ten.
	needSolver(t)
	const base = 1 << 48 // the sum of a digit has 51 bits, of which four pairs take three
	m := fixture.Parse(t, opposedMarket)
	byPair := []float64{7 * base, 4*base - 1, 0, 4*base - 1}
	got := compareSearch(t, m, brute.Stable(m), func(p market.Pair) float64 { return byPair[p] })
	if !slices.Equal(got.Matching, market.Matching{1, 3}) || got.Rounds != 2 {
		t.Errorf("got %+v", got)
	}
}

func TestSmallReferenceMarkets(t *testing.T) {
	needSolver(t)
	fixture.SmallMarkets(t, func(m *market.Market, stable []market.Matching) {
		compareSearch(t, m, stable, m.Weight)
	})
}

// solveAndStop runs Solve, and ends its context once it has done so many rounds
// and is about to start another. It also returns the last progress reported.
func solveAndStop(t *testing.T, m *market.Market, weight weights, rounds int) (got, reported Result, err error) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	got, err = Solve(ctx, m, weight, func(r Result) {
		reported = r
		if r.Rounds == rounds {
			cancel()
		}
	})
	return got, reported, err
}

// compareStoppedSearch stops a search that needs more than so many rounds, and
// holds its result against all the stable matchings of m.
func compareStoppedSearch(t *testing.T, m *market.Market, stable []market.Matching, weight weights, rounds int) Result {
	t.Helper()
	got, reported, err := solveAndStop(t, m, weight, rounds)
	if !errors.Is(err, context.Canceled) || got.Proved {
		t.Fatalf("after %d rounds: got %+v, %v", rounds, got, err)
	}
	if !slices.Equal(got.Matching, reported.Matching) || got.Bound.Cmp(reported.Bound) != 0 {
		t.Fatalf("after %d rounds: got %+v, but had come to %+v", rounds, got, reported)
	}
	if got.Matching != nil && !isAmong(got.Matching, stable) {
		t.Fatalf("after %d rounds: %v is not stable", rounds, got.Matching)
	}
	for _, mu := range stable {
		if decimal.Sum(mu, weight).Cmp(got.Bound) > 0 {
			t.Fatalf("after %d rounds: %v exceeds the bound %v", rounds, mu, got.Bound)
		}
	}
	return got
}

func TestSearchStoppedAtAnyRoundKeepsItsBestAndABound(t *testing.T) {
	needSolver(t)
	keptGuesses := 0
	betterMatchings := 0
	betterBounds := 0
	fixture.Random(t, 60, fixture.Crossing, func(m *market.Market) {
		// Wide weights take several rounds even in a small market.
		weight := wideWeights(m)
		stable := brute.Stable(m)
		finished := compareSearch(t, m, stable, weight)

		first := compareStoppedSearch(t, m, stable, weight, 0)
		if first.Matching != nil {
			keptGuesses++
		}
		for rounds := 1; rounds < finished.Rounds; rounds++ {
			later := compareStoppedSearch(t, m, stable, weight, rounds)
			if !slices.Equal(later.Matching, first.Matching) {
				betterMatchings++
			}
			if later.Bound.Cmp(first.Bound) < 0 {
				betterBounds++
			}
		}
	})
	if keptGuesses == 0 || betterMatchings == 0 || betterBounds == 0 {
		t.Errorf("the stops kept %d guesses, %d better matchings and %d better bounds",
			keptGuesses, betterMatchings, betterBounds)
	}
}

func TestSolverStoppedWithASolutionCountsOnlyIfItIsStable(t *testing.T) {
	m := fixture.Parse(t, opposedMarket)
	tests := []struct {
		name   string
		values []int64
		want   market.Matching
	}{
		{name: "stable and better than the guess", values: []int64{1, 0, 1, 0}, want: market.Matching{0, 2}},
		{name: "better but not stable", values: []int64{1, 0, 0, 0}, want: market.Matching{1, 3}},
	}
	for _, test := range tests {
		s := newSearch(m, m.Weight, nil)
		var err error
		// On the simulated clock, the check never runs out of its grace.
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			s.checker.solver.loaded = standIn(func() cpsat.Reply {
				cancel()
				return cpsat.Reply{Status: cpsat.Feasible, Values: test.values, Bound: 6}
			})
			err = s.run(ctx)
		})

		got := s.result
		if !errors.Is(err, context.Canceled) || got.Proved {
			t.Errorf("%s: got %+v, %v", test.name, got, err)
		}
		if !slices.Equal(got.Matching, test.want) || got.Bound.Cmp(big.NewRat(6, 1)) != 0 {
			t.Errorf("%s: got %v with bound %v, want %v with bound 6", test.name, got.Matching, got.Bound, test.want)
		}
	}
}

func TestStoppedSearchKeepsItsBestAndABound(t *testing.T) {
	needSolver(t)
	m := fixture.Load(t, "data/wpi/2018-2019/crossing.json")
	got, _, err := solveAndStop(t, m, m.Weight, 0)
	if !errors.Is(err, context.Canceled) || got.Proved || got.Matching == nil {
		t.Fatalf("got %d pairs, proved %v, error %v", len(got.Matching), got.Proved, err)
	}
	optimum := big.NewRat(645799, 1)
	weight := m.TotalWeight(got.Matching)
	if weight.Cmp(optimum) > 0 || got.Bound.Cmp(optimum) < 0 {
		t.Errorf("the weight %v and the bound %v do not enclose %v", weight, got.Bound, optimum)
	}
}

func TestSearchRefusesAWrongAnswerFromTheSolver(t *testing.T) {
	m := fixture.Parse(t, opposedMarket)
	top := []int64{1, 0, 1, 0}
	tests := []struct {
		name      string
		reply     cpsat.Reply
		complaint string
	}{
		{
			name:      "two applicants on one seat",
			reply:     cpsat.Reply{Status: cpsat.Optimal, Values: []int64{1, 0, 0, 1}, Bound: 7},
			complaint: "breaks a quota",
		},
		{
			name:      "no solution, although the guess is stable",
			reply:     cpsat.Reply{Status: cpsat.Infeasible},
			complaint: "yet one is known",
		},
		{
			name:      "an optimum above its matching",
			reply:     cpsat.Reply{Status: cpsat.Optimal, Values: top, Bound: 6},
			complaint: "differs from the weight",
		},
		{
			name:      "an optimum below its matching",
			reply:     cpsat.Reply{Status: cpsat.Optimal, Values: top, Bound: 4},
			complaint: "differs from the weight",
		},
	}
	for _, test := range tests {
		// A search that accepted the reply might ask again for ever, so a second call gets no answer.
		s := newSearch(m, m.Weight, nil)
		s.checker.solver.loaded = standIn(func() cpsat.Reply {
			if s.result.Rounds > 1 {
				return cpsat.Reply{Status: cpsat.Unknown}
			}
			return test.reply
		})
		err := s.run(t.Context())
		if !errors.Is(err, failure.ErrCrossCheck) || !strings.Contains(err.Error(), test.complaint) {
			t.Errorf("%s: got error %v", test.name, err)
		}
		if s.result.Proved || !brute.IsStable(m, s.result.Matching) {
			t.Errorf("%s: got %+v", test.name, s.result)
		}
	}
}
