package importer

import (
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

func TestEveryWayToSaveListsGivesTheSameMarket(t *testing.T) {
	const (
		header = "Name,Choice 1,Choice 2,Choice 3\r\n"
		body   = "ana,B,A,Cé\r\nbo,Cé,B,\r\n"
		clean  = header + body
	)
	underMergedTitle := workbook(t,
		[][]any{
			{"Wishes"},
			{},
			{"Name", "Choice 1", "Choice 2", "Choice 3"},
			{"ana", "B", "A", "Cé"},
			{"bo", "Cé", "B"},
		},
		func(book *excelize.File) error { return book.MergeCell("Sheet1", "A1", "D1") })

	for _, prefs := range []string{
		// One table is saved by different programs.
		clean,
		"\ufeff" + clean,
		"sep=,\n" + clean,
		"Wishes for 2026\n\n" + clean + ",,,\n",
		strings.ReplaceAll(clean, "\r\n", "\r"),
		strings.ReplaceAll(clean, ",", ";"),
		strings.ReplaceAll(clean, ",", "\t"),
		strings.ReplaceAll(clean, ",", " , "),
		strings.ReplaceAll(clean, "é", "e\u0301"),
		strings.ToUpper(header) + body,
		fixture.Must(charmap.Windows1252.NewEncoder().String(clean))(t),
		fixture.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean))(t),
		underMergedTitle,

		// These have no header.
		"ana,B,A,Cé / bo,Cé,B",
		`"ana" , "B" ,"A",Cé / bo,Cé,"B" `,
		",ana,B,A,Cé / ,bo,Cé,B",
		"ana,b,,A,Cé,N/A / bo,,Cé,B,-",
		"Allocation 2026 / ana,B,A,Cé / bo,Cé,B",
		"ana,B;A;Cé; / bo,Cé;B",
		`ana,"B, A, Cé" / bo,Cé,B`,

		// These come from forms.
		`Timestamp,Email,Name,1st,2nd,3rd,Comments / 9:01,a@x,ana,B,A,Cé,"Hi, / there" / 9:02,b@x,bo,Cé,B,,`,
		"Choice 2,Choice 1,Choice 3,Name / A,B,Cé,ana / B,Cé,,bo",
		"Student,1st choice (3 points),2nd choice (2 points),3rd choice (1 point) / ana,B,A,Cé / bo,Cé,B",
		"Student,Program,Preferred project,Second choice,Third choice (different from first)" +
			" / ana,CS,B,A,Cé / bo,EE,Cé,B",

		// These are pairs.
		"applicant,institute,rank / ana,A,2nd / ana,B,1st / bo,B,2.0 / ana,Cé,3 / bo,Cé,1",
		"Score;Project;Student / 0,5;A;ana / 1,5;B;ana / 0,25;Cé;ana / 0;A;bo / 2;B;bo / 3;Cé;bo",
		"Name,School,Topic,Rank / ana,X,B,1 / ana,X,A,2 / ana,X,Cé,3 / bo,Y,Cé,1 / bo,Y,B,2",
		"Student,Project,Rank of student,Rank of project / ana,B,3,1 / ana,A,2,2 / ana,Cé,1,3 / bo,Cé,2,1 / bo,B,1,2",

		// These are maps and records.
		"x.yaml: ana: [B, A, Cé] / bo: /   - Cé /   - B",
		`x.json: {"ana": ["B", "A", "C\u00e9"], "bo": ["Cé", "B"]}`,
		`x.json: [{"prefs": ["B", "A", "Cé"], "name": "ana"}, {"name": "bo", "prefs": ["Cé", "B"]}]`,
	} {
		files{prefs: prefs}.expect(t, "^ana: B A Cé; bo: Cé B; |")
	}
}

