package separation_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// randomPoint keeps row (1), with many zeros and ties, as the points of an LP have.
func randomPoint(m *market.Market, rng *rand.Rand) []float64 {
	x := make([]float64, m.NumPairs())
	for a := range m.Applicants() {
		for first, end := m.Choices(a); first < end && rng.IntN(30) > 0; first = end {
			for range 4 {
				x[first+market.Pair(rng.IntN(int(end-first)))] += 0.25 - 0.1*rng.Float64()*float64(rng.IntN(2))
			}
		}
	}
	return x
}

// worstByClass returns the greatest violation among the rows of each class.
func worstByClass(t *testing.T, o *separation.Oracle, x []float64, families separation.Families, combs int) map[market.Class]float64 {
	worst := map[market.Class]float64{}
	for _, row := range fixture.Must(o.Separate(t.Context(), x, families, combs))(t) {
		worst[row.Class] = max(worst[row.Class], row.Violation)
	}
	return worst
}

func TestOraclesEqualAllRowsWrittenOut(t *testing.T) {
	rng, violated := rand.New(rand.NewPCG(1, 1)), 0
	shape := func(seed int) irregular.Shape { return irregular.Shape{Applicants: 5 + seed%5, Institutes: 2 + seed%3} }
	compare := func(what string, got, want float64) {
		if want > 0 {
			violated++
		}
		if math.Abs(got-max(want, 0)) > 2*market.Tolerance {
			t.Errorf("%s: the oracle finds %g, exhaustion %g", what, got, want)
		}
	}
	fixture.Random(t, 250, shape, func(m *market.Market) {
		if !m.ManyToOne() {
			return
		}
		o := fixture.Must(separation.NewOracle(m))(t)
		for combs := 1; combs <= 3; combs++ {
			x := randomPoint(m, rng)
			all, full := worstByClass(t, o, x, separation.Combs, combs), worstByClass(t, o, x, separation.FullCombs, combs)
			for i := range m.Institutes() {
				compare("combs", all[m.Root(i)], brute.CombViolation(m, x, i, 0))
				compare("full combs", full[m.Root(i)], brute.CombViolation(m, x, i, m.Max(m.Root(i))))
			}
			tuples := worstByClass(t, o, x, separation.Tuples, 1)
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
		if !m.ManyToOne() {
			return
		}
		o := fixture.Must(separation.NewOracle(m))(t)
		brute.Matchings(m, func(mu market.Matching) {
			x, stable := m.Mean(mu), brute.IsStable(m, mu)
			if rows := fixture.Must(o.MostViolated(t.Context(), x))(t); stable != (len(rows) == 0) {
				t.Fatalf("matching %v, stable %v, violates %v", mu, stable, rows)
			}
			if rows := fixture.Must(o.Separate(t.Context(), x.Values(), separation.PairwiseRows, 1))(t); stable && len(rows) > 0 {
				t.Fatalf("stable matching %v violates %s", mu, rows[0].Format(m))
			}
		})
	})
}

func TestExactPointsGetNoTolerance(t *testing.T) {
	m := fixture.Parse(t, `{"version": 1, "applicants": [{"name": "a", "prefs": ["i"]}],
		"institutes": [{"name": "i", "capacity": 1, "prefs": ["a"]}]}`)
	o := fixture.Must(separation.NewOracle(m))(t)
	x := m.ExactPoint(map[market.Pair]*big.Rat{0: big.NewRat(999_999_999, 1_000_000_000)})
	if rows := fixture.Must(o.MostViolated(t.Context(), x))(t); len(rows) != 1 || rows[0].Format(m) != "x(a,i) >= 1" {
		t.Errorf("the exact point violates %v", rows)
	}
	if rows := fixture.Must(o.MostViolated(t.Context(), market.NoisyPoint(x.Values())))(t); len(rows) != 0 {
		t.Errorf("the noisy point violates %v", rows)
	}
}

func BenchmarkSeparate(b *testing.B) {
	m := fixture.Must(generate.Market(generate.Params{Family: generate.Opposed, Applicants: 1000, Institutes: 50, Depth: 2, Slack: 0.25}))(b)
	o, x := fixture.Must(separation.NewOracle(m))(b), randomPoint(m, rand.New(rand.NewPCG(1, 1)))
	b.ReportAllocs()
	for b.Loop() {
		fixture.Must(o.Separate(b.Context(), x, separation.All, 1))(b)
	}
}
