package importer

// These tests import tables in the layout of the WPI data. Both sides give a
// matrix of scores with the students going down, all names are numbers, and the
// matrices write "1.0" for the student whom the attributes call "1".

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

const ratingsCorner = `StudentID \ ProjectID`

// nestedQuotas limit each gender, and each major within a gender, to a percentage of the seats.
func nestedQuotas(gender, genderAndMajor int) string {
	return fmt.Sprintf("institute,class,min,max / *,Gender=*,,%d%% / *,Gender=* & Major=*,,%d%%",
		gender, genderAndMajor)
}

// topPlaces returns the places of the applicant-optimal matching, each as "applicant:institute".
func topPlaces(t *testing.T, m *market.Market) []string {
	t.Helper()
	var places []string
	for _, p := range fixture.Must(combinatorial.ApplicantOptimal(t.Context(), m))(t) {
		applicant, institute := m.Names(p)
		places = append(places, applicant+":"+institute)
	}
	return places
}

func TestRatingMatricesWithAttributes(t *testing.T) {
	f := files{
		prefs:      ratingsCorner + ",1,2 / 1.0,1.0,0.5 / 2.0,1.0,1.0 / 3.0,1.0,0.0 / 4.0,0.5,1.0",
		ranking:    ratingsCorner + ",1,2 / 1.0,0.9,0.2 / 2.0,0.8,0.6 / 3.0,0.7,0.9 / 4.0,0.7,0.0",
		seats:      "ProjectID,Capacity / 1,2 / 2,2",
		attributes: "StudentID,Gender,Major / 1,M,ME / 2,M,CS / 3,F,ME / 4,F,CS",
		quotas:     nestedQuotas(50, 25),
		Options:    Options{Cells: Scores},
	}
	spec, warnings, err := f.run(t)
	if err != nil || warnings != "" {
		t.Fatalf("got the error %v and the warnings %q", err, warnings)
	}

	// Students 3 and 4 are in no class of project 2, as each forms no pair with it.
	const want = "1: 1 2; 2: 1=2; 3: 1; 4: 2 1; |" +
		" 1 0..2: 1 2 3=4; [Gender=M 0..1: 1 2] [Gender=F 0..1: 3 4]" +
		" [Gender=M & Major=ME 0..1: 1] [Gender=M & Major=CS 0..1: 2]" +
		" [Gender=F & Major=ME 0..1: 3] [Gender=F & Major=CS 0..1: 4]" +
		" 2 0..2: 3 2 1; [Gender=M 0..1: 2 1]" +
		" [Gender=M & Major=CS 0..1: 2] [Gender=M & Major=ME 0..1: 1]"
	if got := summary(spec); got != want {
		t.Errorf("\n got: %s\nwant: %s", got, want)
	}

	// All four apply to project 1, which would keep 1 and 2 but for its quota
	// on gender. It keeps 1 and 3, so 2 moves on, and 4 has nowhere else to go.
	m := fixture.Must(market.New(spec, market.Options{}))(t)
	if got := topPlaces(t, m); !slices.Equal(got, []string{"1:1", "2:2", "3:1"}) {
		t.Errorf("the top is %v", got)
	}
}

// ratings are the numbers behind a set of tables.
type ratings struct {
	byStudent, byProject [][]int // scores up to topScore, both by student and project
	capacity             []int
	gender, major        []string
}

// topScore is low, so that there are many ties and many scores of 0.
const topScore = 3

func randomRatings(rng *rand.Rand) ratings {
	// With more students than projects, the names show which way round a matrix is.
	students := 6 + rng.IntN(10)
	projects := 2 + rng.IntN(4)
	scores := func() []int {
		row := make([]int, projects)
		for i := range row {
			row[i] = rng.IntN(topScore + 1)
		}
		return row
	}
	var r ratings
	for range students {
		r.byStudent = append(r.byStudent, scores())
		r.byProject = append(r.byProject, scores())
		r.gender = append(r.gender, pick(rng, "Female", "Male"))
		r.major = append(r.major, pick(rng, "CS", "ME", "RBE"))
	}
	for range projects {
		r.capacity = append(r.capacity, 1+rng.IntN(12))
	}
	return r
}

