package priority_test

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/internal/maths/priority"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func TestTheCombinedTotalOrdersMatchingsAsTheListDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	fixture.Random(t, 40, fixture.Nested, func(m *market.Market) {
		objectives := []priority.Weights{
			func(market.Pair) float64 { return 1 },
			func(p market.Pair) float64 { return -float64(m.ApplicantRank(p)) / 4 },
			m.Weight,
		}
		combined := priority.Combine(m, objectives)
		var all []market.Matching
		brute.Matchings(m, func(mu market.Matching) { all = append(all, slices.Clone(mu)) })
		for range 200 {
			x := all[rng.IntN(len(all))]
			y := all[rng.IntN(len(all))]
			if combined.Total(x).Cmp(combined.Total(y)) != priority.Compare(objectives, x, y) {
				t.Fatalf("%v and %v are in the wrong order", x, y)
			}
			if m.TotalWeight(x).Cmp(priority.Ceiling(m, m.Weight)) > 0 {
				t.Fatalf("%v weighs more than the ceiling", x)
			}
		}
	})
}

func TestFitRoundsUp(t *testing.T) {
	combined := &priority.Combined{Units: []big.Int{*big.NewInt(1001), *big.NewInt(-1001), *big.NewInt(64)}}
	units, dropped := combined.Fit(100)
	if dropped != 4 || !slices.Equal(units, []int64{63, -62, 4}) {
		t.Errorf("got %v, without %d bits", units, dropped)
	}
}
