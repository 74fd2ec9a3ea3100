package format_test

import (
	"encoding/json"
	"errors"
	"io"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// namesakeMarket returns a market in which pair k is an applicant and an institute that are both called names[k].
func namesakeMarket(t *testing.T, names ...string) *market.Market {
	t.Helper()
	spec := &market.Spec{}
	for k, name := range names {
		applicant := market.ApplicantSpec{Name: name, Capacity: 1, Prefs: []market.Institute{market.Institute(k)}}
		institute := market.InstituteSpec{Name: name, Capacity: 1, Prefs: []market.Applicant{market.Applicant(k)}}
		spec.Applicants = append(spec.Applicants, applicant)
		spec.Institutes = append(spec.Institutes, institute)
	}
	return fixture.Must(market.New(spec, market.Options{}))(t)
}

// awkwardMarket has eight pairs, whose names a careless writer would change or confuse.
func awkwardMarket(t *testing.T) *market.Market {
	t.Helper()
	longest := strings.Repeat("n", format.MaxNameLength)
	return namesakeMarket(t, `"Z" \ }],`, "a\nb\t\x00", " 007 ", "=1+1", "Zoë", "Zoe\u0308", "名\u2028😀", longest)
}

// asJSONFile returns what write writes, which encoding/json must find valid.
func asJSONFile(t *testing.T, write func(io.Writer) error) format.Source {
	t.Helper()
	var text strings.Builder
	if err := write(&text); err != nil {
		t.Fatal(err)
	}
	if !json.Valid([]byte(text.String())) {
		t.Fatalf("this is not JSON: %s", text.String())
	}
	return source(text.String())
}

func TestMatchingsRoundTrip(t *testing.T) {
	m := awkwardMarket(t)
	all := market.Matching(slices.Collect(m.Pairs()))
	for _, mu := range []market.Matching{nil, {}, {4}, {1, 5}, all} {
		file := asJSONFile(t, func(w io.Writer) error { return format.WriteMatching(w, m, mu) })
		got := fixture.Must(format.ReadMatching(t.Context(), file, m))(t)
		if !slices.Equal(got, mu) {
			t.Errorf("wrote %v, and read %v", mu, got)
		}
	}
}

func TestPointsRoundTrip(t *testing.T) {
	m := awkwardMarket(t)
	belowAnyFloat := new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).Lsh(big.NewInt(1), 2000))
	fractions := map[market.Pair]*big.Rat{
		0: big.NewRat(1, 3),
		1: big.NewRat(-2, 7),
		2: big.NewRat(1, 1),
		3: big.NewRat(1<<62+1, 1),
		5: belowAnyFloat,
		7: big.NewRat(1, 4),
	}
	noise := []float64{1.0 / 3, -1e-9, 1, 0, math.Nextafter(1, 0), math.SmallestNonzeroFloat64, 1e100, 0.25}
	cases := map[string]struct {
		x         market.Point
		wantExact bool
	}{
		"exact":      {m.ExactPoint(fractions), true},
		"exact zero": {m.ExactPoint(nil), true},
		"noisy":      {market.NoisyPoint(noise), false},
		// A file cannot say that whole numbers are noisy.
		"noisy but whole": {market.NoisyPoint([]float64{1, 0, 0, 1, 0, 0, 0, 1}), true},
		"noisy zero":      {market.NoisyPoint(make([]float64, m.NumPairs())), true},
	}
	for name, c := range cases {
		file := asJSONFile(t, func(w io.Writer) error { return format.WritePoint(w, m, c.x) })
		got := fixture.Must(format.ReadPoint(t.Context(), file, m))(t)
		if got.Exact() != c.wantExact {
			t.Errorf("%s: exact is %t, want %t", name, got.Exact(), c.wantExact)
		}
		for p := range m.Pairs() {
			if got.Rat(p).Cmp(c.x.Rat(p)) != 0 {
				t.Errorf("%s: pair %d has %v, want %v", name, p, got.Rat(p), c.x.Rat(p))
			}
		}
	}
}

func TestWritersRefuseBeforeTheyWrite(t *testing.T) {
	// The second name is within the limit until its quotes are escaped.
	m := namesakeMarket(t, "ann", strings.Repeat(`"`, format.MaxNameLength/2+1))
	matching := func(pairs ...market.Pair) func(io.Writer) error {
		return func(w io.Writer) error { return format.WriteMatching(w, m, pairs) }
	}
	point := func(x market.Point) func(io.Writer) error {
		return func(w io.Writer) error { return format.WritePoint(w, m, x) }
	}
	longFraction := new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).Lsh(big.NewInt(1), 20_000))
	cases := map[string]struct {
		write   func(io.Writer) error
		isLimit bool
	}{
		"a repeated pair":           {write: matching(0, 0)},
		"a pair of no market":       {write: matching(market.NoPair)},
		"a pair of a larger market": {write: matching(2)},
		"too few values":            {write: point(market.Point{})},
		"not a number":              {write: point(market.NoisyPoint([]float64{math.NaN(), 0}))},
		"infinity":                  {write: point(market.NoisyPoint([]float64{math.Inf(1), 0}))},
		"a long name in a matching": {matching(0, 1), true},
		"a long name in a point":    {point(m.Mean(market.Matching{0, 1})), true},
		"a long fraction":           {point(m.ExactPoint(map[market.Pair]*big.Rat{0: longFraction})), true},
	}
	for name, c := range cases {
		var text strings.Builder
		err := c.write(&text)
		if err == nil || errors.Is(err, failure.ErrLimit) != c.isLimit || text.Len() > 0 {
			t.Errorf("%s: got %v after %d bytes", name, err, text.Len())
		}
	}
}

// A fullDisk refuses every write.
type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestWritersReportAFailedWrite(t *testing.T) {
	m := namesakeMarket(t, "ann")
	mu := market.Matching{0}
	errs := map[string]error{
		"WriteSpec":     format.WriteSpec(fullDisk{}, m.Spec()),
		"WriteMatching": format.WriteMatching(fullDisk{}, m, mu),
		"WritePoint":    format.WritePoint(fullDisk{}, m, m.Mean(mu)),
	}
	for name, err := range errs {
		if !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("%s: got %v, want %v", name, err, io.ErrShortWrite)
		}
	}
}
