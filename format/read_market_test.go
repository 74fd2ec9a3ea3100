package format_test

import (
	"context"
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func TestVersionOneOpensWhole(t *testing.T) {
	spec := readSpec(t, source(versionOne(t)))
	if diff := cmp.Diff(versionOne(t), written(t, spec)); diff != "" {
		t.Error(diff)
	}
	want := market.ApplicantSpec{
		Name:     `Zoë "Z"`,
		Capacity: 1,
		Prefs:    []market.Institute{0, 1, 2},
		Tied:     []bool{false, true, false},
	}
	if diff := cmp.Diff(want, spec.Applicants[0]); diff != "" {
		t.Error(diff)
	}
}

func TestListsFollowTheOrderOfDefinition(t *testing.T) {
	spec := readSpec(t, source(`{"version": 1,
		"applicants": [
			{"name": "ann", "prefs": ["west", "east"]},
			{"name": "bob", "prefs": ["north", ["south", "east"], "west"]}],
		"institutes": [
			{"name": "east", "capacity": 1}, {"name": "west", "capacity": 1},
			{"name": "north", "capacity": 1}, {"name": "south", "capacity": 1}]}`))
	want := []market.ApplicantSpec{
		{Name: "ann", Capacity: 1, Prefs: []market.Institute{1, 0}},
		{Name: "bob", Capacity: 1, Prefs: []market.Institute{2, 3, 0, 1}, Tied: []bool{false, false, true, false}},
	}
	if diff := cmp.Diff(want, spec.Applicants); diff != "" {
		t.Error(diff)
	}
}

func TestLargeFilesSurviveEveryBufferBoundary(t *testing.T) {
	params := generate.Params{Family: generate.Opposed, Applicants: 1500, Depth: 2, LowerBounds: 0.5, MaxWeight: 1000}
	spec := fixture.Must(generate.Spec(params))(t)
	for k := range spec.Applicants {
		spec.Applicants[k].Name += strings.Repeat("é\n", k%5)
	}
	ours := written(t, spec)

	// encoding/json puts the keys in another order, and escapes and spaces in its own way.
	var decoded any
	if err := json.Unmarshal([]byte(ours), &decoded); err != nil {
		t.Fatal(err)
	}
	theirs := string(fixture.Must(json.MarshalIndent(decoded, "", "\t"))(t))

	for _, text := range []string{ours, theirs} {
		got := readSpec(t, format.Source{Reader: iotest.HalfReader(strings.NewReader(text))})
		if written(t, got) != ours {
			t.Error("the market changed")
		}
	}
}

func TestEncodings(t *testing.T) {
	cases := map[string]struct {
		saved, declared encoding.Encoding
		warnings        int
	}{
		"UTF-8 with a mark":                     {saved: unicode.UTF8BOM},
		"UTF-16 with a mark":                    {saved: unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		"UTF-16 without":                        {saved: unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
		"Windows-1252, guessed":                 {saved: charmap.Windows1252, warnings: 1},
		"UTF-8, though a code page is declared": {saved: unicode.UTF8, declared: charmap.Windows1250},
		"Mac Roman, declared":                   {saved: charmap.Macintosh, declared: charmap.Macintosh},
	}
	for name, c := range cases {
		saved := fixture.Must(c.saved.NewEncoder().String(versionOne(t)))(t)
		warnings := 0
		src := source(saved)
		src.Encoding = c.declared
		src.Warn = func(string) { warnings++ }
		got := written(t, readSpec(t, src))
		if got != versionOne(t) || warnings != c.warnings {
			t.Errorf("%s: %d warnings, and\n%s", name, warnings, got)
		}
	}
}

// Each case makes one edit to a sound file.
func TestErrorsNameFileLocationAndCause(t *testing.T) {
	cases := []struct {
		from, to, want string
		isLimit        bool
	}{
		{
			from: `"version": 1`, to: `"version": 3`,
			want: `f:1:13: this csm reads versions 1 and 2 of the market file, not version 3`,
		},
		{
			from: `["west", "1"]`, to: `["wets", "1"]`,
			want: `f:4:42: applicant "1": unknown institute "wets" (the nearest known name is "west")`,
		},
		{
			from: `["west", "1"]`, to: `["west", 1]`,
			want: `f:4:50: applicant "1": expected a name in double quotes`,
		},
		{
			from: `["west", "1"]`, to: `["west", "west"]`,
			want: `f: applicant "1": prefs: institute "west" is listed twice`,
		},
		{
			from: `"capacity": 2, "prefs": ["w`, to: `"capacty": 2, "prefs": ["w`,
			want: `f:4:17: applicant "1": unknown key "capacty" (the nearest known name is "capacity")`,
		},
		{from: `"version": 1,`, to: ``, want: `key "version" is missing`},
		{from: `"min": 1, "max": 2`, to: `"max": 1, "max": 2`, want: `f:8:31: institute "1": key "max" appears twice`},
		{from: `"min": 1, "max": 2`, to: `"min": 3`, want: `f: institute "1": class "all": min 3 is above max 2`},
		{from: `"name": "east"`, to: `"name": "1"`, want: `institute "1" is defined twice`},
		{from: `1000000000`, to: `1.5`, want: `institute "east": capacity must be a whole number`},
		{from: `1000000000`, to: `007`, want: `institute "east": expected a number, found "007`},
		{from: `2.5e+30`, to: `9007199254740993`, want: `weight number 2: weight 9007199254740993 has more digits`},
		{from: `2.5e+30`, to: `1e999`, want: `out of range`},
		{from: `2.5e+30}]}`, to: `2.5e+30}]} x`, want: `expected the end of the file`},
		{from: `2.5e+30}]}`, to: `2.5e+30}`, want: `but the file ends`},
		{from: `2.5e+30}]}`, to: `2.5e+30, "cut off`, want: `the string has no closing quote`},
		{from: `"none"`, to: "\"n\xe9\"", want: `mixes UTF-8 with another encoding`},
		{from: `none`, to: strings.Repeat("n", format.MaxNameLength+1), want: `limit of 4096 bytes`, isLimit: true},
		{from: `2.5e+30`, to: strings.Repeat("1", format.MaxNameLength+1), want: `expected a number`, isLimit: true},
	}
	for _, c := range cases {
		text := strings.Replace(versionOne(t), c.from, c.to, 1)
		_, err := format.ReadMarket(t.Context(), source(text), market.Options{})
		checkError(t, err, c.want)
		if errors.Is(err, failure.ErrLimit) != c.isLimit {
			t.Errorf("%v: matching ErrLimit should be %t", err, c.isLimit)
		}
	}
}

func TestRoundedWeightsAreCountedInOneWarning(t *testing.T) {
	edits := strings.NewReplacer("-0.000001", "1e-999", "2.5e+30", "0.12345678901234567890")
	var warnings []string
	src := source(edits.Replace(versionOne(t)))
	src.Warn = func(message string) { warnings = append(warnings, message) }
	readSpec(t, src)
	want := []string{"f: rounded 2 weight(s) with more digits than a 64-bit float holds"}
	if diff := cmp.Diff(want, warnings); diff != "" {
		t.Error(diff)
	}
}

func TestReadingStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := format.ReadSpec(ctx, source(versionOne(t)))
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want %v", err, context.Canceled)
	}
}

// FuzzReadMarket holds the scanner against encoding/json, and against the writer.
func FuzzReadMarket(f *testing.F) {
	f.Add(versionOne(f))
	f.Add(`{"version": 1, "applicants": [{"name": "\u00e9", "prefs": null}], "institutes": []}`)
	f.Fuzz(func(t *testing.T, text string) {
		spec, err := format.ReadSpec(t.Context(), source(text))
		if err != nil {
			return
		}
		// A file that starts otherwise may be in an encoding that encoding/json does not read.
		if strings.HasPrefix(text, `{"`) && !json.Valid([]byte(text)) {
			t.Fatal("accepted what is not JSON")
		}

		// The writer takes only valid markets, and may need six bytes to escape one.
		_, err = market.New(spec, market.Options{Ties: market.TiesByLottery})
		if err != nil || len(text) > format.MaxNameLength/6 {
			return
		}
		first := written(t, spec)
		second := written(t, readSpec(t, source(first)))
		if diff := cmp.Diff(first, second); diff != "" {
			t.Fatal(diff)
		}
	})
}
