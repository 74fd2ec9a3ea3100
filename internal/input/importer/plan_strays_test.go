package importer

import (
	"slices"
	"strings"
	"testing"
)

// expectReading checks that the import stops, and that the flags of one printed reading give the wanted market.
func (f files) expectReading(t *testing.T, want string) {
	t.Helper()
	spec, _, err := f.run(t)
	if err == nil {
		t.Errorf("%s\nwas imported as: %s", f.describe(), summary(spec))
		return
	}
	gives := func(opts Options) bool {
		opts.Capacity = f.Capacity
		chosen := f
		chosen.Options = opts
		spec, _, err := chosen.run(t)
		return err == nil && strings.Contains("^"+summary(spec), want)
	}
	if !slices.ContainsFunc(flagsOf(t, err), gives) {
		t.Errorf("%s\nno reading gives %s: %v", f.describe(), want, err)
	}
}

func TestAWordForAChoiceDoesNotMakeOne(t *testing.T) {
	const want = "^ana: A B; bo: B Cé; |"
	for _, prefs := range []string{
		"Pupil,Last year's choice,Choice 1,Choice 2 / ana,Cé,A,B / bo,A,B,Cé",
		"Pupil,Choice 1,Choice 2,Unwanted option / ana,A,B,Cé / bo,B,Cé,A",
		"Pupil,Choice 1,Choice 2,, / ana,A,B,,Cé / bo,B,Cé,,A",
		"Pupil,Before,Wahl 1,Wahl 2,After / ana,Cé,A,B,Cé / bo,A,B,Cé,A",
		"Pupil,Before,Choice 1,Then / ana,Cé,A,B / bo,A,B,Cé",
	} {
		files{prefs: prefs}.expectReading(t, want)
	}
	files{prefs: "Pupil,2026 choice,2025 choice / ana,A,B"}.expectReading(t, "^ana: A; |")
	for _, prefs := range []string{
		"Pupil,Priority group,Choice 1,Choice 2 / ana,2,1,2 / bo,2,2,3",
		"Kind,Klasse,Erstwahl,Zweitwahl / ana,2,1,2 / bo,2,2,3",
		"Pupil,Choice 1,Choice 2,Number of choices / ana,1,2,2 / bo,2,3,2 / cy,1,3,2 / di,2,1,2",
	} {
		f := files{prefs: prefs, seats: numberedSeats}
		if _, _, err := f.run(t); err == nil {
			f.expect(t, "^ana: 1 2; bo: 2 3; ")
		} else {
			f.expectReading(t, "^ana: 1 2; bo: 2 3; ")
		}
	}
}

func TestPlainListsNeedNoFlag(t *testing.T) {
	for _, prefs := range []string{
		"Pupil,Top choice,2nd choice / ana,A,B / bo,B,Cé",
		"Pupil,Choice 1,Choice 2,Preferred pronouns / ana,A,B,she / bo,B,Cé,they",
		"Pupil,Your top 3 choices: A,Your top 3 choices: B / ana,A,B / bo,B,Cé",
		"Pupil,Choice 1,Choice 2,Assigned / ana,A,B,B / bo,B,Cé,B",
		"Pupil,Tutor name,Choice 1,Choice 2 / ana,Kim,A,B / bo,Roy,B,Cé",
		"V1,Q1,Q2,Q3 / ResponseID,Name,First choice,Second choice / R_x,ana,A,B / R_y,bo,B,Cé",
		"2026-03-02 09:00,ana,A,B / 2026-03-02 09:05,bo,B,Cé",
		"ana,A,B,B / bo,B,Cé,Cé / cy,A,B,Cé / di,B,A,Cé / ed,Cé,A,B",
	} {
		files{prefs: prefs}.expect(t, "^ana: A B; bo: B Cé; ")
	}
	files{prefs: "Name,Choice 1,Choice 2,Preferred pronouns / ana,X,Y,she", seats: "none",
		Options: Options{Capacity: "1"}}.expect(t, "| X 0..1: ana; Y 0..1: ana;\n")
}

func TestAWordForABoundDoesNotMakeOne(t *testing.T) {
	for _, heading := range []string{"Max age", "Room size", "Time slot"} {
		files{prefs: "ana,A", seats: "Course," + heading + ",Openings / A,12,3"}.expectReading(t, "A 0..3")
	}
	for seats, want := range map[string]string{
		"Position,Vacancies / A,3":              "A 0..3",
		"Course,At least,At most / A,2,3":       "A 2..3",
		"Course,Room capacity,Credits / A,3,10": "A 0..3",
	} {
		files{prefs: "ana,A", seats: seats}.expect(t, want)
	}
	even := Options{Capacity: EvenSplit}
	files{prefs: "ana,A / bo,B", seats: "Aihe / A / B", Options: even}.expectReading(t, "| A 0..1: ana; B 0..1: bo;")
	files{prefs: "ana,A;C", seats: "A,1 / B,1 / D,1 / C,3"}.expect(t, "C 0..3")
}

