package packing_test

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
	"github.com/csm-toolkit/csm/separation"
)

// eachMixture passes markets with a few of their stable matchings, drawn with repeats.
func eachMixture(t *testing.T, n int, check func(m *market.Market, mixture []market.Matching)) {
	rng := rand.New(rand.NewPCG(7, 7))
	fixture.Random(t, n, fixture.Larger, func(m *market.Market) {
		l, err := combinatorial.NewLattice(t.Context(), m)
		if err != nil {
			return
		}
		var all, mixture []market.Matching
		for cursor, err := range l.All(t.Context()) {
			all = append(all, fixture.Must(cursor, err)(t).Matching())
		}
		for range 2 + rng.IntN(5) {
			mixture = append(mixture, all[rng.IntN(len(all))])
		}
		check(m, mixture)
	})
}

// checkShape checks that every bin is full without a gap, and that cutting the bins gives the lottery.
func checkShape(t *testing.T, m *market.Market, d *packing.Decomposition) {
	t.Helper()
	cuts := make([]market.Matching, len(d.Lottery))
	for _, bin := range d.Bins {
		height := new(big.Rat)
		for _, item := range bin.Items {
			if item.From.Cmp(height) != 0 || m.Institute(item.Pair) != bin.Institute {
				t.Fatalf("item %v does not continue its bin at %v", item, height)
			}
			for k := d.Cut(item.From); k < len(cuts) && d.Lottery[k].From.Cmp(item.To) < 0; k++ {
				cuts[k] = append(cuts[k], item.Pair)
			}
			height = item.To
		}
		if height.Cmp(big.NewRat(1, 1)) != 0 {
			t.Fatalf("a bin ends at %v", height)
		}
	}
	for k, cut := range cuts {
		if slices.Sort(cut); !slices.Equal(cut, d.Lottery[k].Matching) {
			t.Fatalf("the bins give %v, the lottery %v", cut, d.Lottery[k].Matching)
		}
	}
}

func meanOf(d *packing.Decomposition, p market.Pair) *big.Rat {
	mean := new(big.Rat)
	for _, outcome := range d.Lottery {
		if outcome.Matching.Holds(p) {
			mean.Add(mean, outcome.Probability())
		}
	}
	return mean
}

func TestMixturesComeBackExactly(t *testing.T) {
	eachMixture(t, 500, func(m *market.Market, mixture []market.Matching) {
		x := m.Mean(mixture...)
		d := fixture.Must(packing.Decompose(t.Context(), m, x))(t)
		checkShape(t, m, d)
		for p := range m.Pairs() {
			if meanOf(d, p).Cmp(x.Rat(p)) != 0 {
				t.Fatalf("pair %d: mean %v, want %v", p, meanOf(d, p), x.Rat(p))
			}
		}
		if oracle, err := separation.NewOracle(m); err == nil && len(fixture.Must(oracle.MostViolated(t.Context(), x))(t)) > 0 {
			t.Fatal("a mixture violates a row")
		}
	})
}

func TestNoiseDoesNotSplitTheLottery(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	eachMixture(t, 200, func(m *market.Market, mixture []market.Matching) {
		x := m.Mean(mixture...)
		noisy := slices.Clone(x.Values())
		for p := range noisy {
			noisy[p] += 1e-8 * (rng.Float64() - 0.5)
		}
		got := fixture.Must(packing.Decompose(t.Context(), m, market.NoisyPoint(noisy)))(t)
		want := fixture.Must(packing.Decompose(t.Context(), m, x))(t)
		checkShape(t, m, got)
		if !slices.EqualFunc(got.Lottery, want.Lottery, func(a, b packing.Outcome) bool {
			gap, _ := new(big.Rat).Sub(a.To, b.To).Float64()
			return slices.Equal(a.Matching, b.Matching) && math.Abs(gap) < market.Tolerance
		}) {
			t.Fatalf("got %v, want %v", got.Lottery, want.Lottery)
		}
	})
}

func TestMedianGivesEachSeatItsMedianPlace(t *testing.T) {
	eachMixture(t, 300, func(m *market.Market, mixture []market.Matching) {
		for side, middle := range map[packing.Side]int{packing.Applicants: (len(mixture) - 1) / 2, packing.Institutes: len(mixture) / 2} {
			want := make(market.Matching, len(mixture[0]))
			for seat := range want {
				var places []market.Pair
				for _, mu := range mixture {
					places = append(places, mu[seat])
				}
				want[seat] = slices.Sorted(slices.Values(places))[middle]
			}
			if got := fixture.Must(packing.Median(t.Context(), m, m.Mean(mixture...), side))(t); !slices.Equal(got, want) {
				t.Fatalf("side %d: got %v, want %v", side, got, want)
			}
		}
	})
}

// A vertex of the unit cube lies in the polytope only if it is a stable matching.
func TestUnstableMatchingsAreOutside(t *testing.T) {
	fixture.Random(t, 35, fixture.Nested, func(m *market.Market) {
		brute.Matchings(m, func(mu market.Matching) {
			_, err := packing.Decompose(t.Context(), m, m.Mean(mu))
			var outside *packing.OutsideError
			if errors.As(err, &outside) == brute.IsStable(m, mu) || outside == nil && err != nil {
				t.Fatalf("matching %v: %v", mu, err)
			}
			if outside != nil && separation.Supports(m) == nil && len(outside.Rows) == 0 {
				t.Fatalf("matching %v: no row is named: %v", mu, err)
			}
		})
	})
}

func TestTheSmallestExactFaultIsFound(t *testing.T) {
	m := fixture.Parse(t, `{"version": 1, "applicants": [{"name": "a", "prefs": ["i"]}],
		"institutes": [{"name": "i", "capacity": 1, "prefs": ["a"]}]}`)
	unit := new(big.Int).Lsh(big.NewInt(1), 2000)
	x := m.ExactPoint(map[market.Pair]*big.Rat{0: new(big.Rat).SetFrac(new(big.Int).Sub(unit, big.NewInt(1)), unit)})
	if err := packing.Separate(t.Context(), m, x); !errors.As(err, new(*packing.OutsideError)) {
		t.Errorf("1 - 2^-2000 passes for 1: %v", err)
	}
}
