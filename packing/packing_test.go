package packing_test

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
	"github.com/csm-toolkit/csm/separation"
)

// onePair is a market whose only stable matching is its only pair.
const onePair = `{"version": 1,
	"applicants": [{"name": "a", "prefs": ["i"]}],
	"institutes": [{"name": "i", "capacity": 1, "prefs": ["a"]}]}`

// eachMixture draws n markets. It passes each that has stable matchings to
// check, with a few of those drawn with repeats.
func eachMixture(t *testing.T, n int, check func(m *market.Market, mixture []market.Matching)) {
	rng := rand.New(rand.NewPCG(7, 7))
	checked := 0
	fixture.Random(t, n, fixture.Larger, func(m *market.Market) {
		lattice, err := combinatorial.NewLattice(t.Context(), m)
		if errors.As(err, new(*combinatorial.NoStableError)) {
			return
		}
		if err != nil {
			t.Fatal(err)
		}
		var all []market.Matching
		for cursor, err := range lattice.All(t.Context()) {
			if err != nil {
				t.Fatal(err)
			}
			all = append(all, cursor.Matching())
		}
		mixture := make([]market.Matching, 2+rng.IntN(5))
		for k := range mixture {
			mixture[k] = all[rng.IntN(len(all))]
		}
		check(m, mixture)
		checked++
	})
	if checked < n/2 {
		t.Errorf("only %d of %d markets were checked", checked, n)
	}
}

// checkShape checks that every bin is full without a gap, and that cutting the bins gives the lottery.
func checkShape(t *testing.T, m *market.Market, d *packing.Decomposition) {
	t.Helper()
	cuts := make([]market.Matching, len(d.Lottery))
	for _, bin := range d.Bins {
		height := new(big.Rat)
		for _, item := range bin.Items {
			if m.Tree(m.Class(item.Pair)) != bin.Tree || m.Owner(bin.Tree) != bin.Institute {
				t.Fatalf("item %v is in a bin of another", item)
			}
			if item.From.Cmp(height) != 0 {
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
		slices.Sort(cut)
		if !slices.Equal(cut, d.Lottery[k].Matching) {
			t.Fatalf("the bins give %v, the lottery %v", cut, d.Lottery[k].Matching)
		}
	}
}

// chanceOf returns the probability that the lottery's matching holds p.
func chanceOf(d *packing.Decomposition, p market.Pair) *big.Rat {
	chance := new(big.Rat)
	for _, outcome := range d.Lottery {
		if outcome.Matching.Holds(p) {
			chance.Add(chance, outcome.Probability())
		}
	}
	return chance
}

func TestMixturesComeBackExactly(t *testing.T) {
	eachMixture(t, 500, func(m *market.Market, mixture []market.Matching) {
		x := m.Mean(mixture...)
		d := fixture.Must(packing.Decompose(t.Context(), m, x))(t)
		checkShape(t, m, d)
		for p := range m.Pairs() {
			chance := chanceOf(d, p)
			if chance.Cmp(x.Rat(p)) != 0 {
				t.Fatalf("pair %d: mean %v, want %v", p, chance, x.Rat(p))
			}
		}

		if !support.Takes(support.Oracles, m) {
			return
		}
		oracle := fixture.Must(separation.NewOracle(m))(t)
		rows := fixture.Must(oracle.MostViolated(t.Context(), x))(t)
		if len(rows) > 0 {
			t.Fatalf("a mixture violates %s", rows[0].Format(m))
		}
	})
}

// sortedPlaces returns the k-th pair of each matching, best first. All stable
// matchings give an applicant equally many places, so these are of one applicant.
func sortedPlaces(matchings []market.Matching, k int) []market.Pair {
	var places []market.Pair
	for _, mu := range matchings {
		places = append(places, mu[k])
	}
	slices.Sort(places)
	return places
}

func TestMedianGivesEachApplicantTheirMedianPlace(t *testing.T) {
	eachMixture(t, 300, func(m *market.Market, mixture []market.Matching) {
		for _, side := range []packing.Side{packing.Applicants, packing.Institutes} {
			middle := len(mixture) / 2
			if side == packing.Applicants {
				middle = (len(mixture) - 1) / 2
			}
			want := make(market.Matching, len(mixture[0]))
			for k := range want {
				want[k] = sortedPlaces(mixture, k)[middle]
			}
			got := fixture.Must(packing.Median(t.Context(), m, m.Mean(mixture...), side))(t)
			if !slices.Equal(got, want) {
				t.Fatalf("side %d: got %v, want %v", side, got, want)
			}
		}
	})
}

func TestAnEndedContextIsNotTakenForNoise(t *testing.T) {
	m := fixture.Parse(t, onePair)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	err := packing.Separate(ctx, m, market.NoisyPoint([]float64{1}))
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}
