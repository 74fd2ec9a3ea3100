package importer

import (
	"bytes"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// files are the texts of the tables. In them " / " ends a line, and a first word such as "x.yaml:" names the file.
type files struct {
	prefs, ranking, seats, attributes, quotas, weights string
	Options
}

func source(name, text string, warn func(string)) format.Source {
	if own, rest, found := strings.Cut(text, ": "); found && strings.HasPrefix(own, "x.") {
		name, text = own, rest
	}
	if !strings.HasPrefix(text, "PK") {
		text = strings.ReplaceAll(text, " / ", "\n")
	}
	return format.Source{Name: name, Reader: strings.NewReader(text), Warn: warn}
}

func (f files) run(t testing.TB) (spec *market.Spec, warnings string, err error) {
	f.Warn = func(message string) { warnings += message + "\n" }
	read := func(name, text string) (s *sheet.Sheet) {
		if text != "" && err == nil {
			s, err = sheet.Read(t.Context(), source(name, text, f.Warn), sheet.Options{Percents: name == "quotas"})
		}
		return s
	}
	if f.seats == "" {
		f.seats = "A,1 / B,2 / Cé,1"
	}
	tables := Tables{read("prefs", f.prefs), read("ranking", f.ranking), read("seats", f.seats), read("attributes", f.attributes), read("quotas", f.quotas), read("weights", f.weights)}
	if err == nil {
		spec, _, err = FromTables(t.Context(), tables, f.Options)
	}
	return spec, warnings, err
}

func list[T ~int32](prefs []T, tied []bool, name func(T) string) (text string) {
	for k, agent := range prefs {
		text += map[bool]string{false: " ", true: "="}[k < len(tied) && tied[k]] + name(agent)
	}
	return text
}

// summary writes a market as "ana: A B=C; | A 0..1: ana; [class 0..1: ana] | ana@A 2.5".
func summary(spec *market.Spec) (text string) {
	applicant := func(a market.Applicant) string { return spec.Applicants[a].Name }
	institute := func(i market.Institute) string { return spec.Institutes[i].Name }
	for _, a := range spec.Applicants {
		text += a.Name + ":" + list(a.Prefs, a.Tied, institute) + "; "
	}
	text += "|"
	for _, i := range spec.Institutes {
		text += fmt.Sprintf(" %s %d..%d:%s;", i.Name, i.Min, i.Capacity, list(i.Prefs, i.Tied, applicant))
		for _, c := range i.Classes {
			text += fmt.Sprintf(" [%s %d..%d:%s]", c.Name, c.Min, c.Max, list(c.Members, nil, applicant))
		}
	}
	for _, w := range spec.Weights {
		text += fmt.Sprintf(" | %s@%s %g", applicant(w.Applicant), institute(w.Institute), w.Weight)
	}
	return text
}

// expect checks that the market's summary and the warnings, or else the error, contain each of wants.
func (f files) expect(t *testing.T, wants ...string) {
	t.Helper()
	spec, got, err := f.run(t)
	if err != nil {
		got = "error: " + err.Error()
	} else {
		got = "^" + summary(spec) + "\n" + got
	}
	for _, want := range wants {
		if !strings.Contains(got, want) {
			t.Errorf("%.200q %.100q %.100q %q\n got: %s\nwant: %s", f.prefs, f.ranking, f.seats, f.quotas, got, want)
		}
	}
}

func workbook(t testing.TB, rows [][]any, then func(book *excelize.File) error) string {
	book := excelize.NewFile()
	for k, row := range rows {
		fixture.Must(0, book.SetSheetRow("Sheet1", fmt.Sprint("A", k+1), &row))(t)
	}
	var file bytes.Buffer
	fixture.Must(0, then(book))(t)
	return fixture.Must(&file, book.Write(&file))(t).String()
}

func asItIs(*excelize.File) error { return nil }

func TestEveryWayToSaveListsGivesTheSameMarket(t *testing.T) {
	const clean = "Name,Choice 1,Choice 2,Choice 3\r\nana,B,A,Cé\r\nbo,Cé,B,\r\n"
	for _, prefs := range []string{
		clean, "\ufeff" + clean, "sep=,\n" + clean, "Wishes for 2026\n\n" + clean + ",,,\n", strings.ReplaceAll(clean, "\r\n", "\r"),
		strings.ReplaceAll(clean, ",", ";"), strings.ReplaceAll(clean, ",", "\t"), strings.ReplaceAll(clean, ",", " , "),
		strings.ReplaceAll(clean, "é", "e\u0301"), strings.ToUpper(clean[:32]) + clean[32:],
		fixture.Must(charmap.Windows1252.NewEncoder().String(clean))(t),
		fixture.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean))(t),
		"ana,B,A,Cé / bo,Cé,B", `"ana" , "B" ,"A",Cé / bo,Cé,"B" `, ",ana,B,A,Cé / ,bo,Cé,B", "ana,b,,A,Cé,N/A / bo,,Cé,B,-",
		"Allocation 2026 / ana,B,A,Cé / bo,Cé,B", "ana,B;A;Cé; / bo,Cé;B", `ana,"B, A, Cé" / bo,Cé,B`,
		"Timestamp,Email,Name,1st,2nd,3rd,Comments / 9:01,a@x,ana,B,A,Cé,\"Hi, / there\" / 9:02,b@x,bo,Cé,B,,",
		"Choice 2,Choice 1,Choice 3,Name / A,B,Cé,ana / B,Cé,,bo",
		"Student,1st choice (3 points),2nd choice (2 points),3rd choice (1 point) / ana,B,A,Cé / bo,Cé,B",
		"Student,Program,Preferred project,Second choice,Third choice (different from first) / ana,CS,B,A,Cé / bo,EE,Cé,B",
		"applicant,institute,rank / ana,A,2nd / ana,B,1st / bo,B,2.0 / ana,Cé,3 / bo,Cé,1",
		"Score;Project;Student / 0,5;A;ana / 1,5;B;ana / 0,25;Cé;ana / 0;A;bo / 2;B;bo / 3;Cé;bo",
		"Name,School,Topic,Rank / ana,X,B,1 / ana,X,A,2 / ana,X,Cé,3 / bo,Y,Cé,1 / bo,Y,B,2",
		"Student,Project,Rank of student,Rank of project / ana,B,3,1 / ana,A,2,2 / ana,Cé,1,3 / bo,Cé,2,1 / bo,B,1,2",
		"x.yaml: ana: [B, A, Cé] / bo: /   - Cé /   - B", `x.json: {"ana": ["B", "A", "C\u00e9"], "bo": ["Cé", "B"]}`,
		`x.json: [{"prefs": ["B", "A", "Cé"], "name": "ana"}, {"name": "bo", "prefs": ["Cé", "B"]}]`,
		workbook(t, [][]any{{"Wishes"}, {}, {"Name", "Choice 1", "Choice 2", "Choice 3"}, {"ana", "B", "A", "Cé"}, {"bo", "Cé", "B"}},
			func(book *excelize.File) error { return book.MergeCell("Sheet1", "A1", "D1") }),
	} {
		files{prefs: prefs}.expect(t, "^ana: B A Cé; bo: Cé B; |")
	}
}

