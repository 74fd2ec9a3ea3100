package experiments

import (
	"math"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// shrink makes a market smaller, one step at a time, for as long as it keeps a
// property. No single step applies to the result.
func shrink(m *market.Market, keeps func(*market.Market) (bool, error)) (*market.Market, error) {
	for shrunk := true; shrunk; {
		shrunk = false
		for k := 0; k < len(steps(m)); {
			spec := m.Spec()
			steps(m)[k](spec)
			smaller, err := market.New(spec, market.Options{})
			kept := false
			if err == nil {
				kept, err = keeps(smaller)
			}
			if err != nil {
				return nil, err
			}
			if kept {
				m, shrunk = smaller, true
			} else {
				k++
			}
		}
	}
	return m, nil
}

// steps lists the ways to make the Spec of m smaller, the boldest first.
func steps(m *market.Market) (all []func(*market.Spec)) {
	for i := range m.Institutes() {
		all = append(all, func(s *market.Spec) { removeInstitute(s, i) })
	}
	for a := range m.Applicants() {
		all = append(all, func(s *market.Spec) { removeApplicant(s, a) })
	}
	for i := range m.Institutes() {
		root, end := m.Classes(i)
		for k := range int(end - root - 1) {
			all = append(all, func(s *market.Spec) { s.Institutes[i].Classes = slices.Delete(s.Institutes[i].Classes, k, k+1) })
		}
		if m.Max(root) > 1 {
			all = append(all, func(s *market.Spec) { s.Institutes[i].Capacity-- })
		}
	}
	for p := range m.Pairs() {
		all = append(all, func(s *market.Spec) {
			a := &s.Applicants[m.Applicant(p)]
			a.Prefs = slices.Delete(a.Prefs, m.ApplicantRank(p)-1, m.ApplicantRank(p))
		})
		if w := m.Weight(p); w != 0 {
			all = append(all, func(s *market.Spec) { s.Weights[p].Weight = 0 }, func(s *market.Spec) { s.Weights[p].Weight = math.Trunc(w / 2) })
		}
	}
	return all
}

// without removes an agent from a list, and renumbers those after it.
func without[T ~int32](list []T, gone T) []T {
	list = slices.DeleteFunc(list, func(agent T) bool { return agent == gone })
	for k := range list {
		list[k] = renumbered(list[k], gone)
	}
	return list
}

func renumbered[T ~int32](agent, gone T) T {
	if agent > gone {
		return agent - 1
	}
	return agent
}

func removeApplicant(s *market.Spec, a market.Applicant) {
	s.Applicants = slices.Delete(s.Applicants, int(a), int(a)+1)
	for i, institute := range s.Institutes {
		s.Institutes[i].Prefs = without(institute.Prefs, a)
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
