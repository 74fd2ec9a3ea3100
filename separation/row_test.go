package separation_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// labAndHome has a class with max 1 at an institute with two seats.
const labAndHome = `{"version": 1,
	"applicants": [
		{"name": "ana", "prefs": ["home", "lab"]},
		{"name": "bo", "prefs": ["lab"]},
		{"name": "cy", "prefs": ["lab"]}],
	"institutes": [
		{"name": "home", "capacity": 1, "prefs": ["ana"]},
		{"name": "lab", "capacity": 2, "prefs": ["ana", "bo", "cy"],
			"classes": [{"name": "theory", "max": 1, "members": ["ana", "bo"]}]}]}`

// The pairs of labAndHome.
const (
	anaHome market.Pair = iota
	anaLab
	boLab
	cyLab
)

func TestEachKindIsWrittenOutAsWorkedByHand(t *testing.T) {
	m := fixture.Parse(t, labAndHome)
	theory := m.Class(anaLab)
	lab := m.Class(cyLab)
	row := func(kind separation.Kind, c market.Class, pairs ...market.Pair) separation.Row {
		return separation.Row{Kind: kind, Class: c, Pairs: pairs}
	}
	for _, test := range []struct {
		row  separation.Row
		want string
	}{
		{row(separation.Applicant, market.NoClass, anaHome, anaLab), "x(ana,home) + x(ana,lab) <= 1"},
		{row(separation.Class, lab, anaLab, boLab, cyLab), "x(ana,lab) + x(bo,lab) + x(cy,lab) <= 2"},
		{row(separation.Comb, lab, anaLab, cyLab), "x(ana,home) + x(ana,lab) + x(cy,lab) >= 2"},
		{row(separation.Tuple, theory, anaLab), "x(ana,home) >= x(bo,lab)"},
		{separation.OfPair(separation.Floor, boLab), "x(bo,lab) >= 0"},
		{separation.OfPair(separation.Ceiling, boLab), "x(bo,lab) <= 1"},
		{separation.OfPair(separation.Pairwise, boLab), "x(ana,lab) + x(bo,lab) >= 1"},
		{separation.OfPair(separation.Pairwise, cyLab), "0.5 x(ana,lab) + 0.5 x(bo,lab) + x(cy,lab) >= 1"},
	} {
		got := test.row.Format(m)
		if got != test.want {
			t.Errorf("%s row: got %q, want %q", test.row.Kind, got, test.want)
		}
	}
}

func TestAnUnknownKindStatesNothing(t *testing.T) {
	m := fixture.Parse(t, labAndHome)
	buffer := []separation.Term{{Pair: cyLab, Coef: 3}}
	for _, row := range []separation.Row{{}, separation.OfPair("combs", anaLab)} {
		terms, bound := row.Inequality(m, buffer)
		if !slices.Equal(terms, buffer) || bound != 0 {
			t.Errorf("kind %q: got %v >= %g, want the buffer as it was and 0", row.Kind, terms, bound)
		}
		text := row.Format(m)
		if !strings.Contains(text, "unknown kind") {
			t.Errorf("kind %q is written as %q", row.Kind, text)
		}
	}
}

func TestBrokenQuotasKeepsTheWorstOfEachKind(t *testing.T) {
	m := fixture.Parse(t, `{"version": 1,
		"applicants": [
			{"name": "ana", "prefs": ["lab"]},
			{"name": "bo", "prefs": ["lab"]},
			{"name": "cy", "prefs": ["lab"]},
			{"name": "dee", "prefs": ["lab"]},
			{"name": "eve", "capacity": 2, "prefs": ["lab"]}],
		"institutes": [{"name": "lab", "capacity": 5, "prefs": ["ana", "bo", "cy", "dee", "eve"]}]}`)
	x := market.NoisyPoint([]float64{1.1, 1.2, -0.1, -0.2, 1.5})
	got := formatAll(m, separation.BrokenQuotas(m, x))
	want := []string{"x(ana,lab) <= 1", "x(bo,lab) <= 1", "x(dee,lab) >= 0", "x(eve,lab) <= 1"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