func TestEveryWayToSaveAMatrixGivesTheSameMarket(t *testing.T) {
	for prefs, cells := range map[string]Cells{
		",A,B,Cé / ana,1,2,1 / bo,,1,":                                             Ranks,
		"Scores / Student;A;B;Cé / ana;1,5;0,5;1,5 / bo;0;3;0,0 / Total;1;3;1":     Scores,
		"Project,ana,bo / A,1st, / B,2nd,1st / Cé,1st,":                            Ranks,
		"A,B,Cé,Student,Comments / 90%,1e-3,0.9,ana,fine / ,7,,bo,":                Scores,
		"Timestamp,Name,Rank [A],Rank [B],Rank [Cé] / 9:01,ana,1,2,1 / 9:02,bo,,1": Ranks,
		"x.yaml: ana: {A: 1, B: 2, Cé: 1} / bo: {B: 1}":                            Ranks,
		"x.yaml: ana: [[A, Cé], B] / bo: B":                                        "",
		workbook(t, [][]any{{nil, "A", "B", "Cé"}, {"ana", 0.123456789012, 0.123456789011, 0.123456789012}, {"bo", 0, 1, 0}}, asItIs): Scores,
	} {
		files{prefs: prefs, Options: Options{Cells: cells}}.expect(t, "^ana: A=Cé B; bo: B; |")
	}
}

