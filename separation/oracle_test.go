package separation_test

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// onePair is a market whose only stable matching is its only pair.
const onePair = `{"version": 1,
	"applicants": [{"name": "a", "prefs": ["i"]}],
	"institutes": [{"name": "i", "capacity": 1, "prefs": ["a"]}]}`

// randomPoint keeps row (1), with many zeros and ties, as the points of an LP have.
func randomPoint(m *market.Market, rng *rand.Rand) []float64 {
	x := make([]float64, m.NumPairs())
	for a := range m.Applicants() {
		first, end := m.Choices(a)
		if first == end {
			continue
		}
		unmatched := rng.IntN(30) == 0
		if unmatched {
			continue
		}
		// Deal out four quarters, about half of which fall a little short.
		for range 4 {
			p := first + market.Pair(rng.IntN(int(end-first)))
			loss := 0.1 * rng.Float64() * float64(rng.IntN(2))
			x[p] += 0.25 - loss
		}
	}
	return x
}

// worstByClass returns the greatest violation among the rows of each class.
func worstByClass(rows []separation.Row) map[market.Class]float64 {
	worst := map[market.Class]float64{}
	for _, row := range rows {
		worst[row.Class] = max(worst[row.Class], row.Violation)
	}
	return worst
}

// formatAll returns the text of each row.
func formatAll(m *market.Market, rows []separation.Row) []string {
	var texts []string
	for _, row := range rows {
		texts = append(texts, row.Format(m))
	}
	return texts
}

func TestOraclesEqualAllRowsWrittenOut(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	shape := func(seed int) irregular.Shape {
		return irregular.Shape{Applicants: 5 + seed%5, Institutes: 2 + seed%3, Groups: seed%4 == 3 && seed%5 < 2}
	}
	violated := 0
	compare := func(what string, got, want float64) {
		if want > 0 {
			violated++
		}
		if math.Abs(got-max(want, 0)) > 2*market.Tolerance {
			t.Errorf("%s: the oracle finds %g, exhaustion %g", what, got, want)
		}
	}
	fixture.Random(t, 250, shape, func(m *market.Market) {
		if !support.Takes(support.Oracles, m) {
			return // An applicant has capacity 0.
		}
		// One oracle serves all queries, so anything left over in its tables would show.
		o := fixture.Must(separation.NewOracle(m))(t)
		for maxCombs := 1; maxCombs <= 3; maxCombs++ {
			x := randomPoint(m, rng)
			ask := func(families separation.Families) map[market.Class]float64 {
				rows := fixture.Must(o.Separate(t.Context(), x, families, maxCombs))(t)
				return worstByClass(rows)
			}
			combs := ask(separation.Combs)
			fullCombs := ask(separation.FullCombs)
			tuples := ask(separation.Tuples)
			for i := range m.Institutes() {
				root := m.Tree(m.Root(i))
				compare("combs", combs[root], brute.CombViolation(m, x, i, 0))
				compare("full combs", fullCombs[root], brute.CombViolation(m, x, i, m.Max(root)))
			}
			for c := range market.Class(m.NumClasses()) {
				compare("tuples", tuples[c], brute.TupleViolation(m, x, c))
			}
		}
	})
	if violated < 1000 {
		t.Errorf("only %d violated rows were met", violated)
	}
}

func TestRowsAdmitExactlyTheStableMatchings(t *testing.T) {
	fixture.Random(t, 60, fixture.Plain, func(m *market.Market) {
		if !support.Takes(support.Oracles, m) {
			return // An applicant has capacity 0.
		}
		o := fixture.Must(separation.NewOracle(m))(t)
		brute.Matchings(m, func(mu market.Matching) {
			x := m.Mean(mu)
			stable := brute.IsStable(m, mu)
			rows := fixture.Must(o.MostViolated(t.Context(), x))(t)
			if stable != (len(rows) == 0) {
				t.Fatalf("matching %v, stable %v, violates %v", mu, stable, rows)
			}
			pairwise := fixture.Must(o.Separate(t.Context(), x.Values(), separation.PairwiseRows, 1))(t)
			if stable && len(pairwise) > 0 {
				t.Fatalf("stable matching %v violates %s", mu, pairwise[0].Format(m))
			}
		})
	})
}

func TestExactPointsGetNoTolerance(t *testing.T) {
	m := fixture.Parse(t, onePair)
	o := fixture.Must(separation.NewOracle(m))(t)

	// The second denominator is too large to scale the point by.
	for _, denominator := range []int64{1e9, 1e14} {
		x := m.ExactPoint(map[market.Pair]*big.Rat{0: big.NewRat(denominator-1, denominator)})
		rows := fixture.Must(o.MostViolated(t.Context(), x))(t)
		if !slices.Equal(formatAll(m, rows), []string{"x(a,i) >= 1"}) {
			t.Errorf("the exact point %v violates %v", x.Rat(0), rows)
		}
		rows = fixture.Must(o.MostViolated(t.Context(), market.NoisyPoint(x.Values())))(t)
		if len(rows) != 0 {
			t.Errorf("the noisy point %v violates %v", x.Values(), rows)
		}
	}
}

// With a negative x the comb oracle's tables can be wrong. Here they count bo on
// the shaft of the tooth ana, who fills the lab, and so propose that comb.
func TestAProposedRowThatHoldsIsNotReturned(t *testing.T) {
	m := fixture.Parse(t, `{"version": 1,
		"applicants": [{"name": "ana", "prefs": ["lab"]}, {"name": "bo", "prefs": ["home", "lab"]}],
		"institutes": [
			{"name": "home", "capacity": 1, "prefs": ["bo"]},
			{"name": "lab", "capacity": 1, "prefs": ["ana", "bo"]}]}`)
	o := fixture.Must(separation.NewOracle(m))(t)
	x := []float64{1, 1, -0.5} // ana at lab, bo at home, bo at lab
	rows := fixture.Must(o.Separate(t.Context(), x, separation.Combs, 1))(t)
	if len(rows) != 0 {
		t.Errorf("the point meets every comb, but got %q", formatAll(m, rows))
	}
}

func TestOraclesRefuseBadPointsAndEndedContexts(t *testing.T) {
	m := fixture.Parse(t, onePair)
	o := fixture.Must(separation.NewOracle(m))(t)
	for _, x := range [][]float64{{}, {math.NaN()}} {
		if _, err := o.Separate(t.Context(), x, separation.All, 1); err == nil {
			t.Errorf("Separate takes the point %v", x)
		}
		if _, err := o.MostViolated(t.Context(), market.NoisyPoint(x)); err == nil {
			t.Errorf("MostViolated takes the point %v", x)
		}
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := o.Separate(ctx, []float64{0}, separation.All, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gives %v", err)
	}
}

func BenchmarkSeparate(b *testing.B) {
	params := generate.Params{Family: generate.Opposed, Applicants: 1000, Institutes: 50, Depth: 2, Slack: 0.25}
	m := fixture.Must(generate.Market(params))(b)
	o := fixture.Must(separation.NewOracle(m))(b)
	x := randomPoint(m, rand.New(rand.NewPCG(1, 1)))
	b.ReportAllocs()
	for b.Loop() {
		fixture.Must(o.Separate(b.Context(), x, separation.All, 1))(b)
	}
}