// files writes the ratings as tables, without quotas.
func (r ratings) files() files {
	f := files{
		prefs:      scoreMatrix(r.byStudent),
		ranking:    scoreMatrix(r.byProject),
		seats:      "ProjectID,Capacity",
		attributes: "StudentID,Gender,Major",
		Options:    Options{Cells: Scores},
	}
	for i, capacity := range r.capacity {
		f.seats += fmt.Sprintf(" / %d,%d", i+1, capacity)
	}
	// The attributes go backwards, so that they can only be joined by name.
	for a, gender := range slices.Backward(r.gender) {
		f.attributes += fmt.Sprintf(" / %d,%s,%s", a+1, gender, r.major[a])
	}
	return f
}

func scoreMatrix(scores [][]int) string {
	text := ratingsCorner
	for i := range scores[0] {
		text += fmt.Sprintf(",%d", i+1)
	}
	for a, row := range scores {
		text += fmt.Sprintf(" / %d.0", a+1)
		for _, score := range row {
			text += fmt.Sprintf(",%g", float64(score)/topScore)
		}
	}
	return text
}

// spec builds the market of the ratings under nestedQuotas, without the importer. Its classes are in order of name.
func (r ratings) spec(genderPercent, majorPercent int) *market.Spec {
	var spec market.Spec
	for a, scores := range r.byStudent {
		student := market.ApplicantSpec{Name: strconv.Itoa(a + 1), Capacity: 1}
		student.Prefs, student.Tied = byFallingScore[market.Institute](scores)
		spec.Applicants = append(spec.Applicants, student)
	}
	for i, capacity := range r.capacity {
		var scores []int
		for _, row := range r.byProject {
			scores = append(scores, row[i])
		}
		project := market.InstituteSpec{Name: strconv.Itoa(i + 1), Capacity: capacity}
		project.Prefs, project.Tied = byFallingScore[market.Applicant](scores)

		classes := map[string]market.ClassSpec{}
		join := func(a market.Applicant, name string, percent int) {
			members := classes[name].Members
			members = append(members, a)
			classes[name] = market.ClassSpec{Name: name, Max: max(1, capacity*percent/100), Members: members}
		}
		for _, a := range project.Prefs {
			if r.byStudent[a][i] > 0 {
				join(a, "Gender="+r.gender[a], genderPercent)
				join(a, "Gender="+r.gender[a]+" & Major="+r.major[a], majorPercent)
			}
		}
		project.Classes = slices.SortedFunc(maps.Values(classes), byClassName)
		spec.Institutes = append(spec.Institutes, project)
	}
	return &spec
}

// byFallingScore lists the indices whose scores are above 0.
func byFallingScore[T ~int32](scores []int) (prefs []T, tied []bool) {
	for level := topScore; level > 0; level-- {
		start := len(prefs)
		for k, score := range scores {
			if score == level {
				tied = append(tied, len(prefs) > start)
				prefs = append(prefs, T(k))
			}
		}
	}
	return prefs, tied
}

func byClassName(a, b market.ClassSpec) int { return strings.Compare(a.Name, b.Name) }

func TestGeneratedRatingMatricesGiveTheirMarket(t *testing.T) {
	for seed := range uint64(40) {
		r := randomRatings(rand.New(rand.NewPCG(seed, 1)))
		f := r.files()
		f.quotas = nestedQuotas(60, 20)
		spec := f.mustImport(t)
		for _, project := range spec.Institutes {
			slices.SortFunc(project.Classes, byClassName)
		}
		got := summary(spec)
		want := summary(r.spec(60, 20))
		if got != want {
			t.Fatalf("seed %d\n got: %s\nwant: %s", seed, got, want)
		}
	}
}

func TestWPITablesGiveTheMatchingOfTheirMarket(t *testing.T) {
	for year, quotas := range map[string]string{
		"2017-2018": nestedQuotas(50, 25),
		"2018-2019": nestedQuotas(60, 20),
	} {
		folder := "data/wpi/" + year + "/"
		read := func(name string) string {
			return string(fixture.Must(os.ReadFile(fixture.Reference(t, folder+name)))(t))
		}
		f := files{
			prefs:      read("student_preference.csv"),
			ranking:    read("project_preference.csv"),
			seats:      read("project_capacity.csv"),
			attributes: read("student_info.csv"),
			quotas:     quotas,
			Options:    Options{Cells: Scores},
		}
		imported := fixture.Must(market.New(f.mustImport(t), market.Options{}))(t)
		reference := fixture.Load(t, folder+"market.json")
		if !slices.Equal(topPlaces(t, imported), topPlaces(t, reference)) {
			t.Errorf("%s: the matchings differ", year)
		}
	}
}
