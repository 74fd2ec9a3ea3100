package experiments

// This file removes agents from a Spec that has no ties. Agents refer to each
// other by index, so all who come after the removed one are renumbered.

import (
	"slices"

	"github.com/csm-toolkit/csm/market"
)

func removeApplicant(s *market.Spec, a market.Applicant) {
	s.Applicants = slices.Delete(s.Applicants, int(a), int(a)+1)
	for i := range s.Institutes {
		institute := &s.Institutes[i]
		institute.Prefs = without(institute.Prefs, a)
		for k, class := range institute.Classes {
			institute.Classes[k].Members = without(class.Members, a)
		}
	}
	s.Weights = slices.DeleteFunc(s.Weights, func(w market.WeightSpec) bool { return w.Applicant == a })
	for k, w := range s.Weights {
		s.Weights[k].Applicant = renumbered(w.Applicant, a)
	}
}

func removeInstitute(s *market.Spec, i market.Institute) {
	s.Institutes = slices.Delete(s.Institutes, int(i), int(i)+1)
	for a, applicant := range s.Applicants {
		s.Applicants[a].Prefs = without(applicant.Prefs, i)
	}
	s.Weights = slices.DeleteFunc(s.Weights, func(w market.WeightSpec) bool { return w.Institute == i })
	for k, w := range s.Weights {
		s.Weights[k].Institute = renumbered(w.Institute, i)
	}
}

// without takes an agent off a list, in the list's own memory, and renumbers the rest.
func without[T ~int32](list []T, removed T) []T {
	list = slices.DeleteFunc(list, func(agent T) bool { return agent == removed })
	for k, agent := range list {
		list[k] = renumbered(agent, removed)
	}
	return list
}

// renumbered returns the index that an agent has once another is removed.
func renumbered[T ~int32](agent, removed T) T {
	if agent > removed {
		return agent - 1
	}
	return agent
}
