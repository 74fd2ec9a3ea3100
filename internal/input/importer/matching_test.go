package importer

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// awkwardNames is a market whose applicants a spreadsheet takes for a formula and a number.
const awkwardNames = `{
	"version": 1,
	"applicants": [{"name": "=1+1", "prefs": ["A"]}, {"name": "007", "prefs": ["A", "B"]}],
	"institutes": [
		{"name": "A", "capacity": 1, "prefs": ["=1+1", "007"]},
		{"name": "B", "capacity": 1, "prefs": ["007"]}
	]
}`

func matchingFrom(t *testing.T, text string, m *market.Market) (market.Matching, error) {
	return ReadMatching(t.Context(), source("f", text, nil), sheet.Options{}, m)
}

func TestMatchingsEditedByHand(t *testing.T) {
	m := fixture.Parse(t, awkwardNames)
	want := fixture.Matching(t, m, "=1+1:A", "007:B")
	for _, text := range []string{
		"applicant,institute,rank / '=1+1,A,1 / 007,B,2",
		"Results / Assigned project;Program;Student / a;CS;=1+1 / B;EE;7 / ;;007",
		"Student,Allocation,Rank / =1+1,A,1 / 007,B,2",
		"=1+1,A / 007,B",
		"x.yaml: =1+1: A / 007: B",
		workbook(t, [][]any{{"applicant", "institute"}, {"=1+1", "A"}, {7, "B"}}),
		"\ufeff" + `{"matching": [{"applicant": "007", "institute": "B"}, {"applicant": "=1+1", "institute": "A"}]}`,
	} {
		got, err := matchingFrom(t, text, m)
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%.80q: got %v, %v", text, got, err)
		}
	}
}

func TestAgentsWhoDoNotListEachOtherAreNotAPair(t *testing.T) {
	_, err := matchingFrom(t, "=1+1,B", fixture.Parse(t, awkwardNames))
	if !errors.As(err, new(*market.NotAPairError)) {
		t.Errorf("got %v", err)
	}
}

func TestFaultsInAMatching(t *testing.T) {
	m := fixture.Parse(t, awkwardNames)
	for _, test := range []struct{ text, want string }{
		// A misspelt first row must not pass for a title or a header.
		{"=1+2,Aa / 007,B", `unknown applicant "=1+2"`},
		{"007,B / 007,B", `"007" at "B" appears twice`},
		// A fault comes before the verdict that the first row is not a pair.
		{"=1+1,B / 007,Z", `unknown institute "Z"`},
	} {
		_, err := matchingFrom(t, test.text, m)
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s\n got: %v\nwant: %s", test.text, err, test.want)
		}
	}
}

func TestATableIsRefusedForNamesThatItCannotTellApart(t *testing.T) {
	m := fixture.Parse(t, strings.ReplaceAll(awkwardNames, "=1+1", "007 "))
	_, err := matchingFrom(t, "007,A", m)
	if err == nil || !strings.Contains(err.Error(), "use a JSON matching") {
		t.Errorf("got %v", err)
	}
}
