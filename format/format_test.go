package format_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"math/big"
	"os"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/csm-toolkit/csm/crossing"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func source(text string) format.Source {
	return format.Source{Name: "f", Reader: strings.NewReader(text)}
}

func written(t testing.TB, spec *market.Spec) string {
	var text bytes.Buffer
	return fixture.Must(&text, format.WriteSpec(&text, spec))(t).String()
}

// versionOne is a file as the first release saved it. It must open for good, so never edit it.
func versionOne(t testing.TB) string {
	return string(fixture.Must(os.ReadFile("testdata/version-1.json"))(t))
}

func TestVersionOneOpensWhole(t *testing.T) {
	spec := fixture.Must(format.ReadSpec(t.Context(), source(versionOne(t))))(t)
	if diff := cmp.Diff(versionOne(t), written(t, spec)); diff != "" {
		t.Error(diff)
	}
	want := market.ApplicantSpec{Name: `Zoë "Z"`, Capacity: 1, Prefs: []market.Institute{0, 1, 2}, Tied: []bool{false, true, false}}
	if diff := cmp.Diff(want, spec.Applicants[0]); diff != "" {
		t.Error(diff)
	}
}

func TestLargeFilesSurviveEveryBufferBoundary(t *testing.T) {
	spec := fixture.Must(generate.Spec(generate.Params{Family: generate.Opposed, Applicants: 1500, Depth: 2, LowerBounds: 0.5, MaxWeight: 1000}))(t)
	for k := range spec.Applicants {
		spec.Applicants[k].Name += strings.Repeat("é\n", k%5)
	}
	// encoding/json puts the keys in another order, and escapes and spaces in its own way.
	var decoded any
	if err := json.Unmarshal([]byte(written(t, spec)), &decoded); err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{written(t, spec), string(fixture.Must(json.MarshalIndent(decoded, "", "\t"))(t))} {
		got := fixture.Must(format.ReadSpec(t.Context(), format.Source{Reader: iotest.HalfReader(strings.NewReader(text))}))(t)
		if written(t, got) != written(t, spec) {
			t.Error("the market changed")
		}
	}
}

