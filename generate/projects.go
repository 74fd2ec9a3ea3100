package generate

import (
	"slices"
	"sort"
	"strconv"

	"github.com/csm-toolkit/csm/market"
)

// The family of projects follows the experiments of Cooper and Manlove (2018)
// on student-project allocation. These are its sizes, in tenths for each student.
const (
	projectTenths        = 6
	projectSeatTenths    = 14
	supervisorTenths     = 4
	supervisorSeatTenths = 12
)

const (
	shortestList, longestList = 3, 5
	// popularity is how many times as often the last project is chosen as the first. The rest lie evenly between.
	popularity = 5
)

// ProjectsTieRate is the [Params.TieRate] of the published family of [Projects].
const ProjectsTieRate = 0.2

func tenths(n, share int) int { return max(1, (n*share+5)/10) }

// evenShare returns what agent k gets when seats are spread over some agents as evenly as can be.
func evenShare(seats, agents, k int) int { return max(1, (seats+agents-1-k)/agents) }

// drawProjects gives the students their lists, and the projects their supervisors.
func (g generator) drawProjects() {
	wanted := g.Applicants * g.ApplicantCapacity
	for k, i := range g.rng.Perm(g.Institutes) {
		project := &g.spec.Institutes[i]
		project.Name = "p" + strconv.Itoa(i+1)
		project.Capacity = evenShare(tenths(wanted, projectSeatTenths), g.Institutes, k)
	}
	g.drawStudentLists()
	supervisorOf := g.drawSupervisors(tenths(wanted, supervisorSeatTenths))

	// A supervisor ranks, at random, everyone who lists one of their projects.
	for a, student := range g.spec.Applicants {
		for _, i := range student.Prefs {
			g.spec.Institutes[i].Prefs = append(g.spec.Institutes[i].Prefs, market.Applicant(a))
			supervisor := &g.spec.Groups[supervisorOf[i]]
			supervisor.Prefs = append(supervisor.Prefs, market.Applicant(a))
		}
	}
	for k := range g.spec.Groups {
		prefs := slices.Compact(g.spec.Groups[k].Prefs)
		g.rng.Shuffle(len(prefs), func(x, y int) { prefs[x], prefs[y] = prefs[y], prefs[x] })
		g.spec.Groups[k].Prefs = prefs
	}
}

func (g generator) drawStudentLists() {
	// Whole numbers keep the draw the same on every processor.
	cumulative := make([]int, g.Institutes)
	total := 0
	for i := range cumulative {
		total += max(1, g.Institutes-1) + (popularity-1)*i
		cumulative[i] = total
	}
	for a := range g.spec.Applicants {
		student := &g.spec.Applicants[a]
		student.Name = "s" + strconv.Itoa(a+1)
		length := g.ListLength
		if g.listsVary {
			length = min(length, shortestList+g.rng.IntN(longestList-shortestList+1))
		}
		listed := map[market.Institute]bool{}
		for len(student.Prefs) < length {
			i := market.Institute(sort.SearchInts(cumulative, 1+g.rng.IntN(total)))
			if !listed[i] {
				listed[i] = true
				student.Prefs = append(student.Prefs, i)
			}
		}
	}
}

// drawSupervisors gives each one project, and the rest at random. It returns the supervisor of each project.
func (g generator) drawSupervisors(seats int) []int {
	supervisors := min(g.Institutes, tenths(g.Applicants, supervisorTenths))
	g.spec.Groups = make([]market.GroupSpec, supervisors)
	for k := range g.spec.Groups {
		g.spec.Groups[k] = market.GroupSpec{
			Name:     "l" + strconv.Itoa(k+1),
			Capacity: evenShare(seats, supervisors, k),
			Prefs:    []market.Applicant{},
		}
	}
	supervisorOf := make([]int, g.Institutes)
	for k, i := range g.rng.Perm(g.Institutes) {
		supervisorOf[i] = k
		if k >= supervisors {
			supervisorOf[i] = g.rng.IntN(supervisors)
		}
	}
	for i, k := range supervisorOf {
		g.spec.Groups[k].Institutes = append(g.spec.Groups[k].Institutes, market.Institute(i))
	}
	return supervisorOf
}
