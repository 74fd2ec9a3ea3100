package market

import "slices"

// A Spec is a market as its author wrote it: lists may hold ties and listings
// that the other side does not return. Agents refer to each other by their
// index in Applicants and Institutes.
type Spec struct {
	Applicants []ApplicantSpec
	Institutes []InstituteSpec
	Weights    []WeightSpec
	Groups     []GroupSpec
}

// An ApplicantSpec describes one applicant.
type ApplicantSpec struct {
	Name     string
	Capacity int         // usually 1; with 0 the applicant takes no place
	Prefs    []Institute // best first
	Tied     []bool      // nil, or for each of Prefs whether it ties with the one before
}

// An InstituteSpec describes one institute. If it is in a group, its Prefs only
// say whom it accepts, and nil Prefs accept all whom the group does.
type InstituteSpec struct {
	Name          string
	Min, Capacity int
	Prefs         []Applicant // best first
	Tied          []bool      // nil, or for each of Prefs whether it ties with the one before
	Classes       []ClassSpec
}

// A ClassSpec bounds how many of its members an institute may hold.
type ClassSpec struct {
	Name     string
	Members  []Applicant
	Min, Max int
}

// A GroupSpec bounds how many applicants some institutes may hold together, as
// a supervisor bounds their projects. Groups must nest. An outermost one ranks
// the applicants for all its institutes, whose own lists must not contradict
// that. The Prefs of an inner group are like those of an institute in a group.
type GroupSpec struct {
	Name          string
	Institutes    []Institute
	Min, Capacity int
	Prefs         []Applicant // best first
	Tied          []bool      // nil, or for each of Prefs whether it ties with the one before
}

// A WeightSpec gives one pair a weight.
type WeightSpec struct {
	Applicant Applicant
	Institute Institute
	Weight    float64
}

// Spec writes m out again, with mutual lists that have only the ties that m keeps.
// The result shares no memory with m.
func (m *Market) Spec() *Spec {
	spec := &Spec{Groups: m.groupSpecs()}
	for a := range m.Applicants() {
		spec.Applicants = append(spec.Applicants, m.applicantSpec(a))
	}
	for i := range m.Institutes() {
		spec.Institutes = append(spec.Institutes, m.instituteSpec(i))
	}
	for p, weight := range m.weights {
		spec.Weights = append(spec.Weights, WeightSpec{
			Applicant: m.Applicant(Pair(p)),
			Institute: m.Institute(Pair(p)),
			Weight:    weight,
		})
	}
	return spec
}

func (m *Market) applicantSpec(a Applicant) ApplicantSpec {
	applicant := ApplicantSpec{Name: m.ApplicantName(a), Capacity: m.Capacity(a)}
	for p := range span(m.Choices(a)) {
		applicant.Prefs = append(applicant.Prefs, m.Institute(p))
	}
	if m.KeepsTies() {
		applicant.Tied = tieMarks(slices.Collect(span(m.Choices(a))), m.ApplicantRank)
	}
	return applicant
}

func (m *Market) instituteSpec(i Institute) InstituteSpec {
	root, end := m.Classes(i)
	institute := InstituteSpec{
		Name:     m.InstituteName(i),
		Min:      m.Min(root),
		Capacity: m.Max(root),
		Prefs:    m.applicantsOf(m.List(i)),
		Tied:     tieMarks(m.List(i), m.InstituteRank),
	}
	for c := root + 1; c < end; c++ {
		institute.Classes = append(institute.Classes, ClassSpec{
			Name:    m.ClassName(c),
			Members: m.applicantsOf(m.Members(c)),
			Min:     m.Min(c),
			Max:     m.Max(c),
		})
	}
	return institute
}

// applicantsOf never returns nil, which in a group would accept everybody.
func (m *Market) applicantsOf(pairs []Pair) []Applicant {
	applicants := make([]Applicant, len(pairs))
	for k, p := range pairs {
		applicants[k] = m.Applicant(p)
	}
	return applicants
}
