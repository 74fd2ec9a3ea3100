package importer

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// withAttribute has ana, bo and cy all list A, and gives them values under a heading.
func withAttribute(heading string, values ...string) files {
	f := files{prefs: "ana,A / bo,A / cy,A", attributes: "Student," + heading}
	for k, name := range []string{"ana", "bo", "cy"} {
		f.attributes += " / " + name + `,"` + values[k] + `"`
	}
	return f
}

func TestApplicantCapacities(t *testing.T) {
	f := withAttribute("Places", "2", "", "0")
	f.expect(t, `say --applicant-capacity "Places"`)
	for flag, want := range map[string][]int{"places": {2, 1, 0}, "3": {3, 3, 3}} {
		f.ApplicantCapacity = flag
		for a, applicant := range f.mustImport(t).Applicants {
			if applicant.Capacity != want[a] {
				t.Errorf("with %s, %s has capacity %d, want %d", flag, applicant.Name, applicant.Capacity, want[a])
			}
		}
	}
	for flag, want := range map[string]string{"0": "from 1", "-2": "from 1", "1.5": "from 1", "Plaecs": "unknown"} {
		f.ApplicantCapacity = flag
		f.expectFault(t, want)
	}
	f = withAttribute("Places", "2", "1.5", "")
	f.ApplicantCapacity = "Places"
	f.expectFault(t, `"1.5" is not a whole number`)

	for heading, want := range map[string]bool{
		"Capacity": true, "Max projects": true, "Number of courses": true,
		"Max grade": false, "Course number": false, "Student number": false, "Place": false,
	} {
		if headsApplicantCapacity(sheet.Cell{Text: heading}) != want {
			t.Errorf("%q heads a capacity: want %t", heading, want)
		}
	}
}

func TestPriorityOrder(t *testing.T) {
	for _, test := range []struct{ heading, values, order, dates, want, fault string }{
		{heading: "Grade", values: "2|3|1", want: "bo ana cy"},
		{heading: "Rank", values: "2|3|1", fault: "--priority-order lowest"},
		{heading: "Lottery number", values: "2|3|1", fault: "--priority-order lowest"},
		{heading: "Rank", values: "2|3|1", order: "highest", want: "bo ana cy"},
		{heading: "Rank", values: "|2nd|1st", order: "lowest", want: "cy bo ana"},
		{values: "2021|2019|2020", order: "earliest", want: "bo cy ana"},
		{values: "2026-03-02|2026-03-01|", fault: "--priority-order earliest"},
		{values: "2026-03-02|2026-03-01|", order: "highest", fault: "--priority-order earliest"},
		{values: "|2026-03-01|2026-03-02", order: "latest", want: "cy bo ana"},
		{values: "2026-03-02T09:00:00.000000002Z|2026-03-02T10:00:00.000000001+01:00|2026-03-02T04:00-0500",
			order: "earliest", want: "cy bo ana"},
		{values: "2026/03/02 12:30:00 PM GMT+1|2026/03/02 12:30:00\u202fAM GMT-5|2026/03/02 5:00:00 pm GMT+5:30",
			order: "earliest", want: "bo ana=cy"},
		{values: "2026/11/01 1:10:00 AM EST|2026/11/01 1:50:00 AM EDT|", order: "earliest", want: "bo ana cy"},
		{values: "3/2/26 10:14:00|3/2/26 9:14:00|3/4/26 8:00:00", order: "earliest", want: "bo ana cy"},
		{values: "3/2/26|2/4/26|3/14/26", order: "earliest", want: "bo ana cy"},
		{values: "3/2/26|2/4/26|14/3/26", order: "earliest", want: "ana cy bo"},
		{values: "3/2/26|2/4/26|", order: "earliest", fault: "3 February 2026 or 2 March 2026"},
		{values: "3/2/26|2/4/26|", order: "earliest", dates: monthFirst, want: "bo ana cy"},
		{values: "02.03.2026 09:14|01.04.2026 09:14|", order: "earliest", fault: "--date-order day-first"},
		{values: "02.03.2026 09:14|01.04.2026 09:14|", order: "earliest", dates: dayFirst, want: "ana bo cy"},
		{values: "26-03-02|25-12-30|", order: "earliest", fault: "--date-order year-first"},
		{values: "Mar 2, 2026 9:14 AM|1 March 2026|2-Mar-65", order: "earliest", want: "cy bo ana"},
		{values: "1:00 PM|9:14|12:59", order: "earliest", want: "bo cy ana"},
		{values: "13/2/26|2/14/26|15/2/26", order: "earliest", fault: `no date "2/14/26"`},
		{values: "2026-02-30|2026-02-01|", order: "earliest", fault: `no date "2026-02-30"`},
		{values: "2026-02-03 25:00|2026-02-01|", order: "earliest", fault: "impossible time"},
		{values: "2026-02-03|2026-02-01|soon", order: "earliest", fault: `"soon" is not a date`},
		{values: "2026-02-03 9:00|9:30|", order: "earliest", fault: "only one has a date"},
		{values: "2026-02-03 9:00Z|2026-02-03 9:30|", order: "earliest", fault: "an offset"},
	} {
		if test.heading == "" {
			test.heading = "When"
		}
		f := withAttribute(test.heading, strings.Split(test.values, "|")...)
		f.Options = Options{Priority: test.heading, PriorityOrder: test.order, DateOrder: test.dates}
		t.Run(test.values, func(t *testing.T) {
			if test.fault != "" {
				f.expectFault(t, test.fault)
			} else {
				f.expect(t, "A 0..1: "+test.want+";")
			}
		})
	}
}

