package importer

import (
	"errors"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/market"
)

func TestWarnings(t *testing.T) {
	files{prefs: "ana,A,B,A"}.expect(t,
		"^ana: A B; |", "1 repeated choice(s) keep their first place, such as that in row 1, column 4")
	files{prefs: "ana,A / Ana,B"}.expect(t, `"ana" and "Ana" count as two applicants`)
	files{prefs: "ana,A", ranking: "A,ana"}.expect(t, `institute "B" lists nobody`)
	files{prefs: "cy / ana,A", attributes: "id,x / ana,1 / cy,1 / di,1"}.expect(t,
		"^cy:; ana: A; di:; |", `such as "di" in row 4`)

	f := files{prefs: "ana,B", attributes: "id,G / ana,F", quotas: "institute,class,min,max / *,G=*,,1 / B,G=F,1,"}
	f.expect(t, "[G=F 1..2: ana]", "its blank lifts")
}

func TestOneRunListsTheFaultsOfAllTables(t *testing.T) {
	files{prefs: "Name,1st,2nd /  / ana,A,Ce / bo,Bb,A", ranking: "A,anna"}.expectFault(t,
		`prefs: row 3, column 3: unknown institute "Ce" (the nearest known name is "Cé")`,
		`prefs: row 4, column 2: unknown institute "Bb"`,
		`ranking: row 1, column 2: unknown applicant "anna" (the nearest known name is "ana")`)
	files{prefs: "ana,A / bo,A", attributes: "id,G / ana,F / boo,M"}.expectFault(t,
		`row 3, column 1: unknown applicant "boo"`,
		`"bo" has no row`)
	files{prefs: "ana,A" + strings.Repeat(",X", 40)}.expectFault(t, "and 15 more")
}

func TestFaultsNameTheCauseAndTheFlag(t *testing.T) {
	ranks := Options{Cells: Ranks}
	files{prefs: ",A,B / ana,1,2"}.expectFault(t, "--cells ranks")
	files{prefs: ",A,B / ana,0,1", Options: ranks}.expectFault(t, "row 2, column 2", "--non-positive")
	files{prefs: ",A,B / ana,1,two", Options: ranks}.expectFault(t, `row 2, column 3: "two" is not a number`)
	files{prefs: ",A,B / ana,1,5,2", Options: ranks}.expectFault(t, "stands under no heading")
	files{prefs: "applicant,institute,score / ana,A,1 / ana,A,2"}.expectFault(t, "a second, different score")

	files{prefs: "ana,Ax / bo,A"}.expectFault(t, "--header")
	files{prefs: "ana,A / ana,B"}.expectFault(t, "has a list in row 1 already")
	files{prefs: "Name,Top,Second choice / ana,A,B"}.expectFault(t, "--choice-columns @2,@3")
	files{prefs: "Name,Choice 1,Option you do NOT want / ana,A,B"}.expectFault(t, "--choice-columns @2\n")
	files{prefs: "ana,A", Options: Options{Roles: given(Name, "Emial")}}.expectFault(t, "no table has that heading")

	files{prefs: "ana,A", seats: "Project,Seats,Seats taken / A,3,1"}.expectFault(t, "--ignore-column")
	files{prefs: "ana,A", seats: "A,1 / A,2"}.expectFault(t, `institute "A" has a row already`)
	files{prefs: "ana,A", seats: "A,1,2"}.expectFault(t, "is above its capacity")
}

func TestFilesThatAreNotTablesAreRefused(t *testing.T) {
	files{prefs: `ana,"A / bo,B / cy,A`}.expectFault(t, "prefs:1:1: a quotation mark")

	// The aliases make 36 million cells of a small file.
	aliases := "x.yaml: a: &a [" + strings.Repeat("A,", 6000) + "] / b: [" + strings.Repeat("*a,", 6000) + "]"
	files{prefs: aliases}.expectFault(t, "limit of 30000000 cells")

	addFormula := func(book *excelize.File) error { return book.SetCellFormula("Sheet1", "C1", "B1") }
	uncomputed := workbook(t, [][]any{{"ana", "A"}}, addFormula)
	files{prefs: uncomputed}.expectFault(t, "cell C1 has a formula but no result")
}

func TestANameThatIsTooLongMatchesErrLimit(t *testing.T) {
	f := files{prefs: "bo,A / " + strings.Repeat("n", format.MaxNameLength+1) + ",A"}
	_, _, err := f.run(t)
	if !errors.Is(err, failure.ErrLimit) {
		t.Errorf("got %v", err)
	}
	f.expectFault(t, "^prefs: row 2, column 1: the name exceeds the limit of 4096 bytes")
}

func TestAMarketThatOtherCommandsWouldRefuseIsNotReturned(t *testing.T) {
	im := newImporter(t.Context(), Tables{}, Options{})
	im.spec.Institutes = []market.InstituteSpec{{Name: "A", Min: 2, Capacity: 1}}
	spec, _, err := im.finish()
	if err == nil || spec != nil {
		t.Errorf("got %v, %v", spec, err)
	}
}
