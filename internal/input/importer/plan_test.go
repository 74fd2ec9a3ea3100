package importer

import (
	"slices"
	"strings"
	"testing"
)

func TestColumnsBesideTheChoicesAreNotChoices(t *testing.T) {
	const want = "^ana: A B; bo: B Cé; |"
	for _, prefs := range []string{
		"Pupil,Score,Choice 1,Choice 2 / ana,71,A,B / bo,64,B,Cé",
		"Pupil,Rank,Choice 1,Choice 2 / ana,2,A,B / bo,1,B,Cé",
		"Pupil,Score,Course 1,Course 2 / ana,71,A,B / bo,64,B,Cé",
		"Heure,Élève,Vœu 2,Vœu 1 / 2.3.2026 9:00,ana,B,A / 2.3.2026 9:05,bo,Cé,B",
		"name,rank,0,1 / ana,2,A,B / bo,1,B,Cé",
		"```csv / Name,Zweitwunsch,Erstwunsch / ana,B,A / bo,Cé,B / ```",
	} {
		files{prefs: prefs}.expect(t, want)
	}
	files{prefs: "Pupil,Year,Course 1,Course 2 / ana,3,1,2 / bo,1,2,3", seats: numberedSeats}.
		expect(t, "^ana: 1 2; bo: 2 3; |", `ignored column "Year", although it holds known names`)
	files{prefs: "Name,Choice 1,Remark / ana,A,hm / bo,B,no / cy,A,B"}.
		expect(t, `ignored column "Remark", although it holds known names, such as "B" in row 4`)
}

// flagsOf returns the options that each reading in an error asks for.
func flagsOf(t *testing.T, err error) []Options {
	t.Helper()
	var all []Options
	for line := range strings.Lines(err.Error()) {
		if !strings.HasPrefix(line, "    --") || strings.Contains(line, "--cells scores") {
			continue
		}
		opts := Options{Cells: Ranks}
		for flag := range slices.Chunk(strings.Fields(line), 2) {
			if flag[0] == "--applicant-shape" {
				opts.ApplicantShape = Shape(flag[1])
			}
			for _, role := range []Role{Header, Name, Choice, Institute, Value, Capacity, Min, Unused} {
				if flag[0] == "--"+role.Flag() {
					opts.Roles = append(opts.Roles, ParseAssignment(role, flag[1]))
				}
			}
		}
		all = append(all, opts)
	}
	return all
}

func TestThePrintedFlagsGiveEachReading(t *testing.T) {
	for _, c := range []struct {
		files
		readings []string
	}{
		{files{prefs: "Pupil,Course 1,Course 2,Given / ana,A,B,Cé"}, []string{"^ana: A B; |", "^ana: A B Cé; |"}},
		{files{prefs: "Name;Klasse;Wahl 1;Wahl 2 / ana;3;1;2", seats: numberedSeats},
			[]string{"^ana: 1 2; |", "^ana: 3 1 2; |"}},
		{files{prefs: "Name,Rank [Topic 1],Rank [Topic 2],Rank [Topic 3] / ana,2,3,1", seats: numberedSeats},
			[]string{"^ana: 2 3 1; |", "^ana: 3 1 2; |"}},
		{files{prefs: "Wer,Was,Wie / ana,2,1 / ana,3,2 / ana,1,3 / bo,1,2 / bo,2,1", seats: numberedSeats},
			[]string{"^ana: 2 3 1;", "^ana: 3 1 2;"}},
		{files{prefs: "ana,A", seats: "Kurs,Raum,Plätze / A,12,3"}, []string{"A 0..12", "A 0..3"}},
		{files{prefs: "ana,A", seats: ",Course,Min to run,Seats / ,A,2,3"}, []string{"A 0..3", "A 2..3"}},
	} {
		_, _, err := c.run(t)
		if err == nil {
			t.Errorf("%s was read without a doubt", c.describe())
			continue
		}
		all := flagsOf(t, err)
		if len(all) != len(c.readings) {
			t.Errorf("got %v, want %d readings", err, len(c.readings))
			continue
		}
		for k, opts := range all {
			c.Options = opts
			c.expect(t, c.readings[k])
		}
	}
}

