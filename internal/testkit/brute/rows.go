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

// CombViolation writes out every comb of i, or of its outermost group, with at least
// fewestTeeth teeth, and returns the most by which x violates one.
func CombViolation(m *market.Market, x []float64, i market.Institute, fewestTeeth int) float64 {
	worst := math.Inf(-1)
	tree := m.Tree(m.Root(i))
	for teeth := range Subsets(m.Members(tree), m.Max(tree)) {
		if len(teeth) < fewestTeeth || !withinMax(m, tree, teeth) {
			continue
		}
		value := above(m, x, teeth)
		for _, p := range m.Members(tree) {
			// The pair is in the shaft if the better teeth leave room for it.
			notBetter := func(tooth market.Pair) bool { return m.Position(tooth) >= m.Position(p) }
			better := slices.DeleteFunc(slices.Clone(teeth), notBetter)
			if withinMax(m, tree, append(better, p)) {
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
		if !valid || !withinMax(m, c, tuple) {
			continue
		}
		below := 0.0
		for _, p := range m.Members(c) {
			if m.Position(p) > m.Position(tuple[len(tuple)-1]) {
				below += x[p]
			}
		}
		worst = max(worst, below-above(m, x, tuple))
	}
	return worst
}