func TestEncodings(t *testing.T) {
	for name, c := range map[string]struct {
		saved, declared encoding.Encoding
		warnings        int
	}{
		"UTF-8 with a mark":                     {saved: unicode.UTF8BOM},
		"UTF-16 with a mark":                    {saved: unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		"UTF-16 without":                        {saved: unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
		"Windows-1252, guessed":                 {saved: charmap.Windows1252, warnings: 1},
		"UTF-8, though a code page is declared": {saved: unicode.UTF8, declared: charmap.Windows1250},
		"Mac Roman, declared":                   {saved: charmap.Macintosh, declared: charmap.Macintosh},
	} {
		src, warnings := source(fixture.Must(c.saved.NewEncoder().String(versionOne(t)))(t)), 0
		src.Encoding, src.Warn = c.declared, func(string) { warnings++ }
		if got := written(t, fixture.Must(format.ReadSpec(t.Context(), src))(t)); got != versionOne(t) || warnings != c.warnings {
			t.Errorf("%s: %d warnings, and\n%s", name, warnings, got)
		}
	}
}

func TestErrorsNameFilePlaceAndCause(t *testing.T) {
	for _, c := range [][3]string{
		{`"version": 1`, `"version": 2`, `f:1:13: this csm reads version 1 of the market file, not version 2`},
		{`"version": 1,`, ``, `key "version" is missing`},
		{`["west", "1"]`, `["wets", "1"]`, `f:4:42: applicant "1": unknown institute "wets" (the nearest known name is "west")`},
		{`["west", "1"]`, `["west", 1]`, `f:4:50: applicant "1": expected a name in double quotes`},
		{`["west", "1"]`, `["west", "west"]`, `f: applicant "1": prefs: institute "west" is listed twice`},
		{`"capacity": 2, "prefs": ["w`, `"capacty": 2, "prefs": ["w`, `f:4:17: applicant "1": unknown key "capacty" (the nearest known name is "capacity")`},
		{`"min": 1, "max": 2`, `"max": 1, "max": 2`, `f:8:31: institute "1": key "max" appears twice`},
		{`"min": 1, "max": 2`, `"min": 3`, `f: institute "1": class "all": min 3 is above max 2`},
		{`"name": "east"`, `"name": "1"`, `institute "1" is defined twice`},
		{`1000000000`, `1.5`, `institute "east": capacity must be a whole number`},
		{`2.5e+30`, `9007199254740993`, `weight number 2: weight 9007199254740993 has more digits`},
		{`2.5e+30`, `1e999`, `out of range`},
		{`2.5e+30}]}`, `2.5e+30}]} x`, `expected the end of the file`},
		{`2.5e+30}]}`, `2.5e+30}`, `but the file ends`},
		{`"none"`, "\"n\xe9\"", `mixes UTF-8 with another encoding`},
		{`"none"`, `"` + strings.Repeat("n", format.MaxNameLength+1) + `"`, `limit of 4096 bytes`},
	} {
		_, err := format.ReadMarket(t.Context(), source(strings.Replace(versionOne(t), c[0], c[1], 1)), market.Options{})
		if !errors.As(err, new(*format.Error)) || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%.40s: got %v, want %s", c[1], err, c[2])
		}
	}
}

func TestPointsAreExactUnlessTheyHoldDecimalNumbers(t *testing.T) {
	m := fixture.Parse(t, versionOne(t))
	for x, want := range map[string]struct {
		value *big.Rat
		exact bool
	}{
		`"1/3"`: {big.NewRat(1, 3), true}, `"1 / 010"`: {big.NewRat(1, 10), true}, `"0.25"`: {big.NewRat(1, 4), true},
		`1`: {big.NewRat(1, 1), true}, `0.25`: {big.NewRat(1, 4), false},
		`"1/0"`: {}, `"1e999999999"`: {}, `"half"`: {}, `null`: {},
	} {
		got, err := format.ReadPoint(t.Context(), source(`{"value": [{}], "point": [{"applicant": "1", "institute": "1", "x": `+x+`}]}`), m)
		if (err != nil) != (want.value == nil) || err == nil && (got.Rat(m.Find(1, 0)).Cmp(want.value) != 0 || got.Exact() != want.exact) {
			t.Errorf("%s: got %v, %v", x, got, err)
		}
	}
}

func TestMatchingErrors(t *testing.T) {
	m := fixture.Parse(t, versionOne(t))
	const pair = `{"applicant": "1", "institute": "1"}`
	for text, want := range map[string]string{
		pair + "," + pair:                         `entry number 2: "1" at "1" appears twice`,
		`{"applicant": "1", "institute": "east"}`: `do not both list each other`,
		`{"applicant": "2", "institute": "east"}`: `unknown applicant "2"`,
		`{"applicant": "1"}`:                      `key "institute" is missing`,
	} {
		if _, err := format.ReadMatching(t.Context(), source(`{"matching": [`+text+`]}`), m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

// FuzzReadMarket holds the scanner against encoding/json, and against the writer.
func FuzzReadMarket(f *testing.F) {
	f.Add(versionOne(f))
	f.Fuzz(func(t *testing.T, text string) {
		spec, err := format.ReadSpec(t.Context(), source(text))
		if err != nil {
			return
		}
		if strings.HasPrefix(text, `{"`) && !json.Valid([]byte(text)) {
			t.Fatal("accepted what is not JSON")
		}
		if _, err := market.New(spec, market.Options{Ties: market.TiesByLottery}); err != nil || len(text) > format.MaxNameLength/6 {
			return
		}
		again := fixture.Must(format.ReadSpec(t.Context(), source(written(t, spec))))(t)
		if diff := cmp.Diff(written(t, spec), written(t, again)); diff != "" {
			t.Fatal(diff)
		}
	})
}

func FuzzReadPairs(f *testing.F) {
	m := fixture.Parse(f, versionOne(f))
	f.Add(`{"matching": [{"applicant": "1", "institute": "1"}], "point": [{"applicant": "1", "institute": "west", "x": "1/3"}], "other": [true, {"a": null}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		mu, matchingErr := format.ReadMatching(t.Context(), source(text), m)
		x, pointErr := format.ReadPoint(t.Context(), source(text), m)
		if matchingErr == nil && m.Validate(mu) != nil || pointErr == nil && m.ValidatePoint(x) != nil {
			t.Fatalf("read %v and %v", mu, x)
		}
	})
}

func FuzzReadFormula(f *testing.F) {
	f.Add("a b c # one\n\nb,c,d\n")
	f.Fuzz(func(t *testing.T, text string) {
		if clauses, err := format.ReadFormula(source(text)); err == nil && len(clauses) < 20 {
			fixture.Must(market.New(fixture.Must(crossing.Formula(clauses).Reduce())(t), market.Options{}))(t)
		}
	})
}