// runEdited imports the files with tables of fixed and forbidden pairs, either of which may be empty.
func (f files) runEdited(t *testing.T, fixed, forbidden string) (spec *market.Spec, warnings string, err error) {
	f.Warn = func(message string) { warnings += message + "\n" }
	tables := fixture.Must(f.tables(t))(t)
	read := func(name, text string) *sheet.Sheet {
		if text == "" {
			return nil
		}
		return fixture.Must(sheet.Read(t.Context(), source(name, text, f.Warn), sheet.Options{}))(t)
	}
	tables.Fixed = read("fixed", fixed)
	tables.Forbidden = read("forbidden", forbidden)
	spec, _, err = FromTables(t.Context(), tables, f.Options)
	return spec, warnings, err
}

func TestEditedPairs(t *testing.T) {
	plain := files{prefs: "ana,A,B=Cé / bo,A,B / cy,B", ranking: "A,ana,bo / B,cy,ana=bo / Cé,ana"}
	weighted := plain
	weighted.weights = "applicant,institute,weight / ana,B,2 / cy,A,3"
	classes := withAttribute("Sex", "F", "M", "M")
	classes.seats = "A,2"
	classes.quotas = "institute,class,min,max / A,Sex=F,1,"
	capped := classes
	capped.quotas = "institute,class,min,max / A,Sex=M,,1"
	needy := files{prefs: "ana,A,B / bo,B", seats: "institute,capacity,min / A,1,1 / B,2,0"}
	hopeless := needy
	hopeless.prefs = "ana,B / bo,B"
	grouped := files{
		prefs:      "ana,A,B / bo,B,A",
		seats:      "Project,Capacity,Tutor / A,1,kim / B,1,kim",
		groups:     "Tutor,Capacity / kim,2",
		groupPrefs: "kim,ana,bo",
		Options:    Options{GroupColumn: "Tutor", ApplicantCapacity: "2"},
	}
	for _, test := range []struct {
		files
		fixed, forbidden, want string
	}{
		{files: plain, forbidden: "ana,B", want: "ana: A Cé; bo: A B; cy: B; | A 0..1: ana bo; B 0..2: cy bo;"},
		{files: plain, fixed: "bo,B", want: "bo: B; cy: B; | A 0..1: ana; B 0..2: bo cy ana;"},
		{files: weighted, fixed: "cy,A", forbidden: "ana,B", want: "Cé 0..1: ana; | cy@A 3\n"},
		{files: plain, fixed: "cy,A", want: `are added, such as "cy" at "A"`},
		{files: plain, fixed: "Student,Project / cy,B / ana,", want: "name no institute"},
		{files: plain, fixed: "cy,D", want: `unknown institute "D"`},
		{files: plain, fixed: "ana,A", forbidden: "ana,A", want: "row 1 of forbidden forbids it"},
		{files: plain, fixed: "ana,A / ana,B", want: `"ana" may hold 1 place(s)`},
		{files: plain, fixed: "ana,A / bo,A", want: "which takes at most 1"},
		{files: capped, fixed: "bo,A / cy,A", want: "which takes at most 1"},
		{files: classes, fixed: "bo,A / cy,A", want: "need 1 more seat(s)"},
		{files: needy, fixed: "ana,B", want: "the fixed pairs cannot be kept"},
		{files: hopeless, fixed: "ana,B", want: "with or without the fixed pairs"},
		{files: grouped, fixed: "ana,A / bo,B", want: "[fixed: bo 1..1: bo]"},
		{files: grouped, fixed: "bo,B", want: "come first at its other institutes too"},
		{files: grouped, forbidden: "ana,A", want: "A B: ana bo}"},
		{files: grouped, forbidden: "ana,A / ana,B", want: "A B: bo}"},
	} {
		spec, warnings, err := test.runEdited(t, test.fixed, test.forbidden)
		got := fmt.Sprint(err)
		if err == nil {
			got = summary(spec) + "\n" + warnings
			checkSaved(t, spec)
		}
		test.checkContains(t, got, []string{test.want})
	}

	// Standing first in the group's ranking, ana would take both seats if bo's were not reserved.
	spec, _, err := grouped.runEdited(t, "ana,A / bo,B", "")
	if err != nil {
		t.Fatal(err)
	}
	before := fixture.Must(market.New(grouped.mustImport(t), market.Options{}))(t)
	if checkEdits(t, before, spec, couple{-1, -1}, []couple{{0, 0}, {1, 1}}) == 0 {
		t.Error("the market with a reserved seat has no stable matching")
	}
}