func TestEveryRoleCanBeGiven(t *testing.T) {
	const prefs = "Spring,2026 / p,q,r,s,t / Ana,Ruiz,A,B,Cé / Ana,Berg,\"B, A\",,Cé"
	with := func(roles ...[]Assignment) files {
		return files{prefs: prefs, Options: Options{Roles: slices.Concat(append(roles, given(Header, "2"))...)}}
	}
	names := given(Name, "q+p")
	with(names, given(Choice, "t,r")).expect(t, "^Ruiz Ana: Cé A; Berg Ana: Cé B A; |", `ignored column "s", although`)
	with(names, given(Choice, "@3-@5")).expect(t, "^Ruiz Ana: A B Cé; Berg Ana: B A Cé; |")
	with(names, given(Choice, "3", "s=t")).expect(t, "^Ruiz Ana: A B=Cé; Berg Ana: B A Cé; |")
	with(names, given(Tier, "r,s,t")).expect(t, "^Ruiz Ana: A B Cé; Berg Ana: B=A Cé; |")
	with(names, given(Choice, "r,u")).expectFault(t, `--choice-columns "r,u": the table lacks`)
	with(names, given(Choice, "p")).expectFault(t, "two roles")

	roles := slices.Concat(given(Name, "capacities:@4"), given(Capacity, "3"), given(Min, "@1"))
	files{prefs: "ana,A", seats: "1,x,5,A", Options: Options{Roles: roles}}.expect(t, "A 1..5: ana;")
	roles = slices.Concat(given(Name, "@3"), given(Institute, "@1"), given(Value, "@2"))
	files{prefs: "A,2,ana / B,1,ana", Options: Options{Roles: roles, Cells: Ranks}}.expect(t, "^ana: B A; |")
}

func TestNamesInTwoColumnsAreJoinedWhereOneWillNotDo(t *testing.T) {
	const prefs = "Given name,Surname,1st,2nd / Ana,Ruiz,A,B / Ana,Berg,B, / Bo,Ruiz,A,"
	files{prefs: prefs, attributes: "Surname,Given name,Mark / Ruiz,Ana,1 / Berg,Ana,2 / Ruiz,Bo,3",
		Options: Options{Priority: "Mark"}}.expect(t, "^Ana Ruiz: A B; Ana Berg: B; Bo Ruiz: A; | A 0..1: Bo Ruiz Ana Ruiz;")
}

func TestCapacitiesAreFoundInOtherWords(t *testing.T) {
	for seats, want := range map[string]string{
		"label,notes,maxsize,open / A,x,3,1":                       "A 0..3",
		"Course,Minimum group size,Maximum group size / A,2,3":     "A 2..3",
		"Course,n_min,n_max / A,2,3":                               "A 2..3",
		"Course,Min GPA,Seats / A,2,3":                             "A 0..3",
		"Kurs,Lehrkraft,Plätze / A,Kim,3":                          "A 0..3",
		"course,seats,1st_choice,2nd_choice / A,3,ana, / B,1,ana,": "A 0..3",
	} {
		files{prefs: "ana,A", seats: seats}.expect(t, want)
	}
}

func TestOneCapacityForAll(t *testing.T) {
	even := Options{Capacity: EvenSplit}
	const prefs = "Name,Choice 1,Choice 2 / ana,X,Y / bo,Y, / cy,X,"
	files{prefs: prefs, seats: "none", Options: even}.expect(t, "| X 0..2: ana=cy; Y 0..2: ana=bo;")
	files{prefs: prefs, seats: "Course / X / Y / Z", Options: even}.expect(t, "| X 0..1: ana=cy; Y 0..1: ana=bo; Z 0..1:;")
	files{prefs: prefs, ranking: "Mentor,Choice 1 / Y,bo / X,cy / Z,ana", seats: "none", Options: Options{Capacity: "4"}}.
		expect(t, "| Y 0..4: bo; X 0..4: cy; Z 0..4: ana;")
	files{prefs: "student,course,rank / ana,Y,2 / ana,X,1", seats: "none", Options: even}.expect(t, "^ana: X Y; |")
	files{prefs: "Name,Year,X,Y / ana,3,2,1", seats: "none", Options: Options{Capacity: "1", Cells: Ranks}}.
		expect(t, "^ana: Y X; |")
	files{prefs: "Name,Eins,Zwei / ana,X,Y", seats: "none", Options: even}.expectFault(t, "--choice-columns")
	files{prefs: prefs, seats: "none", Options: Options{Capacity: "-1"}}.expectFault(t, "--capacity takes")
}

func TestAMarketWithoutPairsIsAnError(t *testing.T) {
	files{prefs: "ana,A / bo,B", ranking: "A,bo / B,ana"}.expectFault(t, "no pair", `applicant "ana" lists "A"`)
}

func TestAnswersAndRowsCanBeSetAside(t *testing.T) {
	const prefs = "Name,Choice 1,Choice 2 / ana,A,B / bo,B,Any will do / ana,Cé, / Sent by the office,see over"
	files{prefs: prefs}.expectFault(t, `--blank "Any will do"`, "--repeated last")
	opts := Options{Blanks: []string{"any will do"}, Roles: given(UnusedRow, "5"), Repeated: "last"}
	files{prefs: prefs, Options: opts}.expect(t, "^bo: B; ana: Cé; |")
	opts.Repeated = "first"
	files{prefs: prefs, Options: opts}.expect(t, "^ana: A B; bo: B; |")
	opts.Roles = given(UnusedRow, "6")
	files{prefs: prefs, Options: opts}.expectFault(t, "nothing in row 6")
}
