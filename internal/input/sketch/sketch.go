// Package sketch builds a market from names, for code that writes gadgets out.
package sketch

import "github.com/csm-toolkit/csm/market"

// A Sketch is a growing Spec. A name may be used before it is defined. The zero value is empty.
type Sketch struct {
	Spec       market.Spec
	applicants map[string]market.Applicant
	institutes map[string]market.Institute
}

func number[T ~int32](known *map[string]T, names []string, add func(name string)) (numbers []T) {
	if *known == nil {
		*known = map[string]T{}
	}
	for _, name := range names {
		if _, seen := (*known)[name]; !seen {
			(*known)[name] = T(len(*known))
			add(name)
		}
		numbers = append(numbers, (*known)[name])
	}
	return numbers
}

func (s *Sketch) applicantsNamed(names ...string) []market.Applicant {
	return number(&s.applicants, names, func(name string) {
		s.Spec.Applicants = append(s.Spec.Applicants, market.ApplicantSpec{Name: name, Capacity: 1})
	})
}

func (s *Sketch) institutesNamed(names ...string) []market.Institute {
	return number(&s.institutes, names, func(name string) {
		s.Spec.Institutes = append(s.Spec.Institutes, market.InstituteSpec{Name: name})
	})
}

// Applicant defines an applicant of capacity 1.
func (s *Sketch) Applicant(name string, prefs ...string) {
	a := s.applicantsNamed(name)[0]
	s.Spec.Applicants[a].Prefs = s.institutesNamed(prefs...)
}

// Institute defines an institute.
func (s *Sketch) Institute(name string, capacity int, prefs ...string) {
	i := s.institutesNamed(name)[0]
	s.Spec.Institutes[i].Capacity, s.Spec.Institutes[i].Prefs = capacity, s.applicantsNamed(prefs...)
}

// Class gives an institute a class with an upper bound.
func (s *Sketch) Class(institute, name string, upper int, members ...string) {
	i := s.institutesNamed(institute)[0]
	s.Spec.Institutes[i].Classes = append(s.Spec.Institutes[i].Classes,
		market.ClassSpec{Name: name, Max: upper, Members: s.applicantsNamed(members...)})
}
