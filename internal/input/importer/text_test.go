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

const graphMatching = "# two sides / @PartitionA / x (2), y ; / @End / @PartitionB / h (1, 2), / k ; / @End / " +
	"@PreferenceListsA / x: (h, k) ; / y : h; / @End / @PreferenceListsB / h: y, x ; / @End"

func TestOtherToolsFormats(t *testing.T) {
	for text, want := range map[string]string{
		"2 2 / 1 (1 2) / 2 2 / 1 3 1 / 2 1 2 1 / some remarks": "1: 1=2; 2: 2; | 1 0..3: 1; 2 0..1: 2 1;",
		"2 2 / 1: 2 1 / 2: 2 / 1: 1: 3: 1 / 2: 0: 1: (2 1)":    "1: 2 1; 2: 2; | 1 1..3: 1; 2 0..1: 2=1;",
		"2 1 / 1: 1 / 2: 1 / 1: 1: 2 1":                        "1: 1; 2: 1; | 1 0..1: 2 1;",
		"2 / 1: 1 2 / 2: 2 1 / 1: 2 1 / 2: 1 2":                "1: 1 2; 2: 2 1; | 1 0..1: 2 1; 2 0..1: 1 2;",
		"2 / 1 1 2 / 2 2 1 / 1 2 1 / 2 1 2":                    "1: 1 2; 2: 2 1; | 1 0..1: 2 1; 2 0..1: 1 2;",
		graphMatching:                                          "x: h=k; y: h; | h 1..2: y x; k 0..1:;",
		"2 1 / 1 1 / 2 1":                                      "f: the first line announces 3 agents, but only 2 lines follow",
		"1 1 / 1 (1 / 1 1 1":                                   "f: row 2, column 3: the bracket is not closed",
		"1 1 / 1 2 / 1 1 1":                                    `f: row 2, column 3: unknown institute "2"`,
		strings.Replace(graphMatching, "(2)", "(1, 2)", 1):     "only partition B",
		strings.TrimSuffix(graphMatching, "@End"):              "the section has no @End",
		"name,first,second / ana,north,south":                  "tables are imported with --applicant-prefs",
	} {
		spec, _, err := FromText(t.Context(), source("f", text, nil))
		if err == nil && summary(spec) != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %+v, %v; want %s", text, spec, err, want)
		}
	}
}

const twoPlaces = `{"version": 1, "applicants": [{"name": "=1+1", "prefs": ["A"]}, {"name": "007", "prefs": ["A", "B"]}],
	"institutes": [{"name": "A", "capacity": 1, "prefs": ["=1+1", "007"]}, {"name": "B", "capacity": 1, "prefs": ["007"]}]}`

func TestMatchingsEditedByHand(t *testing.T) {
	m := fixture.Parse(t, twoPlaces)
	want := fixture.Matching(t, m, "=1+1:A", "007:B")
	for _, text := range []string{
		"applicant,institute,rank / '=1+1,A,1 / 007,B,2", "Results / Assigned project;Program;Student / a;CS;=1+1 / B;EE;7 / ;;007",
		"Student,Allocation,Rank / =1+1,A,1 / 007,B,2", "=1+1,A / 007,B", "x.yaml: =1+1: A / 007: B",
		workbook(t, [][]any{{"applicant", "institute"}, {"=1+1", "A"}, {7, "B"}}, asItIs),
		"\ufeff" + `{"matching": [{"applicant": "007", "institute": "B"}, {"applicant": "=1+1", "institute": "A"}]}`,
	} {
		if got, err := ReadMatching(t.Context(), source("f", text, nil), sheet.Options{}, m); err != nil || !slices.Equal(got, want) {
			t.Errorf("%.80q: got %v, %v", text, got, err)
		}
	}
	if _, err := ReadMatching(t.Context(), source("f", "=1+1,B", nil), sheet.Options{}, m); !errors.As(err, new(*market.NotAPairError)) {
		t.Errorf("agents who do not list each other give %v", err)
	}
	if _, err := ReadMatching(t.Context(), source("f", "=1+2,Aa / 007,B", nil), sheet.Options{}, m); err == nil {
		t.Error("a misspelt first row passes for a title")
	}
}

func FuzzText(f *testing.F) {
	f.Add("2 2\n1: (2 1)\n2: 2\n1: 1: 3: 1\n2: 0: 1: 2 1")
	f.Add(graphMatching)
	f.Fuzz(func(t *testing.T, text string) {
		if spec, _, err := FromText(t.Context(), source("f", text, nil)); err == nil {
			checkSaved(t, spec)
		}
	})
}

func FuzzMatching(f *testing.F) {
	m := fixture.Parse(f, twoPlaces)
	f.Add("applicant,institute\n'=1+1,A\n007,")
	f.Add(workbook(f, [][]any{{"applicant", "institute"}, {7, "B"}}, asItIs))
	f.Fuzz(func(t *testing.T, text string) {
		if mu, err := ReadMatching(t.Context(), source("f", text, nil), sheet.Options{}, m); err == nil && m.Validate(mu) != nil {
			t.Fatalf("read %v", mu)
		}
	})
}
