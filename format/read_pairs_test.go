package format_test

import (
	"errors"
	"math/big"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

// pointFile returns a point file that gives x to applicant "1" at institute "1".
func pointFile(x string) format.Source {
	return source(`{"value": [{}], "point": [{"applicant": "1", "institute": "1", "x": ` + x + `}]}`)
}

func TestPointsAreExactUnlessTheyHoldDecimalNumbers(t *testing.T) {
	m := fixture.Parse(t, versionOne(t))
	cases := map[string]struct {
		value *big.Rat
		exact bool
	}{
		`"1/3"`:     {big.NewRat(1, 3), true},
		`"1 / 010"`: {big.NewRat(1, 10), true},
		`"0.25"`:    {big.NewRat(1, 4), true},
		`1`:         {big.NewRat(1, 1), true},
		`0.25`:      {big.NewRat(1, 4), false},
	}
	for x, want := range cases {
		point := fixture.Must(format.ReadPoint(t.Context(), pointFile(x), m))(t)
		got := point.Rat(m.Find(1, 0))
		if got.Cmp(want.value) != 0 || point.Exact() != want.exact {
			t.Errorf("%s: got %v, exact %t; want %v, exact %t", x, got, point.Exact(), want.value, want.exact)
		}
	}
}

func TestPointErrors(t *testing.T) {
	m := fixture.Parse(t, versionOne(t))
	cases := map[string]string{
		`"1/0"`:         `x must be a number or a fraction`,
		`"1e999999999"`: `x must be a number or a fraction`,
		`"half"`:        `x must be a number or a fraction`,
		`null`:          `expected a number for "x"`,
		`1e200`:         `out of range`,
	}
	for x, want := range cases {
		_, err := format.ReadPoint(t.Context(), pointFile(x), m)
		checkError(t, err, want)
	}
}

func TestMatchingErrors(t *testing.T) {
	m := fixture.Parse(t, versionOne(t))
	const (
		pair     = `{"applicant": "1", "institute": "1"}`
		notAPair = `{"applicant": "1", "institute": "east"}`
		unknown  = `{"applicant": "2", "institute": "east"}`
	)
	cases := map[string]string{
		pair + "," + pair:        `entry number 2: "1" at "1" appears twice`,
		notAPair:                 `do not both list each other`,
		unknown:                  `unknown applicant "2"`,
		notAPair + "," + unknown: `unknown applicant "2"`,
		`{"applicant": "1"}`:     `key "institute" is missing`,
	}
	for entries, want := range cases {
		_, err := format.ReadMatching(t.Context(), source(`{"matching": [`+entries+`]}`), m)
		checkError(t, err, want)
	}
}

func TestSkippedValuesNestWithinALimit(t *testing.T) {
	deep := strings.Repeat("[", 200) + strings.Repeat("]", 200)
	src := source(`{"matching": [], "other": ` + deep + `}`)
	_, err := format.ReadMatching(t.Context(), src, fixture.Parse(t, versionOne(t)))
	checkError(t, err, "deeper than the limit of 100")
	if !errors.Is(err, failure.ErrLimit) {
		t.Errorf("%v does not match ErrLimit", err)
	}
}

// FuzzReadPairs checks that whatever the readers accept is valid for the market.
func FuzzReadPairs(f *testing.F) {
	m := fixture.Parse(f, versionOne(f))
	f.Add(`{"matching": [{"applicant": "1", "institute": "1"}],
		"point": [{"applicant": "1", "institute": "west", "x": "1/3"}],
		"other": [true, {"a": null}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		mu, err := format.ReadMatching(t.Context(), source(text), m)
		if err == nil && m.Validate(mu) != nil {
			t.Errorf("read the invalid matching %v", mu)
		}
		x, err := format.ReadPoint(t.Context(), source(text), m)
		if err == nil && m.ValidatePoint(x) != nil {
			t.Errorf("read the invalid point %v", x)
		}
	})
}
