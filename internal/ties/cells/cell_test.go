package cells

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/internal/ties/propose"
	"github.com/csm-toolkit/csm/market"
)

func allLive(m *market.Market) []bool { return slices.Repeat([]bool{true}, m.NumPairs()) }

func weightGoal(m *market.Market) Goal {
	goal := Goal{Gains: make([]int64, m.NumPairs())}
	for p := range m.Pairs() {
		goal.Gains[p] = int64(m.Weight(p))
	}
	return goal
}

// admits reports whether a matching meets the lower bounds, and keeps the bounds of the network.
func admits(net *network, mu market.Matching) bool {
	if net.carry(mu) > 0 {
		return false
	}
	for _, arc := range net.Arcs {
		if arc.Flow < arc.Lower || arc.Flow > arc.Upper {
			return false
		}
	}
	return true
}

func TestACellHoldsItsMatchingAndOnlyStableOnes(t *testing.T) {
	others := 0
	rng := rand.New(rand.NewPCG(1, 1))
	fixture.Random(t, 250, fixture.Tied(market.Weak), func(m *market.Market) {
		var all []market.Matching
		brute.Matchings(m, func(mu market.Matching) { all = append(all, slices.Clone(mu)) })
		stable := brute.Stable(m)
		net := newNetwork(m)
		cell := newCell(net, allLive(m), rng)
		for range min(8, 2*len(stable)) {
			centre := stable[rng.IntN(len(stable))]
			net.carry(centre)
			cell.draw(weightGoal(m))
			if !admits(net, centre) {
				t.Fatalf("the cell around %v does not hold it", centre)
			}
			others--
			for _, mu := range all {
				if !admits(net, mu) {
					continue
				}
				others++
				if !brute.IsStable(m, mu) {
					t.Fatalf("the cell around %v holds %v, which is not stable", centre, mu)
				}
			}
		}
	})
	if others < 300 {
		t.Errorf("the cells held only %d other matchings", others)
	}
}

func largerTied(seed int) irregular.Shape {
	shape := fixture.Larger(seed)
	shape.Stability = market.Weak
	return shape
}

func TestEveryStepOfAWalkIsStable(t *testing.T) {
	fixture.Random(t, 300, largerTied, func(m *market.Market) {
		start := fixture.Must(propose.Large(t.Context(), m))(t)
		if m.Breaches(start) != nil {
			return
		}
		w := NewWalker(m, allLive(m), 1, 0)
		w.Start(weightGoal(m), start)
		for range 40 {
			w.Walk(t.Context(), 2000, math.MaxInt64)
			mu := w.net.matching()
			if verdict := fixture.Must(combinatorial.Check(m, mu))(t); !verdict.Stable() {
				t.Fatalf("%v: %s", mu, verdict.Describe(m))
			}
		}
		if weight, _ := m.TotalWeight(w.Best().Matching).Float64(); int64(weight) != w.Best().Score {
			t.Fatalf("the best matching weighs %g, and scores %d", weight, w.Best().Score)
		}
	})
}

func TestTheRelaxationIsTheBestFeasibleMatching(t *testing.T) {
	fixture.Random(t, 200, fixture.Tied(market.Weak), func(m *market.Market) {
		var start market.Matching
		want := math.Inf(-1)
		brute.Matchings(m, func(mu market.Matching) {
			if brute.Feasible(m, mu) {
				start = slices.Clone(mu)
				weight, _ := m.TotalWeight(mu).Float64()
				want = max(want, weight)
			}
		})
		if start == nil {
			return
		}
		got, done := NewRelaxation(m, allLive(m), weightGoal(m), start).Solve(t.Context(), math.MaxInt64)
		if !done || float64(got) != want {
			t.Fatalf("got %d, want %g", got, want)
		}
	})
}

func TestDriftingStaysStableAndBeatsTheStart(t *testing.T) {
	spec := fixture.Must(generate.Spec(generate.Params{
		Family: generate.Projects, Applicants: driftingApplicants, TieRate: generate.ProjectsTieRate,
	}))(t)
	m := fixture.Must(market.New(spec, market.Options{Ties: market.TiesKept}))(t)
	start := fixture.Must(propose.Large(t.Context(), m))(t)
	w := NewWalker(m, allLive(m), 1, 0)
	w.Start(Goal{Gains: slices.Repeat([]int64{1}, m.NumPairs())}, start)
	w.Walk(t.Context(), 3_000_000, math.MaxInt64)
	best := w.Best()
	verdict := fixture.Must(combinatorial.Check(m, best.Matching))(t)
	if !verdict.Stable() || best.Score != int64(len(best.Matching)) || len(best.Matching) <= len(start) {
		t.Errorf("from %d pairs to %d, with the score %d: %s",
			len(start), len(best.Matching), best.Score, verdict.Describe(m))
	}
}
