package importer

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/market"
)

// supervised has the projects A and B under kim, and C under nobody.
func supervised() files {
	return files{
		prefs:   "ana,A,B / bo,B,C / cy,A",
		seats:   "Project,Capacity,Supervisor / A,1,kim / B,2,kim / C,1,",
		groups:  "Supervisor,Capacity,Min / kim,2,1",
		Options: Options{GroupColumn: "Supervisor"},
	}
}

func TestTheColumnOfGroupsIsNothingElse(t *testing.T) {
	for _, test := range []struct{ column, seats, groups string }{
		{column: "Supervisor", seats: "Project,Capacity,Supervisor / A,1,2 / B,2,2 / C,1,", groups: "2,3"},
		{column: "min", seats: "Project,Min,Seats / A,2,1 / B,2,2 / C,,1", groups: "Min,Seats / 2,3"},
		{column: "Quota", seats: "Project,Quota,Seats / A,2,1 / B,2,2 / C,-,1", groups: "Seats,Quota / 3,2"},
		{column: "Betreuer", seats: "Betreuer,Projekt,Anzahl / 2,A,1 / 2,B,2 / ,C,1", groups: "Betreuer,Anzahl / 2,3"},
		{column: "3", seats: "A,1,2 / B,2,2.0 / C,1", groups: "x.yaml: 2: 3"},
		{column: "3", seats: ",A,2,1 / ,B,2,2 / ,C,,1", groups: "2,3"},
	} {
		f := supervised()
		f.GroupColumn = test.column
		f.seats = test.seats
		f.groups = test.groups
		f.expect(t, "| A 0..1:; B 0..2:; C 0..1: bo; {2 0..3 A B: ana=bo=cy}")
	}
}

func TestGroupsPreferencesInEveryShape(t *testing.T) {
	for _, test := range []struct {
		text  string
		cells Cells
	}{
		{"kim,cy,ana=bo", ""},
		{"Supervisor,1,2 / kim,cy,ana=bo", ""},
		{"x.yaml: kim: [cy, [ana, bo]]", ""},
		{"Supervisor,Student,Rank / kim,ana,2 / kim,bo,2 / kim,cy,1", ""},
		{"Student,Lecturer,Student rank,Lecturer rank / ana,kim,1,2 / bo,kim,2,2 / cy,kim,3,1", ""},
		{"Student,kim / ana,5 / bo,5 / cy,9", Scores},
		{"Supervisor,ana,bo,cy / kim,2,2,1", Ranks},
	} {
		f := supervised()
		f.groupPrefs = test.text
		f.GroupCells = test.cells
		f.expect(t, "{kim 1..2 A B: cy ana=bo}")
	}
}

func TestPriorityRanksForGroups(t *testing.T) {
	f := supervised()
	f.attributes = "Student,Grade / ana,1 / bo,3 / cy,2"
	f.Priority = "Grade"
	f.expect(t, "C 0..1: bo; {kim 1..2 A B: bo cy ana}")

	f.ranking = "A,cy / C,bo"
	f.expect(t, "A 0..1: cy;", "bo cy ana}", `such as "B", are not in this table`)
	f.ranking = "A,ana,cy"
	f.expectFault(t, `^ranking: institute "A": prefs puts "ana" before "cy"`, "a group needs one ranking")

	f.ranking = ""
	f.attributes = ""
	f.expectFault(t, "no --attributes were given")
}

func TestAnEmptyListInAGroupAcceptsNobody(t *testing.T) {
	for _, ranking := range []string{"C,bo / A", "Student,A,C / ana,, / bo,,1"} {
		f := supervised()
		f.groupPrefs = "kim,ana,bo,cy"
		f.ranking = ranking
		f.InstituteCells = Ranks
		institutes := f.mustImport(t).Institutes
		if institutes[0].Prefs == nil || institutes[1].Prefs != nil {
			t.Errorf("%s: A has %#v, and B has %#v", ranking, institutes[0].Prefs, institutes[1].Prefs)
		}
	}
}

func TestARankingIsDerivedOnlyWhereItFollows(t *testing.T) {
	f := supervised()
	f.ranking = "A,cy,ana / B,ana,bo"
	f.expect(t, "{kim 1..2 A B: cy ana bo}")
	f.ranking = "A,cy,ana"
	f.expect(t, "{kim 1..2 A B: cy ana}", `institute "B" lists nobody`)
	f.ranking = "A,ana,cy / B,ana,bo"
	f.expectFault(t, `^ranking: group "kim"`, `whether "cy" or "bo" comes first`, "--group-prefs or --priority")
	f.ranking = "A,ana,bo / B,bo,ana"
	f.expectFault(t, `institute "B" puts "bo" before "ana"`, "a group needs one ranking")
}

// TestMergingAgainstAllRankings tries every way to put four applicants in tiers.
func TestMergingAgainstAllRankings(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	names := []string{"a", "b", "c", "d"}
	merged := 0
	for range 2000 {
		lists := []innerList{randomList(random), randomList(random), randomList(random)}
		fitting := rankingsThatFit(lists)
		ranking, err := mergeLists(lists, names)
		if (err == nil) != (len(fitting) == 1) {
			t.Fatalf("%v: %d rankings fit, and the error is %v", lists, len(fitting), err)
		}
		if err != nil {
			continue
		}
		merged++
		var tiers [4]int
		for _, l := range ranking {
			tiers[l.other] = int(l.key)
		}
		if !fitting[tiers] {
			t.Fatalf("%v: got %v, want %v", lists, tiers, fitting)
		}
	}
	if merged < 100 {
		t.Errorf("only %d cases had a ranking", merged)
	}
}

