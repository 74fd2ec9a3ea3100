package csm_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	gonum "gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// lossesOf returns, for each agent whose partners differ, the loss in each matching.
func lossesOf(m *market.Market, stable []market.Matching) (losses [][]float64) {
	var lists [][]market.Pair
	for a := range m.Applicants() {
		lists = append(lists, m.Places(slices.Collect(m.Pairs()), a))
	}
	applicants := len(lists)
	for _, tree := range m.Trees() {
		lists = append(lists, m.Members(tree))
	}
	for agent, list := range lists {
		rank := m.InstituteRank
		if agent < applicants {
			rank = m.ApplicantRank
		}
		var loss []float64
		for _, mu := range stable {
			var sum, partners, length int
			for _, p := range list {
				length = rank(p)
				if mu.Holds(p) {
					sum += rank(p)
					partners++
				}
			}
			loss = append(loss, float64(sum)/float64(max(1, partners*length)))
		}
		if slices.Min(loss) < slices.Max(loss) {
			losses = append(losses, loss)
		}
	}
	return losses
}

// minimax solves for a probability of each stable matching, which owes nothing to rotations or packing.
func minimax(t *testing.T, losses [][]float64, matchings int) float64 {
	n := matchings + 1 + len(losses)
	rows := mat.NewDense(len(losses)+1, n, nil)
	right := make([]float64, len(losses)+1)
	costs := make([]float64, n)
	for k, loss := range losses {
		copy(rows.RawRowView(k), loss)
		rows.Set(k, matchings, -1)
		rows.Set(k, matchings+1+k, 1)
		right[k] = 1e-9 * math.Sqrt(float64(k+2)) // against degeneracy
	}
	copy(rows.RawRowView(len(losses)), slices.Repeat([]float64{1}, matchings))
	right[len(losses)] = 1
	costs[matchings] = 1
	value, _, err := gonum.Simplex(costs, rows, right, 1e-12, nil)
	return fixture.Must(value, err)(t)
}

func TestFairestLotteryEqualsAnLPOverAllStableMatchings(t *testing.T) {
	fixture.NeedSolvers(t)
	solvers := []lp.Solver{fixture.Must(lp.OpenSolver(lp.Gonum))(t), fixture.Must(lp.OpenSolver(lp.HiGHS))(t)}
	fractional := 0
	fixture.Random(t, 500, fixture.Nested, func(m *market.Market) {
		stable := brute.Stable(m)
		if len(stable) < 2 {
			return
		}
		want := minimax(t, lossesOf(m, stable), len(stable))
		for _, solver := range solvers {
			got := fixture.Must(csm.FairestLottery(t.Context(), m, solver))(t)
			if len(got.Lottery) > 1 {
				fractional++
			}
			if math.Abs(got.WorstLoss-want) > 1e-6 {
				t.Fatalf("%s: got %g, want %g", solver.Name(), got.WorstLoss, want)
			}
		}
	})
	if fractional < 20 {
		t.Errorf("only %d lotteries were fractional", fractional)
	}
}

func TestDrawsFollowTheLottery(t *testing.T) {
	m := fixture.Must(generate.Market(generate.Params{Family: generate.Doubling, Applicants: 2}))(t)
	lottery := fixture.Must(csm.FairestLottery(t.Context(), m, lp.Solver{}))(t)
	upper := 0
	for seed := range uint64(1000) {
		_, outcome := lottery.Draw(seed)
		upper += outcome
	}
	if math.Abs(lottery.WorstLoss-0.75) > 1e-8 || upper < 440 || upper > 560 {
		t.Errorf("loss %g; %d of 1000 draws took the second of two even outcomes", lottery.WorstLoss, upper)
	}
}
