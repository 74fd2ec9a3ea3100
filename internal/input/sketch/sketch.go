// Package sketch builds a market from names, for code that writes gadgets out.
package sketch

import "github.com/csm-toolkit/csm/market"

// A Sketch is a growing Spec. A name may be used before it is defined, and the
// agents of each side are numbered in the order of their first mention. The
// zero value is empty.
type Sketch struct {
	Spec       market.Spec
	applicants map[string]market.Applicant
	institutes map[string]market.Institute
}

// Applicant defines an applicant of capacity 1, with its institutes best first.
func (s *Sketch) Applicant(name string, prefs ...string) {
	a := s.applicantNamed(name)
	s.Spec.Applicants[a].Prefs = numbers(prefs, s.instituteNamed)
}

// Institute defines an institute, with its applicants best first.
func (s *Sketch) Institute(name string, capacity int, prefs ...string) {
	i := s.instituteNamed(name)
	s.Spec.Institutes[i].Capacity = capacity
	s.Spec.Institutes[i].Prefs = numbers(prefs, s.applicantNamed)
}

// Class gives an institute a class with an upper bound.
func (s *Sketch) Class(institute, name string, upper int, members ...string) {
	i := s.instituteNamed(institute)
	class := market.ClassSpec{Name: name, Max: upper, Members: numbers(members, s.applicantNamed)}
	s.Spec.Institutes[i].Classes = append(s.Spec.Institutes[i].Classes, class)
}

// applicantNamed returns the applicant of that name, and adds one if there is none.
func (s *Sketch) applicantNamed(name string) market.Applicant {
	if a, known := s.applicants[name]; known {
		return a
	}
	if s.applicants == nil {
		s.applicants = map[string]market.Applicant{}
	}
	a := market.Applicant(len(s.applicants))
	s.applicants[name] = a
	s.Spec.Applicants = append(s.Spec.Applicants, market.ApplicantSpec{Name: name, Capacity: 1})
	return a
}

// instituteNamed returns the institute of that name, and adds one if there is none.
func (s *Sketch) instituteNamed(name string) market.Institute {
	if i, known := s.institutes[name]; known {
		return i
	}
	if s.institutes == nil {
		s.institutes = map[string]market.Institute{}
	}
	i := market.Institute(len(s.institutes))
	s.institutes[name] = i
	s.Spec.Institutes = append(s.Spec.Institutes, market.InstituteSpec{Name: name})
	return i
}

// numbers turns names into the agents that named gives for them.
func numbers[Agent any](names []string, named func(string) Agent) []Agent {
	var agents []Agent
	for _, name := range names {
		agents = append(agents, named(name))
	}
	return agents
}