func TestNamesThatAreNumbers(t *testing.T) {
	const seats = "1,1 / 2,1 / 3,1"
	files{prefs: "1,2,1 / 2,3.0,1,2 / 3.0,1", ranking: "1,3,1,2 / 2,2,1 / 3,2", seats: seats}.expect(t, "^1: 2 1; 2: 3 1 2; 3: 1; | 1 0..1: 3 1 2;")
	files{prefs: "id,choice1,choice2 / 1,2,1 / 2,3,1", seats: seats}.expect(t, "^1: 2 1; 2: 3 1; |")
	files{prefs: "s1,2,3,1 / s2,3,1,2", seats: seats}.expect(t, "^s1: 2 3 1; s2: 3 1 2; |")
	files{prefs: "student,1,2,3 / s1,2,3,1", seats: seats, Options: Options{Cells: Ranks}}.expect(t, "^s1: 3 1 2; |")
	files{prefs: "student,1,2,3 / s1,2,3,1", seats: seats, Options: Options{ApplicantShape: Lists}}.expect(t, "^s1: 2 3 1; |")
	files{prefs: "x,1,2 / 1,1,0 / 2,2,5 / 3,3,4", seats: seats, Options: Options{Cells: Scores}}.expect(t, "^1: 3 2 1; 2: 2 3; |")
	for _, ambiguous := range []files{{prefs: "student,1,2,3 / s1,2,3,1"}, {prefs: "Matrikel,1,2,3 / s1,2,3,1"}, {prefs: "s1,2,3,1 / s2,3,1,2", Options: Options{Cells: Ranks}}} {
		ambiguous.seats = seats
		ambiguous.expect(t, "error: prefs: the names are numbers", "--applicant-shape lists")
	}
}

func TestCapacities(t *testing.T) {
	for _, seats := range []string{
		"A,2,1 / B,3", "Seats for 2026 / INSTITUTE;MIN;CAPACITY / A;1;2,0 / B;;3 / Total;1;5", ",Title,Capacity,Min students,Min GPA / 0,A,2,50%,3.0 / 1,B,3,,3.0",
		"Department,Title,Seats,Lower bound / CS,A,2,1 / CS,B,3,0", "x.yaml: A: {capacity: 2, min: 1} / B: {capacity: 3}",
	} {
		files{prefs: "ana,A,B", seats: seats}.expect(t, "| A 1..2: ana; B 0..3: ana;")
	}
}

