package constraints_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/input/constraints"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

const marketText = `{"version": 2,
 "applicants": [{"name": "zoé", "prefs": ["maths", "=art"]}, {"name": "1", "prefs": ["maths"]},
  {"name": "bo", "prefs": []}, {"name": "bo ", "prefs": []}],
 "institutes": [
  {"name": "maths", "capacity": 2, "prefs": ["zoé", "1"], "classes": [{"name": "pure", "members": ["1"], "max": 1}]},
  {"name": "=art", "capacity": 1, "prefs": ["zoé"]}],
 "groups": [{"name": "all", "institutes": ["maths", "=art"], "capacity": 2, "prefs": ["zoé", "1"]}]}`

// read returns the constraints of a file as JSON, and the warnings.
func read(t *testing.T, content string) (saved, warnings string, err error) {
	t.Helper()
	src := format.Source{Name: "f", Reader: strings.NewReader(content)}
	src.Warn = func(message string) { warnings += message + "\n" }
	got, err := constraints.Read(t.Context(), src, sheet.Options{}, fixture.Parse(t, marketText))
	if err != nil {
		return "", warnings, err
	}
	var text strings.Builder
	err = format.WriteConstraints(&text, got)
	return text.String(), warnings, err
}

func TestFormsAgree(t *testing.T) {
	const want = `{"version": 1, "constraints": [
  {"name": "a", "min": 1, "max": 2.5, "terms": [{"applicant": "zoé"}, {"institute": "=art", "coefficient": -1.125}]},
  {"name": "7", "max": 3, "terms": [{"applicant": "1", "coefficient": "applicant_rank"}]}]}
`
	book := excelize.NewFile()
	if err := book.SetCellValue("Sheet1", "A1", "notes"); err != nil {
		t.Fatal(err)
	}
	fixture.Must(book.NewSheet("Constraints"))(t)
	for start, row := range map[string][]any{
		"B2": {"name", "min", "max", "applicant", "institute", "coefficient"},
		"B3": {"a", 1, 2.5, "zoé"},
		"B4": {7, nil, 3, 1, nil, "applicant_rank"},
		"B5": {"a", nil, nil, nil, "=art", -1.125},
	} {
		if err := book.SetSheetRow("Constraints", start, &row); err != nil {
			t.Fatal(err)
		}
	}
	for form, content := range map[string]string{
		"JSON":     "\ufeff " + want,
		"workbook": fixture.Must(book.WriteToBuffer())(t).String(),
		"CSV": "name,min,max,applicant,institute,coefficient\n" +
			"a,1,2.5,zoé\n7,,3,1,,applicant_rank\na,1.0,2.5,,'=art,-1.125\n",
		"semicolons": "Our rules\nMAX;Name;Min;Coefficient;Institute;Applicant\n" +
			"2,5;a;;;;Zo\xe9\n3;7.0;n/a;Applicant rank;;1.0\n;a;1;-1,125;=art\n",
	} {
		got, _, err := read(t, content)
		if err != nil || got != want {
			t.Errorf("%s: got %s, with error %v", form, got, err)
		}
	}
}

func TestTerms(t *testing.T) {
	for content, want := range map[string]string{
		"name,min\na,2":                       `"min": 2, "terms": [{}]`,
		"name,min,top\na,1.500,2":             `"min": 1.5, "terms": [{"top": 2}]`,
		"name\tmin\tgroup\na\t1,500.0\tall":   `"min": 1500, "terms": [{"group": "all"}]`,
		"name,min,class,top\na,1,pure\na,,,1": `[{"class": "pure"}, {"top": 1}]`,
		"[draft]\nname,min\na,2":              `"min": 2, "terms": [{}]`,
		"name,min,,coefficient\na,1,,1\n\n,":  `[{"coefficient": 1}]`,
	} {
		got, _, err := read(t, content)
		if err != nil || !strings.Contains(got, want) {
			t.Errorf("%q: got %s, with error %v; want %s", content, got, err, want)
		}
	}
}

func TestGuessesAreTold(t *testing.T) {
	for content, want := range map[string]string{
		"Rules\nname,min\na,1":          "for a title",
		"name,min,institute\na,1,Maths": `"Maths" as the institute "maths"`,
		"name,min\na,1\nA,1":            "count as two constraints",
		"name,min\na,1\nTotal,1":        `took row 3 ("Total") for a constraint`,
		"name,min":                      "no constraints",
	} {
		_, warnings, err := read(t, content)
		if err != nil || !strings.Contains(warnings, want) {
			t.Errorf("got warnings %q and error %v, want %s", warnings, err, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, test := range []struct{ content, want string }{
		{"", "a table under a header"},
		{"name,min,kind\na,1,pure", `row 1, column 3: unknown column "kind"`},
		{"name,min,MIN", `row 1, column 3: column "MIN" appears twice`},
		{"min,max\n1,2", `no column "name"`},
		{"name,min\na,1\n,2", "row 3, column 1: the name is missing"},
		{"name,min\na,1,5", `row 2, column 3: "5" stands under no heading`},
		{"name,min\na,\"1,500\"", `row 2, column 2: constraint "a": min: in "1,500" the mark could be`},
		{"name;min\n2.1;1.500", "write 1500 or 1.5000"},
		{"name,min\na,50%", "is a share"},
		{"name,min\na,9007199254740993", "more digits"},
		{"name,min,top\na,1,1\na,2,2", `row 3, column 2: constraint "a": min is 2 here, but 1`},
		{"name,min,top\na,1\na,,2", `row 2, column 1: constraint "a": this row has no term`},
		{"name,min,max,top\nx,3,,1\nx,,4,1", `row 3, column 1: constraint "x": this row has the same term as row 2`},
		{"name,min,top,coefficient\nx,3,1,2\ny,3,1,2\nx,,1,2.0", `row 4, column 1: constraint "x": this row has the same`},
		{"name,min,top,coefficient\nx,3,1,\nx,,1,1", "put the min and the max in one row"},
		{` [ {"name": "x"}]`, `write {"constraints": [...]}`},
		{"[]", `write {"constraints": [...]}`},
		{"name,min,top\na,1,0", "top must be a whole number"},
		{"name,min,max\na,2,1", "min 2 is above max 1"},
		{"name,top\na,1", "needs a min"},
		{"name,min,institute\na,1,none", `unknown institute "none"`},
		{"name,min,institute\na,1,all", `its column is "group"`},
		{"name,min,applicant\na,1,bo", "a table cannot tell"},
		{"name,min,institute,class\na,1,=art,pure", `column 4: constraint "a": institute "=art" has no class`},
		{"name,min,coefficient\na,1,weight", `column 3: constraint "a": its coefficient is the weight`},
		{"name,min,coefficient\na,1,rank", "unknown coefficient"},
	} {
		_, _, err := read(t, test.content)
		if !errors.As(err, new(*format.Error)) || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%q: got %v, want a *format.Error with %s", test.content, err, test.want)
		}
	}
}
