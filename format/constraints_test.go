package format_test

import (
	"errors"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/side"
)

const constrainedMarket = `{"version": 2,
 "applicants": [{"name": "ana", "prefs": ["graphs", "proofs"]}, {"name": "bo", "prefs": ["graphs"]}],
 "institutes": [
  {"name": "graphs", "capacity": 2, "prefs": ["ana", "bo"],
   "classes": [{"name": "theory", "members": ["ana"], "max": 1}]},
  {"name": "proofs", "capacity": 1, "prefs": ["ana"]}],
 "groups": [{"name": "computing", "institutes": ["graphs", "proofs"], "capacity": 2, "prefs": ["ana", "bo"]}]}`

func pointerTo(v float64) *float64 { return &v }

// savedConstraints is a file of version 1. It must open for good, so never edit it.
func savedConstraints(t testing.TB) string {
	t.Helper()
	return string(fixture.Must(os.ReadFile("testdata/constraints-1.json"))(t))
}

func TestSavedConstraints(t *testing.T) {
	want := []side.Constraint{
		{
			Name: "theorists", Min: pointerTo(1), Max: pointerTo(2),
			Terms: []side.Term{{Institute: "graphs", Class: "theory"}},
		},
		{Name: "first choices", Min: pointerTo(1), Terms: []side.Term{{Group: "computing", Top: 1}}},
		{
			Name: `not "ana"`, Max: pointerTo(0),
			Terms: []side.Term{{Applicant: "ana"}, {Applicant: "bo", Coefficient: pointerTo(-0.5)}},
		},
		{Name: "ranks", Max: pointerTo(14.5), Terms: []side.Term{{Of: side.ApplicantRank}, {}}},
	}
	m := fixture.Parse(t, constrainedMarket)
	got := fixture.Must(format.ReadConstraints(t.Context(), source(savedConstraints(t)), m))(t)
	if !reflect.DeepEqual(got, want) {
		t.Errorf("read %+v, want %+v", got, want)
	}
	var text strings.Builder
	if err := format.WriteConstraints(&text, want); err != nil || text.String() != savedConstraints(t) {
		t.Errorf("wrote %s, with error %v", &text, err)
	}
}

func TestConstraintErrors(t *testing.T) {
	m := fixture.Parse(t, constrainedMarket)
	list := func(text string) string { return "{\"constraints\": [\n" + text + "]}" }
	term := func(text string) string { return list("{\"name\": \"c\", \"min\": 1, \"terms\": [{},\n" + text + "]}") }
	const valid = `{"name": "c", "min": 1, "terms": [{}]}`
	for _, test := range []struct{ text, want string }{
		{`{}`, `key "constraints" is missing`},
		{`{"version": 2}`, `f:1:13: this csm reads version 1`},
		{"[" + valid + "]", `f:1:1: this is a bare list`},
		{list(`{"name": "c", "top": 1}`), `constraint "c": key "top" belongs in a term`},
		{list("") + "x", `expected the end of the file`},
		{list(`{"mn": 1}`), `f:2:2: constraint number 1: unknown key "mn"`},
		{list(`{"name": "c", "min": 1, "min": 1}`), `constraint "c": key "min" appears twice`},
		{list(`{"name": "", "min": 1, "terms": [{}]}`), `f:2:1: constraint number 1: it has no name`},
		{list(`{"name": "c", "terms": [{}]}`), `f:2:1: constraint "c": it needs a min`},
		{list(`{"name": "c", "max": 9007199254740993}`), `would become 9007199254740992`},
		{list(`{"name": "c", "max": 1e999}`), `max 1e999 is out of range`},
		{list(valid + ",\n" + valid), `f:3:1: constraint "c": it is defined twice`},
		{term(`{"top": 0}`), `f:3:9: constraint "c", term 2: top must be a whole number from 1`},
		{term(`{"top": 1.5}`), `not 1.5`},
		{term(`{"class": ""}`), `f:3:11: constraint "c", term 2: "class" is empty`},
		{term(`{"coefficient": ""}`), `"coefficient" is empty`},
		{term(`{"coefficient": null}`), `expected a number`},
		{term(`{"coefficient": "rank"}`), `unknown coefficient "rank"`},
		{term(` {"group": "art"}`), `f:3:2: constraint "c", term 2: unknown group "art"`},
	} {
		_, err := format.ReadConstraints(t.Context(), source(test.text), m)
		checkError(t, err, test.want)
	}
}

func TestConstraintsWarnOfRounding(t *testing.T) {
	src := source(`{"constraints": [{"name": "c", "min": 1e-999, "max": 0.10000000000000000001, "terms": [{}]}]}`)
	var warning string
	src.Warn = func(message string) { warning += message }
	got := fixture.Must(format.ReadConstraints(t.Context(), src, fixture.Parse(t, constrainedMarket)))(t)
	if *got[0].Max != 0.1 || !strings.Contains(warning, "rounded 2 number(s)") {
		t.Errorf("max %g, warning %q", *got[0].Max, warning)
	}
}

func TestUnwritableConstraints(t *testing.T) {
	for k, c := range []side.Constraint{
		{Min: pointerTo(math.NaN())},
		{Terms: []side.Term{{Coefficient: pointerTo(math.Inf(1))}}},
		{Terms: []side.Term{{Coefficient: pointerTo(1), Of: side.Weight}}},
		{Name: strings.Repeat("x", format.MaxNameLength+1)},
	} {
		var text strings.Builder
		if err := format.WriteConstraints(&text, []side.Constraint{c}); err == nil || text.Len() > 0 {
			t.Errorf("case %d: wrote %q, with error %v", k, &text, err)
		}
	}
}

func FuzzReadConstraints(f *testing.F) {
	m := fixture.Parse(f, constrainedMarket)
	f.Add(savedConstraints(f))
	f.Add(`{"constraints": [{"terms": [{"top": 2e0}], "max": -1e-7, "name": "\u00e9{"}]}`)
	f.Fuzz(func(t *testing.T, text string) {
		first, err := format.ReadConstraints(t.Context(), source(text), m)
		if err != nil {
			checkError(t, err, "f")
			return
		}
		var saved strings.Builder
		err = format.WriteConstraints(&saved, first)
		if errors.Is(err, failure.ErrLimit) {
			t.Skip("a name grew beyond the limit on its way to UTF-8")
		}
		if err != nil {
			t.Fatal(err)
		}
		second := fixture.Must(format.ReadConstraints(t.Context(), source(saved.String()), m))(t)
		if !reflect.DeepEqual(first, second) {
			t.Errorf("%+v came back as %+v", first, second)
		}
	})
}