func TestQuotasPrioritiesAndWeights(t *testing.T) {
	f := files{
		prefs: "ana,A,B / bo,A,B / cy,A", seats: "A,10 / B,1",
		attributes: "Name,Gender,Major,Grade / ana,F,R&D,3.5 / bo,M,ME,3.9 / cy,f,ME,3.5",
		quotas:     "Institute,Class,Min,Max / *,Gender=*,,25% / A,gender = F,10%,0.5e2% / *,Major=R&D & Gender=F,,0%",
		weights:    "applicant;institute;weight / ana;A;-1.234,5 / cy;B;7", Options: Options{Priority: "grade"},
	}
	f.expect(t, "| A 0..10: bo ana=cy; [Gender=M 0..2: bo] [Gender=F 1..5: ana cy] [Gender=F & Major=R&D 0..0: ana]",
		"B 0..1: bo ana; [Gender=M 0..1: bo] [Gender=F 0..1: ana] [Gender=F & Major=R&D 0..0: ana] | ana@A -1234.5\n", `read "f" as the Gender "F"`)
	f.quotas = "institute,class,min,max % / B,Major=*,,50 / A,Major=ME,,30"
	f.expect(t, "[Major=ME 0..3: bo cy] B 0..1: bo ana; [Major=R&D 0..1: ana] [Major=ME 0..1: bo]")
	f.quotas = workbook(t, [][]any{{"institute", "class", "max"}, {"A", "Major=ME", 0.29}, {"B", "Major=ME"}}, func(book *excelize.File) error {
		percent := fixture.Must(book.NewStyle(&excelize.Style{NumFmt: 9}))(t)
		fixture.Must(0, book.MergeCell("Sheet1", "C2", "C3"))(t)
		return book.SetCellStyle("Sheet1", "C2", "C2", percent)
	})
	f.seats = "A,100 / B,10"
	f.expect(t, "[Major=ME 0..29: bo cy]", "[Major=ME 0..2: bo]")
}

func TestWarnings(t *testing.T) {
	files{prefs: "ana,A,B,A"}.expect(t, "^ana: A B; |", "1 repeated choice(s) keep their first place, such as that in row 1, column 4")
	files{prefs: "ana,A / Ana,B"}.expect(t, `"ana" and "Ana" count as two applicants`)
	files{prefs: "cy / ana,A", attributes: "id,x / ana,1 / cy,1 / di,1"}.expect(t, "^cy:; ana: A; di:; |", `such as "di" in row 4`)
	files{prefs: "ana,B", attributes: "id,G / ana,F", quotas: "institute,class,min,max / *,G=*,,1 / B,G=F,1,"}.expect(t, "[G=F 1..2: ana]", "its blank lifts")
	files{prefs: "ana,A", ranking: "A,ana"}.expect(t, `institute "B" lists nobody`)
}

func TestFaultsNameTheCauseAndTheFlag(t *testing.T) {
	ranks := Options{Cells: Ranks}
	files{prefs: "Name,1st,2nd /  / ana,A,Ce / bo,Bb,A", ranking: "A,anna"}.expect(t,
		`prefs: row 3, column 3: unknown institute "Ce" (the nearest known name is "Cé")`, `prefs: row 4, column 2: unknown institute "Bb"`,
		`ranking: row 1, column 2: unknown applicant "anna" (the nearest known name is "ana")`)
	files{prefs: "ana,A" + strings.Repeat(",X", 40)}.expect(t, "and 15 more")
	files{prefs: ",A,B / ana,1,2"}.expect(t, "--cells ranks")
	files{prefs: ",A,B / ana,0,1", Options: ranks}.expect(t, "row 2, column 2", "--non-positive")
	files{prefs: ",A,B / ana,1,two", Options: ranks}.expect(t, `row 2, column 3: "two" is not a number`)
	files{prefs: ",A,B / ana,1,5,2", Options: ranks}.expect(t, "stands under no heading")
	files{prefs: "x.yaml: a: &a [" + strings.Repeat("A,", 6000) + "] / b: [" + strings.Repeat("*a,", 6000) + "]"}.expect(t, "limit of 30000000 cells")
	files{prefs: "ana,Ax / bo,A"}.expect(t, "--header")
	files{prefs: "ana,A / ana,B"}.expect(t, "has a list in row 1 already")
	files{prefs: "ana,\"A / bo,B / cy,A"}.expect(t, "prefs:1:1: a quotation mark")
	files{prefs: "Name,Top,Second choice / ana,A,B"}.expect(t, `--ignore-column "Top"`)
	files{prefs: "Name,Choice 1,Option you do NOT want / ana,A,B"}.expect(t, "--ignore-column")
	files{prefs: "ana,A", Options: Options{NameColumn: "Emial"}}.expect(t, "no table has that heading")
	files{prefs: "ana,A", seats: "A;1.000"}.expect(t, "--decimal")
	files{prefs: "ana,A", seats: "A;1.000", Options: Options{Decimal: "comma"}}.expect(t, "A 0..1000")
	files{prefs: "ana,A", seats: "Project,Seats,Seats taken / A,3,1"}.expect(t, "--ignore-column")
	files{prefs: "ana,A / bo,A", attributes: "id,G / ana,F / boo,M"}.expect(t, `row 3, column 1: unknown applicant "boo"`, `"bo" has no row`)
	for quota, want := range map[string]string{
		"*,G=X,,1": `unknown G "X"`, "*,H=F,,1": `unknown attribute "H"`, "*,G>=3,,1": "without comparisons", "*,G=F,,0.5": "like 25%",
		"*,G=F,2,": "min 2 above max 1", "*,G=F,1, / *,G=F,,1": "has a rule in row 2 already",
	} {
		files{prefs: "ana,A", attributes: "id,G / ana,F", quotas: "institute,class,min,max / " + quota}.expect(t, "error: quotas: row", want)
	}
	files{prefs: workbook(t, [][]any{{"ana", "A"}}, func(book *excelize.File) error { return book.SetCellFormula("Sheet1", "C1", "B1") })}.
		expect(t, "cell C1 has a formula but no result")
}

