package importer

// For student-project allocation, algmatch and matchingproblems write three
// counts, and then a line for each student, each project and each lecturer:
//
//	algmatch    matchingproblems
//	2 1 1       2 1 1
//	1 1         1: 1
//	2 1         2: 1
//	1 2 1       1: 0: 2: 1          a project: [min,] capacity, lecturer
//	1 1 2 1     1: 0: 1: 1: 2 1     a lecturer: [min, target,] capacity, list
//
// The third count tells these from files with two sides. A project's line has no
// list, so its length tells the two layouts apart, with colons or without them.
// The lecturers become groups, and rank for their projects.

import (
	"slices"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// A threeSidedLayout is one tool's way to write projects and lecturers. Its fields count the name too.
type threeSidedLayout struct {
	tool           string
	hasMin         bool
	projectFields  int
	lecturerFields int    // before the list
	project        string // the fields in words, for messages
	lecturer       string
}

func threeSidedLayouts() (algmatch, matchingproblems threeSidedLayout) {
	algmatch = threeSidedLayout{
		tool:           "algmatch",
		projectFields:  3,
		lecturerFields: 2,
		project:        "project capacity lecturer",
		lecturer:       "lecturer capacity list",
	}
	matchingproblems = threeSidedLayout{
		tool:           "matchingproblems",
		hasMin:         true,
		projectFields:  4,
		lecturerFields: 4,
		project:        "project: lower: upper: lecturer",
		lecturer:       "lecturer: lower: target: upper: list",
	}
	return algmatch, matchingproblems
}

func announcesThreeSides(counts sheet.Row) bool {
	return len(counts) == 3 && !slices.ContainsFunc(counts, func(c sheet.Cell) bool { return !isDigits(c.Text) })
}

// readThreeSided reads a file whose first line has three counts.
func (p textParser) readThreeSided(lines []sheet.Row) {
	numStudents := p.whole(lines[0][0], "the number of students")
	numProjects := p.whole(lines[0][1], "the number of projects")
	numLecturers := p.whole(lines[0][2], "the number of lecturers")
	lines = lines[1:]
	if p.hasFaults() || !p.hasLinesFor(numStudents+numProjects+numLecturers, lines) {
		return
	}
	students := lines[:numStudents]
	projects := lines[numStudents:][:numProjects]
	lecturers := lines[numStudents+numProjects:][:numLecturers]

	layout := p.findThreeSidedLayout(projects)
	p.declareAll(students, p.applicants)
	p.declareAll(projects, p.institutes)
	p.declareAll(lecturers, p.groups)
	p.checkRemarks(lines, numStudents+numProjects+numLecturers, p.groups)
	if p.hasFaults() {
		return
	}

	p.addNumberedApplicants(students)
	for _, line := range projects {
		p.addProject(line, layout)
	}
	for _, line := range lecturers {
		p.addLecturer(line, layout)
	}
	if p.hasFaults() {
		return
	}
	p.fillGroups(p.file)
	p.notef("%s: the format of %s for three sides; the lecturers are groups of projects.", p.file.Name, layout.tool)
	if layout.hasMin {
		p.notef("The lecturers' targets are left out, as they are aims for balancing loads and not bounds.")
	}
	p.settleEmptyLists(layout)
}

// findThreeSidedLayout goes by --from, or else by the line of the first project.
// It records a fault if that fits neither tool.
func (p textParser) findThreeSidedLayout(projects []sheet.Row) threeSidedLayout {
	algmatch, matchingproblems := threeSidedLayouts()
	if len(projects) == 0 {
		p.refusef(p.file, "the first line announces three sides, but no project")
		return algmatch
	}
	if p.formatGiven && p.format == MatchingProblems {
		return matchingproblems
	}
	if p.formatGiven {
		return algmatch
	}
	fields := len(withoutColons(projects[0]))
	if fields == matchingproblems.projectFields {
		return matchingproblems
	}
	if fields != algmatch.projectFields {
		p.failf(p.file, projects[0][0], "the first line announces three sides, so this should be %q or %q",
			algmatch.project, matchingproblems.project)
	}
	return algmatch
}

func (p textParser) addProject(line sheet.Row, layout threeSidedLayout) {
	fields := withoutColons(line)
	if len(fields) != layout.projectFields {
		p.failf(p.file, line[0], "expected %q, as in the format of %s", layout.project, layout.tool)
		return
	}
	lecturer := len(fields) - 1
	project := market.InstituteSpec{Name: canonical(line[0].Text)}
	project.Min, project.Capacity = p.readBounds(fields[1:lecturer], layout)
	p.spec.Institutes = append(p.spec.Institutes, project)
	p.groupOf = append(p.groupOf, p.resolve(p.file, fields[lecturer], p.groups))
}

func (p textParser) addLecturer(line sheet.Row, layout threeSidedLayout) {
	fields := withoutColons(line)
	// Colons after the quotas show where the list starts. The last may be missing if there is no list.
	colons := len(line) - len(fields)
	colonsFit := colons <= 1 || colons == layout.lecturerFields ||
		(colons == layout.lecturerFields-1 && len(fields) == layout.lecturerFields)
	if len(fields) < layout.lecturerFields || !colonsFit {
		p.failf(p.file, line[0], "expected %q, as the projects' lines are those of %s", layout.lecturer, layout.tool)
		return
	}
	lecturer := market.GroupSpec{Name: canonical(line[0].Text)}
	lecturer.Min, lecturer.Capacity = p.readBounds(fields[1:layout.lecturerFields], layout)
	lecturer.Prefs, lecturer.Tied = readTextList[market.Applicant](p, fields[layout.lecturerFields:], p.applicants)
	p.spec.Groups = append(p.spec.Groups, lecturer)
	p.parentOf = append(p.parentOf, -1)
}

// readBounds reads the quotas of a line. The last is the capacity, and a target before it is only checked.
func (p textParser) readBounds(quotas sheet.Row, layout threeSidedLayout) (lower, upper int) {
	last := len(quotas) - 1
	upper = p.whole(quotas[last], "a capacity")
	if !layout.hasMin {
		return 0, upper
	}
	lower = p.whole(quotas[0], "a lower quota")
	for _, target := range quotas[1:last] {
		p.whole(target, "a target")
	}
	if lower > upper {
		p.failf(p.file, quotas[0], "the lower quota %d is above the upper, %d", lower, upper)
	}
	return lower, upper
}

// settleEmptyLists has a lecturer without a list accept nobody. But matchingproblems
// also writes markets in which only the students have lists, and there all are acceptable.
func (p textParser) settleEmptyLists(layout threeSidedLayout) {
	var empty []int
	for g, group := range p.spec.Groups {
		if group.Prefs == nil {
			empty = append(empty, g)
		}
	}
	if layout.hasMin && len(empty) == len(p.spec.Groups) {
		p.warnf(p.file, "no lecturer has a list, so each ties all who list their projects")
		p.rankApplicantsOf(empty, p.priorities())
		return
	}
	for _, g := range empty {
		group := &p.spec.Groups[g]
		group.Prefs = []market.Applicant{}
		if len(group.Institutes) > 0 {
			p.warnOfEmptyList(p.file, p.groups, g)
		}
	}
}
