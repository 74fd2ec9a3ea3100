package tables_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/tables"
)

func TestEachTableHasItsOwnLayout(t *testing.T) {
	choices := table("choices", "x,A,B\ny,B,A\n")
	choices.HeaderRow = tables.NoHeader
	choices.Columns.Choices = "@3,@2"
	rankings := table("rankings", ",A,B\nx,1,9\ny,2,5\n")
	rankings.Cells = "scores"
	in := tables.Inputs{ApplicantPrefs: choices, InstitutePrefs: rankings, Capacities: table("seats", "A\nB\n")}
	spec, _, err := tables.Import(t.Context(), in, tables.Options{Capacity: "3"})
	if err != nil {
		t.Fatal(err)
	}
	if got := spec.Applicants[0].Prefs; !slices.Equal(got, []market.Institute{1, 0}) {
		t.Errorf("x lists %v, want B and then A", got)
	}
	if a := spec.Institutes[0]; !slices.Equal(a.Prefs, []market.Applicant{1, 0}) || a.Capacity != 3 {
		t.Errorf("got %+v, want y before x and 3 seats", a)
	}
}

func TestWhatCannotBeMeantIsRefused(t *testing.T) {
	const matrix = ",A,B\nx,1,2\n"
	for want, change := range map[string]func(in *tables.Inputs){
		"needs --applicant-prefs":          func(in *tables.Inputs) { in.ApplicantPrefs = nil },
		"choices: the table has no Reader": func(in *tables.Inputs) { in.ApplicantPrefs.Reader = nil },
		`Cells is "rank"`:                  func(in *tables.Inputs) { in.ApplicantPrefs.Cells = "rank" },
		"rankings: this is a matrix":       func(in *tables.Inputs) { in.InstitutePrefs = table("rankings", matrix) },
		"takes no layout": func(in *tables.Inputs) {
			in.Quotas = table("quotas", "")
			in.Quotas.HeaderRow = 2
		},
		"no table has that heading": func(in *tables.Inputs) { in.Capacities.Columns.Min = "least" },
	} {
		in := tables.Inputs{ApplicantPrefs: table("choices", matrix), Capacities: table("seats", "A,1\nB,1\n")}
		in.ApplicantPrefs.Cells = "ranks"
		change(&in)
		_, _, err := tables.Import(t.Context(), in, tables.Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestRowsAndPairsTakeALayoutToo(t *testing.T) {
	choices := table("choices", "x,Total\nA,B\nB,A\n")
	choices.Transpose = true
	choices.KeepRows = []int{2}
	forbidden := table("forbidden", "Who,Old,New\nx,B,A\n")
	forbidden.Columns.Institute = "New"
	in := tables.Inputs{ApplicantPrefs: choices, Capacities: table("seats", "A,1\nB,1\n"), Forbidden: forbidden}
	spec, _, err := tables.Import(t.Context(), in, tables.Options{})
	if err != nil {
		t.Fatal(err)
	}
	if len(spec.Applicants) != 2 || !slices.Equal(spec.Applicants[0].Prefs, []market.Institute{1}) {
		t.Errorf("got %+v, want two applicants, of whom x lists only B", spec.Applicants)
	}
}

func TestTablesMayShareAReader(t *testing.T) {
	form := table("form", "Name,Score,Choice 1\nx,3,A\ny,7,A\n")
	in := tables.Inputs{ApplicantPrefs: form, Attributes: form, Capacities: table("seats", "A,1\n")}
	spec, _, err := tables.Import(t.Context(), in, tables.Options{Priority: "Score"})
	if err != nil {
		t.Fatal(err)
	}
	if got := spec.Institutes[0].Prefs; !slices.Equal(got, []market.Applicant{1, 0}) {
		t.Errorf("A lists %v, want y and then x", got)
	}
}