func TestPairsWithColumnsOfOtherNumbers(t *testing.T) {
	files{prefs: "student,course,järjestys,score / ana,A,2,70 / ana,B,1,70"}.expectReading(t, "^ana: B A; |")
	files{prefs: "student,course,no,score / ana,A,2,60 / ana,B,1,70"}.expect(t, "^ana: B A; |")
	files{prefs: "id,student,course,rank / 1,ana,A,2 / 2,ana,B,1 / 3,bo,A,1"}.expectReading(t, "^ana: B A; bo: A; |")
	files{prefs: "id,student,course,rank / 1,ana,A,2 / 1,ana,B,1 / 2,ana,A,1"}.expect(t, "^1: B A; 2: A; |")
}

func TestPairsWithoutARank(t *testing.T) {
	f := files{prefs: "student,course / ana,B / bo,A / ana,Cé / ana,A"}
	f.expectFault(t, "--repeated join", "--repeated tie")
	f.Repeated = "join"
	f.expect(t, "^ana: B Cé A; bo: A; |")
	f.Repeated = "tie"
	f.expect(t, "^ana: B=Cé=A; bo: A; |")
}

func TestTwoGridsInOneForm(t *testing.T) {
	f := files{prefs: "Name,Skill [A],Skill [B],Rank [A],Rank [B] / ana,1,5,2,1", Options: Options{Cells: Ranks}}
	f.expectFault(t, "--ignore-column @2,@3", "--ignore-column @4,@5")
	f.Roles = given(Unused, "@2,@3")
	f.expect(t, "^ana: B A; |")
}

func TestAPriorityThatNumbersEveryoneGetsAWarning(t *testing.T) {
	files{prefs: "a,A / b,A / c,A / d,A", attributes: "Name,Sıra / a,2 / b,1 / c,4 / d,3",
		Options: Options{Priority: "Sıra"}}.expect(t, "--priority-order lowest")
}

func TestTheAdviceWithoutATableOfInstitutes(t *testing.T) {
	f := files{prefs: "ana,X,Y / bo,Y,X", seats: "none", Options: Options{Capacity: "1"}}
	f.expectFault(t, "--header no")
	f.Header = "no"
	f.expect(t, "^ana: X Y; bo: Y X; |")
	files{prefs: "Name,X,Y / ana,2,1", seats: "none", Options: Options{Capacity: "1"}}.expectFault(t, "--cells")
}

func TestAColumnOfNumbersDoesNotChangeTheShape(t *testing.T) {
	ranks := Options{Cells: Ranks}
	files{prefs: "Name,Year,1,2,3 / 1,4,3,1,2 / 2,4,,,1 / 3,2,2,1,", seats: numberedSeats, Options: ranks}.
		expect(t, "^1: 2 3 1; 2: 3; 3: 2 1; |")
	files{prefs: "Kind,Erstwunsch,Zweitwunsch,Note / ana,A,B,1.8 / bo,B,Cé,2.3"}.expect(t, "^ana: A B; bo: B Cé; |")
	files{prefs: "Kind,Wunsch,Note / ana,A,1.8 / bo,B,2.3"}.expectReading(t, "^ana: A; bo: B; |")
	files{prefs: "Name,1,2,Punkte / ana,3,2,99 / bo,1,3,58", seats: numberedSeats}.
		expectReading(t, "^ana: 3 2; bo: 1 3; |")
}

func TestCapacitiesAreNoNamesThoughAnotherTableHasTheirNumbers(t *testing.T) {
	files{prefs: "Name,Year,Ranking / ana,1,A;B / bo,2,B;A", seats: "Kurs,Plätze / A,1 / B,2"}.
		expect(t, "| A 0..1: ana=bo; B 0..2: ana=bo;")
}

func TestTablesInWhichAllNamesAreNumbers(t *testing.T) {
	for _, prefs := range []string{
		"Timestamp,id,Reihenfolge / 2026-03-02 09:00,1,3;2 / 2026-03-02 09:01,2,1",
		"Timestamp,id,Erstwunsch,Zweitwunsch / 2026-03-02 09:00,1,3,2 / 2026-03-02 09:01,2,1",
		"Student,Gruppe,Preferences / 1,x,3;2 / 2,x,1",
		"id,Course 1,Course 2,Course 3 / 1,3,2 / 2,1 / 3,2 / 4,1,2,3",
	} {
		files{prefs: prefs, seats: numberedSeats}.expect(t, "^1: 3 2; 2: 1; ")
	}
	files{prefs: "ana,3 / bo,3", seats: "Kurs,Plätze / 1,3 / 2,3 / 3,1"}.expect(t, "3 0..1: ana=bo;")
	files{prefs: "Kind,Kurs,rank / S1,3,1 / S2,2,2 / S2,1,1 / S3,1,1", seats: numberedSeats}.
		expectReading(t, "^S1: 3; S2: 1 2; S3: 1; |")
	files{prefs: "Élève,1,2,Email / ana,3,2,a1@x.org / bo,2,1,b2@x.org", seats: numberedSeats}.
		expect(t, "^ana: 3 2; bo: 2 1; |")
	files{prefs: "Élève,1,2 / ana,3,2", seats: numberedSeats}.expect(t, "--header-row 1")
	files{prefs: "id,Reihenfolge / 1,A / 2,B"}.expect(t, "^1: A; 2: B; |")
}
