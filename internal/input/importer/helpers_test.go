package importer

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// files are the texts of the tables, as source takes them. An empty one is not
// given, except that seats then has the institutes A, B and Cé, unless it says "none".
type files struct {
	prefs      string // the applicants'
	ranking    string // the institutes' preferences
	seats      string
	attributes string
	quotas     string
	weights    string
	groups     string // their capacities
	groupPrefs string
	forbidden  string
	Options
}

// source makes a file of a text, in which " / " ends a line. A first word such as "x.yaml:" renames the file.
func source(name, text string, warn func(string)) format.Source {
	first, rest, found := strings.Cut(text, ": ")
	if found && strings.HasPrefix(first, "x.") {
		name = first
		text = rest
	}
	isWorkbook := strings.HasPrefix(text, "PK")
	if !isWorkbook {
		text = strings.ReplaceAll(text, " / ", "\n")
	}
	return format.Source{Name: name, Reader: strings.NewReader(text), Warn: warn}
}

// tables reads the files, and stops at the first that is not a table.
func (f files) tables(t testing.TB) (Tables, error) {
	if f.seats == "" {
		f.seats = "A,1 / B,2 / Cé,1"
	}
	var tables Tables
	for _, file := range []struct {
		name, text string
		table      **sheet.Sheet
	}{
		{name: "prefs", text: f.prefs, table: &tables.ApplicantPrefs},
		{name: "ranking", text: f.ranking, table: &tables.InstitutePrefs},
		{name: "seats", text: f.seats, table: &tables.Capacities},
		{name: "attributes", text: f.attributes, table: &tables.Attributes},
		{name: "quotas", text: f.quotas, table: &tables.Quotas},
		{name: "weights", text: f.weights, table: &tables.Weights},
		{name: "groups", text: f.groups, table: &tables.GroupCapacities},
		{name: "groupPrefs", text: f.groupPrefs, table: &tables.GroupPrefs},
		{name: "forbidden", text: f.forbidden, table: &tables.Forbidden},
	} {
		if file.text == "" || file.text == "none" {
			continue
		}
		opts := sheet.Options{Percents: file.name == "quotas"}
		s, err := sheet.Read(t.Context(), source(file.name, file.text, f.Warn), opts)
		if err != nil {
			return Tables{}, err
		}
		*file.table = s
	}
	return tables, nil
}

// run imports the files, and returns the warnings one to a line.
func (f files) run(t testing.TB) (spec *market.Spec, warnings string, err error) {
	f.Warn = func(message string) { warnings += message + "\n" }
	tables, err := f.tables(t)
	if err != nil {
		return nil, warnings, err
	}
	spec, _, err = FromTables(t.Context(), tables, f.Options)
	return spec, warnings, err
}

// mustImport imports files that are meant to have no fault.
func (f files) mustImport(t testing.TB) *market.Spec {
	t.Helper()
	spec, _, err := f.run(t)
	if err != nil {
		t.Fatal(err)
	}
	return spec
}

// expect checks that the import succeeds, and that each of wants is in the
// market's summary or in the warnings. A "^" matches the start of the summary.
func (f files) expect(t *testing.T, wants ...string) {
	t.Helper()
	spec, warnings, err := f.run(t)
	if err != nil {
		t.Errorf("%s\nfailed: %v", f.describe(), err)
		return
	}
	f.checkContains(t, "^"+summary(spec)+"\n"+warnings, wants)
}

// expectFault checks that the import fails, and that each of wants is in the error. A "^" matches its start.
func (f files) expectFault(t *testing.T, wants ...string) {
	t.Helper()
	spec, _, err := f.run(t)
	if err == nil {
		t.Errorf("%s\nwas imported as: %s", f.describe(), summary(spec))
		return
	}
	f.checkContains(t, "^"+err.Error(), wants)
}

func (f files) checkContains(t *testing.T, got string, wants []string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(got, want) {
			t.Errorf("%s\n got: %s\nwant: %s", f.describe(), got, want)
		}
	}
}

func (f files) describe() string {
	return fmt.Sprintf("%.200q %.100q %.100q %.100q", f.prefs, f.ranking, f.seats, f.quotas)
}

// summary writes a market as "ana: A B=C; | A 0..1: ana; [class 0..1: ana] | ana@A 2.5".
// A group follows the institutes, as "{name 0..2 A B: ana}".
func summary(spec *market.Spec) string {
	applicant := func(a market.Applicant) string { return spec.Applicants[a].Name }
	institute := func(i market.Institute) string { return spec.Institutes[i].Name }
	var text strings.Builder
	for _, a := range spec.Applicants {
		fmt.Fprintf(&text, "%s:%s; ", a.Name, listText(a.Prefs, a.Tied, institute))
	}
	text.WriteString("|")
	for _, i := range spec.Institutes {
		fmt.Fprintf(&text, " %s %d..%d:%s;", i.Name, i.Min, i.Capacity, listText(i.Prefs, i.Tied, applicant))
		for _, c := range i.Classes {
			fmt.Fprintf(&text, " [%s %d..%d:%s]", c.Name, c.Min, c.Max, listText(c.Members, nil, applicant))
		}
	}
	for _, g := range spec.Groups {
		fmt.Fprintf(&text, " {%s %d..%d%s:%s}",
			g.Name, g.Min, g.Capacity, listText(g.Institutes, nil, institute), listText(g.Prefs, g.Tied, applicant))
	}
	for _, w := range spec.Weights {
		fmt.Fprintf(&text, " | %s@%s %g", applicant(w.Applicant), institute(w.Institute), w.Weight)
	}
	return text.String()
}

// listText writes a list as " A B=C".
func listText[T ~int32](prefs []T, tied []bool, name func(T) string) string {
	var text strings.Builder
	for k, agent := range prefs {
		if k < len(tied) && tied[k] {
			text.WriteString("=")
		} else {
			text.WriteString(" ")
		}
		text.WriteString(name(agent))
	}
	return text.String()
}

// workbook returns the content of a workbook whose sheet "Sheet1" has some rows, after any edits.
func workbook(t testing.TB, rows [][]any, edits ...func(book *excelize.File) error) string {
	t.Helper()
	book := excelize.NewFile()
	for k, row := range rows {
		if err := book.SetSheetRow("Sheet1", fmt.Sprint("A", k+1), &row); err != nil {
			t.Fatal(err)
		}
	}
	for _, edit := range edits {
		if err := edit(book); err != nil {
			t.Fatal(err)
		}
	}
	return fixture.Must(book.WriteToBuffer())(t).String()
}

// checkSaved checks that what was imported can be saved, and opens again.
func checkSaved(t *testing.T, spec *market.Spec) {
	t.Helper()
	var file bytes.Buffer
	if err := format.WriteSpec(&file, spec); err != nil {
		t.Fatal(err)
	}
	if _, err := format.ReadMarket(t.Context(), format.Source{Reader: &file}, market.Options{}); err != nil {
		t.Fatal(err)
	}
}

// given returns the assignments of a role's flag, once for each value.
func given(role Role, values ...string) []Assignment {
	var all []Assignment
	for _, value := range values {
		all = append(all, ParseAssignment(role, value))
	}
	return all
}