func randomList(random *rand.Rand) innerList {
	var list innerList
	for k, a := range random.Perm(4)[:1+random.IntN(3)] {
		list.prefs = append(list.prefs, market.Applicant(a))
		list.tied = append(list.tied, k > 0 && random.IntN(4) == 0)
	}
	return list
}

// rankingsThatFit returns each ranking as the applicants' tiers from 1, with 0 for one who is on no list.
func rankingsThatFit(lists []innerList) map[[4]int]bool {
	fitting := map[[4]int]bool{}
	for code := range 256 {
		level := func(a market.Applicant) int { return (code >> (2 * a)) & 3 }
		fits := true
		var levels []int
		for _, list := range lists {
			for k, a := range list.prefs {
				levels = append(levels, level(a))
				if k > 0 {
					gap := level(a) - level(list.prefs[k-1])
					fits = fits && gap >= 0 && (gap == 0) == list.tied[k]
				}
			}
		}
		if !fits {
			continue
		}
		slices.Sort(levels)
		levels = slices.Compact(levels)
		var tiers [4]int
		for _, list := range lists {
			for _, a := range list.prefs {
				tiers[a] = 1 + slices.Index(levels, level(a))
			}
		}
		fitting[tiers] = true
	}
	return fitting
}

func TestNestedGroups(t *testing.T) {
	f := supervised()
	f.ParentColumn = "Within"
	f.groups = "Supervisor,Capacity,Within / kim,2,maths / maths,1,"
	f.groupPrefs = "kim,ana,bo / maths,cy,ana,bo"
	f.expect(t, "{maths 0..1 A B: cy ana bo} {kim 0..2 A B: ana bo}")
	f.groupPrefs = "kim,ana,bo"
	f.expect(t, "{maths 0..1 A B: ana bo}")
	f.groupPrefs = "kim,ana,bo / maths,bo,ana"
	f.expectFault(t, `^groupPrefs: group "kim": prefs puts "ana" before "bo"`)
	f.groups = "Supervisor,Capacity,Within / kim,2,maths / maths,1,kim"
	f.expectFault(t, `group "maths" would lie inside itself`)
}

func TestQuotasApplyInsideGroups(t *testing.T) {
	f := supervised()
	f.groupPrefs = "kim,ana,cy"
	f.attributes = "Student,Year / ana,1 / bo,1 / cy,1"
	f.quotas = "institute,class,min,max / *,Year=1,1,1"
	f.expect(t, "A 0..1:; [Year=1 1..1: ana cy] B 0..2:; [Year=1 1..1: ana] C")
}

func TestMessagesAboutGroups(t *testing.T) {
	f := supervised()
	f.groups = "Supervisor,Capacity / kin,2"
	f.expectFault(t, `^seats: row 2, column 3: unknown group "kim"`, `"kin"`, "its capacity in groups")
	f.groups = "Supervisor,Capacity / kim,"
	f.expectFault(t, `group "kim" has no capacity`)
	f.groups = "Supervisor,Capacity,Min / kim,2 / lee,1 / max,1,1"
	f.expect(t, `group "lee" has no institutes`, "its min of 1 cannot be met")
	checkSaved(t, f.mustImport(t))
	f.GroupColumn = "Supervsor"
	f.expectFault(t, `--group-column: no column is headed "Supervsor"`, `"Supervisor"`)

	files{prefs: "ana,A", seats: supervised().seats}.expect(t, `say --group-column "Supervisor"`)
	files{prefs: "ana,A", seats: "A,2,1"}.expect(t, "A 1..2", "took column 3 for the min", "--group-column 3")
}

func TestThreeSidedFiles(t *testing.T) {
	const students = "2 2 1 / 1: (1 2) / 2: 2 / "
	const want = "1: 1=2; 2: 2; | 1 %d..2:; 2 0..1:; {1 %[1]d..3 1 2: %s}"
	for _, test := range []struct{ text, want string }{
		{"2 2 1 / 1 (1 2) / 2 2 / 1 2 1 / 2 1 1 / 1 3 2 1", fmt.Sprintf(want, 0, "2 1")},
		{students + "1: 1: 2: 1 / 2: 0: 1: 1 / 1: 1: 2: 3: (2 1) / remarks", fmt.Sprintf(want, 1, "2=1")},
		{students + "1 1 2 1 / 2 0 1 1 / 1 1 2 3 2 1", fmt.Sprintf(want, 1, "2 1")},
		{students + "1: 1: 2: 1 / 2: 0: 1: 1 / 1: 1: 2: 3:", fmt.Sprintf(want, 1, "1=2")},

		{students + "1 2 1 / 2 1 7 / 1 3 2 1", `f: row 5, column 5: unknown group "7"`},
		{students + "1 2 1 / 2 0 1 1 / 1 3 2 1", `expected "project capacity lecturer"`},
		{students + "1 2 / 2 1 / 1 3 2 1", "the first line announces three sides"},
		{students + "1: 0: 2: 1 / 2: 0: 1: 1 / 1: 3: 2 1", `expected "lecturer: lower: target: upper: list"`},
		{students + "1: 0: 2: 1 / 2: 0: 1: 1 / 1: 4: 4: 3: 1", "the lower quota 4 is above the upper, 3"},
		{students + "1 2 1", "announces 5 agents"},
	} {
		spec, _, err := FromText(t.Context(), source("f", test.text, nil), "", "")
		got := fmt.Sprint(err)
		if err == nil {
			got = summary(spec)
			checkSaved(t, spec)
		}
		if !strings.Contains(got, test.want) {
			t.Errorf("%s\n got: %s\nwant: %s", test.text, got, test.want)
		}
	}
}
