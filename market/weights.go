package market

import (
	"fmt"

	"github.com/csm-toolkit/csm/internal/system/large"
)

// Weight returns the weight of p.
func (m *Market) Weight(p Pair) float64 {
	if m.weights == nil {
		return 0
	}
	return m.weights[p]
}

// HasWeights reports whether the Spec gave any weight.
func (m *Market) HasWeights() bool { return m.weights != nil }

// addWeights gives each pair its weight. Looking a pair up on its applicant's
// list would cost the length of that list. So the weights are sorted by
// applicant, and each applicant's are spread out in a table by institute.
func (b *builder) addWeights() error {
	m := b.m
	if len(b.spec.Weights) == 0 {
		return nil
	}
	m.weights = large.Make[float64](m.NumPairs())

	// An entry of the table counts only for the applicant who wrote it.
	type entry struct {
		writer Applicant
		weight float64
	}
	const nobody Applicant = -1
	table := large.Filled(m.NumInstitutes(), entry{writer: nobody})

	for k, indices := range b.weightsByApplicant() {
		a := Applicant(k)
		for _, index := range indices {
			w := b.spec.Weights[index]
			if table[w.Institute].writer == a {
				return fmt.Errorf("weight of %q at %q is given twice", m.ApplicantName(a), m.InstituteName(w.Institute))
			}
			table[w.Institute] = entry{a, w.Weight}
		}
		for p := range span(m.Choices(a)) {
			if given := table[m.Institute(p)]; given.writer == a {
				m.weights[p] = given.weight
			}
		}
	}
	return nil
}

// weightsByApplicant returns, for each applicant, the indices of their weights in the Spec.
func (b *builder) weightsByApplicant() [][]int32 {
	sizes := make([]int, b.m.NumApplicants())
	for _, w := range b.spec.Weights {
		sizes[w.Applicant]++
	}
	indices := carve[int32](sizes)
	for index, w := range b.spec.Weights {
		indices[w.Applicant] = append(indices[w.Applicant], int32(index))
	}
	return indices
}
