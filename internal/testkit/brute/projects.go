package brute

import (
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// An Allocation gives each student a project, or market.NoInstitute.
type Allocation []market.Institute

// StableAllocations returns the stable matchings of a student-project
// allocation, by the definition of Abraham, Irving and Manlove (2007), which
// Cooper and Manlove (2018) read for ties. It looks only at the Spec, and knows
// nothing of classes or of pairs. Every project must have no list of its own,
// and one lecturer, who is a group.
func StableAllocations(spec *market.Spec) []Allocation {
	var stable []Allocation
	s := projects{spec: spec, allocation: make(Allocation, len(spec.Applicants))}
	var try func(student int)
	try = func(student int) {
		if student == len(s.allocation) {
			if s.valid() && !s.blocked() {
				stable = append(stable, slices.Clone(s.allocation))
			}
			return
		}
		for _, project := range append([]market.Institute{market.NoInstitute}, spec.Applicants[student].Prefs...) {
			s.allocation[student] = project
			try(student + 1)
		}
	}
	try(0)
	return stable
}

type projects struct {
	spec       *market.Spec
	allocation Allocation
}

func (s projects) lecturer(project market.Institute) market.GroupSpec {
	offers := func(lecturer market.GroupSpec) bool { return slices.Contains(lecturer.Institutes, project) }
	return s.spec.Groups[slices.IndexFunc(s.spec.Groups, offers)]
}

// students returns those who have one of the projects.
func (s projects) students(among ...market.Institute) []market.Applicant {
	var students []market.Applicant
	for student, project := range s.allocation {
		if slices.Contains(among, project) {
			students = append(students, market.Applicant(student))
		}
	}
	return students
}

func (s projects) valid() bool {
	for student, project := range s.allocation {
		if project == market.NoInstitute {
			continue
		}
		lecturer := s.lecturer(project)
		if !slices.Contains(lecturer.Prefs, market.Applicant(student)) ||
			len(s.students(project)) > s.spec.Institutes[project].Capacity ||
			len(s.students(lecturer.Institutes...)) > lecturer.Capacity {
			return false
		}
	}
	return true
}

// prefers reports whether a list has x strictly before y, or has x and not y.
func prefers[T comparable](prefs []T, tied []bool, x, y T) bool {
	j := slices.Index(prefs, x)
	k := slices.Index(prefs, y)
	if j < 0 || k < 0 {
		return j >= 0
	}
	return j < k && (tied == nil || slices.Contains(tied[j+1:k+1], false))
}

func (s projects) blocked() bool {
	for student, own := range s.spec.Applicants {
		for _, project := range own.Prefs {
			wanted := prefers(own.Prefs, own.Tied, project, s.allocation[student])
			if wanted && s.lecturerTakes(market.Applicant(student), project) {
				return true
			}
		}
	}
	return false
}

// lecturerTakes has the three cases of the definition.
func (s projects) lecturerTakes(student market.Applicant, project market.Institute) bool {
	lecturer := s.lecturer(project)
	if !slices.Contains(lecturer.Prefs, student) {
		return false
	}
	isWorse := func(other market.Applicant) bool { return prefers(lecturer.Prefs, lecturer.Tied, student, other) }
	onProject := s.students(project)
	withLecturer := s.students(lecturer.Institutes...)
	switch {
	case len(onProject) == s.spec.Institutes[project].Capacity:
		return slices.ContainsFunc(onProject, isWorse)
	case len(withLecturer) == lecturer.Capacity:
		return slices.Contains(withLecturer, student) || slices.ContainsFunc(withLecturer, isWorse)
	default:
		return true
	}
}
