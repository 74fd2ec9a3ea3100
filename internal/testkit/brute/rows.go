package brute

import (
	"math"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// above adds up x over the pairs that the teeth's applicants prefer to them.
func above(m *market.Market, x []float64, teeth []market.Pair) (sum float64) {
	for p := range m.Pairs() {
		for _, tooth := range teeth {
			if m.Applicant(p) == m.Applicant(tooth) && m.ApplicantRank(p) < m.ApplicantRank(tooth) {
				sum += x[p]
			}
		}
	}
	return sum
}

// CombViolation writes out every comb of i with at least fewestTeeth teeth,
// and returns the most by which x violates one.
func CombViolation(m *market.Market, x []float64, i market.Institute, fewestTeeth int) float64 {
	worst := math.Inf(-1)
	for teeth := range Subsets(m.List(i), m.Max(m.Root(i))) {
		if len(teeth) < fewestTeeth || !withinMax(m, i, teeth) {
			continue
		}
		value := above(m, x, teeth)
		for _, p := range m.List(i) {
			// The pair is in the shaft if the better teeth leave room for it.
			notBetter := func(tooth market.Pair) bool { return m.InstituteRank(tooth) >= m.InstituteRank(p) }
			better := slices.DeleteFunc(slices.Clone(teeth), notBetter)
			if withinMax(m, i, append(better, p)) {
				value += x[p]
			}
		}
		worst = max(worst, float64(len(teeth))-value)
	}
	return worst
}

// TupleViolation writes out every class-tuple of c, and returns the most by which x violates its row.
func TupleViolation(m *market.Market, x []float64, c market.Class) float64 {
	worst := math.Inf(-1)
	for tuple := range Subsets(m.Members(c), m.Max(c)) {
		valid := len(tuple) == m.Max(c) && len(tuple) > 0
		for d, end := m.Classes(m.Owner(c)); d < end; d++ {
			valid = valid && (!m.Within(d, c) || Count(m, d, tuple) <= m.Max(d))
		}
		if !valid {
			continue
		}
		below := 0.0
		for _, p := range m.Members(c) {
			if m.InstituteRank(p) > m.InstituteRank(tuple[len(tuple)-1]) {
				below += x[p]
			}
		}
		worst = max(worst, below-above(m, x, tuple))
	}
	return worst
}