func TestWPITablesGiveTheMatchingOfTheirMarket(t *testing.T) {
	for year, shares := range map[string][2]int{"2017-2018": {50, 25}, "2018-2019": {60, 20}} {
		read := func(name string) string {
			return string(fixture.Must(os.ReadFile(fixture.Reference(t, "data/wpi/"+year+"/"+name+".csv")))(t))
		}
		spec, _, err := files{
			prefs: read("student_preference"), ranking: read("project_preference"), seats: read("project_capacity"), attributes: read("student_info"),
			quotas: fmt.Sprintf("institute,class,min,max / *,Gender=*,,%d%% / *,Gender=* & Major=*,,%d%%", shares[0], shares[1]), Options: Options{Cells: Scores},
		}.run(t)
		places := func(m *market.Market) (names []string) {
			for _, p := range fixture.Must(combinatorial.ApplicantOptimal(t.Context(), m))(t) {
				names = append(names, fmt.Sprint(m.Names(p)))
			}
			return names
		}
		got := fixture.Must(market.New(fixture.Must(spec, err)(t), market.Options{}))(t)
		if !slices.Equal(places(got), places(fixture.Load(t, "data/wpi/"+year+"/market.json"))) {
			t.Errorf("%s: the matchings differ", year)
		}
	}
}

// checkSaved is the fuzzers' property: what is imported can be saved, and opens again.
func checkSaved(t *testing.T, spec *market.Spec) {
	var file bytes.Buffer
	fixture.Must(0, format.WriteSpec(&file, spec))(t)
	fixture.Must(format.ReadMarket(t.Context(), format.Source{Reader: &file}, market.Options{}))(t)
}

func FuzzTables(f *testing.F) {
	f.Add("Name,1st,2nd\nana,A,B\nbo,B", ",A,B\nana,1,2\nbo,3,4", "A,1\nB,2", "id,G\nana,F\nbo,M", "institute,class,max\n*,G=*,50%", "applicant,institute,weight\nana,A,1")
	f.Add("x.yaml: ana: &l [[A, B]]\nbo: *l", `x.json: [{"applicant": "ana", "institute": "A", "score": 1}]`, "x.yaml: A: {capacity: 1}\nB: {capacity: 2}", "", "", "")
	f.Fuzz(func(t *testing.T, prefs, ranking, seats, attributes, quotas, weights string) {
		if spec, _, err := (files{prefs + "\n", ranking, seats, attributes, quotas, weights, Options{Cells: Scores}}).run(t); err == nil {
			checkSaved(t, spec)
		}
	})
}