func TestSolverRefusesAnUnkeptFixedPair(t *testing.T) {
	spec := files{prefs: "ana,A,B / bo,B,A", ranking: "A,bo,ana / B,ana,bo", seats: "A,1 / B,1"}.mustImport(t)
	im := newImporter(t.Context(), Tables{}, Options{})
	// The top has ana at A, and the bottom does not.
	im.solveWithFixed(fixture.Must(market.New(spec, market.Options{}))(t), coupleTable{list: []couple{{0, 0}}})
	if !errors.Is(im.err(), failure.ErrCrossCheck) {
		t.Errorf("got %v, want a failed check", im.err())
	}
}

// randomChoices writes most of some names in a random order, with a few ties.
func randomChoices(rng *rand.Rand, names string) string {
	all := strings.Fields(names)
	list := ""
	for position, k := range rng.Perm(len(all))[:len(all)-rng.IntN(2)] {
		if position > 0 && rng.IntN(3) == 0 {
			list += "=" + all[k]
		} else {
			list += "," + all[k]
		}
	}
	return list
}

// randomFiles makes four applicants and three institutes, perhaps with nested groups or crossing classes.
func randomFiles(rng *rand.Rand) files {
	const people = "ana bo cy di"
	f := files{attributes: "Student,Places,X,Y", Options: Options{ApplicantCapacity: "Places"}}
	for k, name := range strings.Fields(people) {
		f.prefs += name + randomChoices(rng, "A B C") + " / "
		f.attributes += fmt.Sprintf(" / %s,%d,x%d,y%d", name, 1+rng.IntN(2), k%2, k/2)
	}
	f.quotas = fmt.Sprintf("institute,class,min,max / A,X=*,,1 / B,X=x0,%d,2", rng.IntN(2))
	sizes := []any{2, 1 + rng.IntN(2), 1 + rng.IntN(2), rng.IntN(4) / 3}
	f.ranking = "C" + randomChoices(rng, people)
	if rng.IntN(2) == 0 {
		f.seats = fmt.Sprintf("Project,Capacity,Min / A,%d,0 / B,%d,0 / C,%d,%d", sizes...)
		f.ranking += " / A" + randomChoices(rng, people) + " / B" + randomChoices(rng, people)
		if rng.IntN(2) == 0 {
			f.quotas += " / A,Y=*,,1"
		}
		return f
	}
	f.seats = fmt.Sprintf("Project,Tutor,Capacity,Min / A,kim,%d,0 / B,lab,%d,0 / C,,%d,%d", sizes...)
	f.groups = fmt.Sprintf("Tutor,Capacity,Min,In / kim,2,0,lab / lab,%d,%d,", 2+rng.IntN(2), rng.IntN(3))
	f.GroupColumn = "Tutor"
	f.ParentColumn = "In"
	ranking := randomChoices(rng, people)
	f.groupPrefs = "lab" + ranking
	if rng.IntN(2) == 0 {
		f.groupPrefs += " / kim" + ranking[:strings.LastIndexAny(ranking, ",=")]
	}
	if rng.IntN(2) == 0 {
		f.ranking += " / B" + ranking[:strings.LastIndexAny(ranking, ",=")]
	}
	return f
}

func TestFixedPairsAgainstBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	checked := 0
	for range 600 {
		f := randomFiles(rng)
		before := fixture.Must(market.New(f.mustImport(t), market.Options{}))(t)
		var couples []couple
		var rows []string
		for _, k := range rng.Perm(12)[:2+rng.IntN(3)] {
			c := couple{market.Applicant(k / 3), market.Institute(k % 3)}
			couples = append(couples, c)
			rows = append(rows, before.ApplicantName(c.applicant)+","+before.InstituteName(c.institute))
		}
		spec, _, err := f.runEdited(t, strings.Join(rows[1:], " / "), rows[0])
		if err != nil {
			if errors.Is(err, failure.ErrCrossCheck) || !strings.HasPrefix(err.Error(), "fixed") {
				t.Fatalf("%+v\n%v: %v", f, rows, err)
			}
			continue
		}
		checked += checkEdits(t, before, spec, couples[0], couples[1:])
	}
	if checked < 600 {
		t.Errorf("only %d stable matchings were checked", checked)
	}
}

// checkEdits checks an edited market under each rule for ties, and returns how many stable matchings it saw.
func checkEdits(t *testing.T, before *market.Market, spec *market.Spec, forbidden couple, fixed []couple) (seen int) {
	t.Helper()
	for _, ties := range []market.TieRule{market.TiesInOrder, market.TiesByLottery, market.TiesKept} {
		if ties == market.TiesKept && !fixture.Must(market.New(spec, market.Options{}))(t).Laminar() {
			continue
		}
		m := fixture.Must(market.New(spec, market.Options{Ties: ties, Seed: 7}))(t)
		for p := range m.Pairs() {
			c := coupleOf(m, p)
			wasPair := before.Find(c.applicant, c.institute) != market.NoPair
			if c == forbidden || (!wasPair && !slices.Contains(fixed, c)) {
				t.Fatalf("%s\nhas the pair %v", summary(spec), c)
			}
		}
		for _, mu := range brute.Stable(m) {
			seen++
			for _, c := range fixed {
				if !mu.Holds(m.Find(c.applicant, c.institute)) {
					t.Fatalf("%s\nwith tie rule %d, the stable matching %v lacks %v", summary(spec), ties, mu, c)
				}
			}
		}
	}
	return seen
}