func TestEveryWayToSaveAMatrixGivesTheSameMarket(t *testing.T) {
	closeScores := workbook(t, [][]any{
		{nil, "A", "B", "Cé"},
		{"ana", 0.123456789012, 0.123456789011, 0.123456789012},
		{"bo", 0, 1, 0},
	})
	for _, test := range []struct {
		cells Cells
		prefs string
	}{
		{Ranks, ",A,B,Cé / ana,1,2,1 / bo,,1,"},
		{Ranks, "Project,ana,bo / A,1st, / B,2nd,1st / Cé,1st,"},
		{Ranks, "Timestamp,Name,Rank [A],Rank [B],Rank [Cé] / 9:01,ana,1,2,1 / 9:02,bo,,1"},
		{Ranks, "x.yaml: ana: {A: 1, B: 2, Cé: 1} / bo: {B: 1}"},
		{Scores, "Scores / Student;A;B;Cé / ana;1,5;0,5;1,5 / bo;0;3;0,0 / Total;1;3;1"},
		{Scores, "A,B,Cé,Student,Comments / 90%,1e-3,0.9,ana,fine / ,7,,bo,"},
		{Scores, closeScores},
		{"", "x.yaml: ana: [[A, Cé], B] / bo: B"},
	} {
		f := files{prefs: test.prefs, Options: Options{Cells: test.cells}}
		f.expect(t, "^ana: A=Cé B; bo: B; |")
	}
}

func TestScoresSortFromHighToLowAndTiesKeepTheirOrder(t *testing.T) {
	f := files{prefs: ",A,B,Cé / ana,5,9,5", Options: Options{Cells: Scores}}
	f.expect(t, "^ana: B A=Cé; |")
}

func TestNonPositiveNumbersFollowTheirFlag(t *testing.T) {
	for want, opts := range map[string]Options{
		"^ana: A B Cé; |": {Cells: Ranks, NonPositive: "acceptable"},
		"^ana: Cé A; |":   {Cells: Scores, NonPositive: "acceptable"},
		"^ana: Cé; |":     {Cells: Ranks, NonPositive: "unacceptable"},
	} {
		files{prefs: ",A,B,Cé / ana,-1,0,1", Options: opts}.expect(t, want)
	}
}

const numberedSeats = "1,1 / 2,1 / 3,1"

func TestNamesThatAreNumbers(t *testing.T) {
	for _, test := range []struct {
		files files
		want  string
	}{
		{
			files{prefs: "1,2,1 / 2,3.0,1,2 / 3.0,1", ranking: "1,3,1,2 / 2,2,1 / 3,2"},
			"^1: 2 1; 2: 3 1 2; 3: 1; | 1 0..1: 3 1 2;",
		},
		{files{prefs: "id,choice1,choice2 / 1,2,1 / 2,3,1"}, "^1: 2 1; 2: 3 1; |"},
		{files{prefs: "s1,2,3,1 / s2,3,1,2"}, "^s1: 2 3 1; s2: 3 1 2; |"},
		{files{prefs: "student,1,2,3 / s1,2,3,1", Options: Options{Cells: Ranks}}, "^s1: 3 1 2; |"},
		{files{prefs: "student,1,2,3 / s1,2,3,1", Options: Options{ApplicantShape: Lists}}, "^s1: 2 3 1; |"},
		{files{prefs: "x,1,2 / 1,1,0 / 2,2,5 / 3,3,4", Options: Options{Cells: Scores}}, "^1: 3 2 1; 2: 2 3; |"},
	} {
		test.files.seats = numberedSeats
		test.files.expect(t, test.want)
	}
}

func TestATableThatFitsTwoShapesIsRefused(t *testing.T) {
	for _, f := range []files{
		{prefs: "student,1,2,3 / s1,2,3,1"},
		{prefs: "Matrikel,1,2,3 / s1,2,3,1"},
		{prefs: "s1,2,3,1 / s2,3,1,2", Options: Options{Cells: Ranks}},
	} {
		f.seats = numberedSeats
		f.expectFault(t, "^prefs: the table can be read in 2 ways", "--applicant-shape lists")
	}
}
