package market

import "slices"

// A Spec is a market as its author wrote it: lists may hold ties and listings
// that the other side does not return. Agents refer to each other by their
// index in Applicants and Institutes.
type Spec struct {
	Applicants []ApplicantSpec
	Institutes []InstituteSpec
	Weights    []WeightSpec
}

// An ApplicantSpec describes one applicant.
type ApplicantSpec struct {
	Name     string
	Capacity int         // usually 1; with 0 the applicant takes no place
	Prefs    []Institute // best first
	Tied     []bool      // nil, or for each of Prefs whether it ties with the one before
}

// An InstituteSpec describes one institute.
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

// A WeightSpec gives one pair a weight.
type WeightSpec struct {
	Applicant Applicant
	Institute Institute
	Weight    float64
}

// Spec writes m out again, with mutual lists that have only the ties that m keeps.
// The result shares no memory with m.
func (m *Market) Spec() *Spec {
	spec := &Spec{}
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
		Prefs:    m.applicantsIn(root),
		Tied:     tieMarks(m.List(i), m.InstituteRank),
	}
	for c := root + 1; c < end; c++ {
		institute.Classes = append(institute.Classes, ClassSpec{
			Name:    m.ClassName(c),
			Members: m.applicantsIn(c),
			Min:     m.Min(c),
			Max:     m.Max(c),
		})
	}
	return institute
}

func (m *Market) applicantsIn(c Class) []Applicant {
	applicants := make([]Applicant, len(m.Members(c)))
	for k, p := range m.Members(c) {
		applicants[k] = m.Applicant(p)
	}
	return applicants
}
