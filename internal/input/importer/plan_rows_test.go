package importer

import (
	"testing"
)

const rankMatrix = "Name,A,B,Cé / ana,1,2,3 / bo,2,1,3 / cy,3,1,2"

func TestRowsThatAreNobodysAreSkipped(t *testing.T) {
	const want = "^ana: A B Cé; bo: B A Cé; cy: B Cé A; |"
	for last, warning := range map[string]string{
		"Grand Total,6,4,8":   "for a summary",
		"Total: 3 pupils":     "for a summary",
		"Printed on 4 June":   "for a note",
		"Key: one is highest": "for a note",
		"Name,A,B,Cé":         "repeats the header",
	} {
		files{prefs: rankMatrix + " / " + last, Options: Options{Cells: Ranks}}.expect(t, want, warning)
	}
	files{prefs: "ana,A", seats: "No,Course,Seats / 1,A,2 / ,Total seats,2"}.expect(t, "| A 0..2: ana;\n")
	files{prefs: "ana,A / Maria de la Cruz"}.expect(t, "^ana: A; Maria de la Cruz:; |")
}

func TestARowThatMayBeNobodysStopsTheImport(t *testing.T) {
	for last, doubt := range map[string]string{
		"Yhteensä,6,4,8":           "holds the sums",
		"Moyenne,2,1.3,2.7":        "holds the means",
		"Anzahl,3,3,3 / Lkm,4,4,4": "counts the rows",
		"Seats,1,2,1":              "is not named like",
	} {
		files{prefs: rankMatrix + " / " + last, Options: Options{Cells: Ranks}}.expectFault(t, doubt, "--ignore-row")
	}
	f := files{prefs: rankMatrix + " / Razem,6,4,8", Options: Options{Cells: Ranks}}
	f.expectFault(t, "--ignore-row 5\n", "--keep-row 5")
	f.Roles = given(UnusedRow, "5")
	f.expect(t, "cy: B Cé A; |")
	f.Roles = given(KeptRow, "5")
	f.expect(t, "Razem: B A Cé; |")

	// A short list may agree with the sums by chance.
	files{prefs: "Name,A,B,Cé / ana,1,,2 / bo,1,,2 / cy,1 / di,3", Options: Options{Cells: Scores}}.
		expect(t, "di: A; |")

	const seats = "Kurs,Plätze / A,1 / B,1 / C,2 / Alle,4"
	files{prefs: "ana,A", seats: seats}.expectFault(t, "--ignore-row capacities:5")
	files{prefs: "ana,Alle", seats: seats}.expect(t, "Alle 0..4: ana;")
	files{prefs: "ana,P1", seats: "P1,1 / P2,1 / P3,1 / P4,3"}.expect(t, "P4 0..3")
	files{prefs: "ana,A / Total,B", Options: Options{Roles: given(KeptRow, "2")}}.expect(t, "Total: B; |")
}

func TestForbiddenPairsAreReadByAPlan(t *testing.T) {
	const prefs = "ana,A,B,Cé / bo,B,A"
	for _, forbidden := range []string{
		"Student,Course,Course 2 / ana,A,B",
		"ana,A,B",
		"Student,Course / ana,A;B",
		"Kurs,Kind,Grund / A,ana,Attest / B,ana,",
	} {
		files{prefs: prefs, forbidden: forbidden}.expect(t, "^ana: Cé; bo: B A; |")
	}
	files{prefs: prefs, forbidden: "Student,Course,Instead / ana,A,B"}.
		expect(t, "^ana: B Cé;", "although it holds known")
	f := files{prefs: prefs, forbidden: "Kind,Alt,Neu / ana,A,B"}
	f.expectFault(t, "--institute-column forbidden:@2")
	f.Roles = given(Institute, "forbidden:@3")
	f.expect(t, "^ana: A Cé;")

	// Numbers are names by chance, so they show neither a further institute nor the sides changed round.
	files{prefs: "1,1,2 / 2,2,1", seats: numberedSeats, forbidden: "1,2,1"}.
		expectFault(t, "--ignore-column forbidden:@3")
	files{prefs: "1,1,2 / 2,2,1", seats: numberedSeats, forbidden: "3,1"}.expectFault(t, `unknown applicant "3"`)
}
