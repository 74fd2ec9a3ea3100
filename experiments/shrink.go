package experiments

// Shrinking turns a generated market that has some property into one that a
// person can read, much as a property-based tester shrinks a failing input. It
// tries one small step after another, such as removing an applicant, and takes
// each that keeps the property. A step that failed may work once others have
// been taken, so it goes over the steps again until a whole pass takes none.
// The result is a local minimum, and need not be the smallest such market.
//
// A market has O(n) steps, where n counts its agents, classes and pairs. Every
// pass but the last takes at least one, so if s steps are taken in all, the
// property is tested O(s*n) times.

import (
	"math"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// A step edits the Spec of the market that it was listed for, and makes it smaller.
type step func(*market.Spec)

// shrink makes a market smaller for as long as it keeps a property. Every single
// step from the result loses the property.
func shrink(m *market.Market, keeps func(*market.Market) (bool, error)) (*market.Market, error) {
	for {
		smaller, err := shrinkPass(m, keeps)
		if err != nil {
			return nil, err
		}
		if smaller == m {
			return m, nil
		}
		m = smaller
	}
}

// shrinkPass goes over the steps once. It returns m itself if it could take none.
func shrinkPass(m *market.Market, keeps func(*market.Market) (bool, error)) (*market.Market, error) {
	steps := stepsFrom(m)
	next := 0
	for next < len(steps) {
		spec := m.Spec()
		steps[next](spec)
		smaller, err := market.New(spec, market.Options{})
		if err != nil {
			return nil, err
		}
		kept, err := keeps(smaller)
		if err != nil {
			return nil, err
		}
		if !kept {
			next++
			continue
		}
		// What was removed has left the list, so the same index now holds a later step.
		m = smaller
		steps = stepsFrom(m)
	}
	return m, nil
}

// stepsFrom lists the ways to make m smaller, the boldest first.
func stepsFrom(m *market.Market) []step {
	var steps []step
	for i := range m.Institutes() {
		steps = append(steps, func(s *market.Spec) { removeInstitute(s, i) })
	}
	for a := range m.Applicants() {
		steps = append(steps, func(s *market.Spec) { removeApplicant(s, a) })
	}
	for i := range m.Institutes() {
		steps = append(steps, instituteSteps(m, i)...)
	}
	for p := range m.Pairs() {
		steps = append(steps, pairSteps(m, p)...)
	}
	return steps
}

// instituteSteps remove one class of an institute, or one seat.
func instituteSteps(m *market.Market, i market.Institute) []step {
	var steps []step
	for k := range namedClasses(m, i) {
		steps = append(steps, func(s *market.Spec) {
			s.Institutes[i].Classes = slices.Delete(s.Institutes[i].Classes, k, k+1)
		})
	}
	if m.Max(m.Root(i)) > 1 {
		steps = append(steps, func(s *market.Spec) { s.Institutes[i].Capacity-- })
	}
	return steps
}

// namedClasses counts the classes of an institute, but for the root, which is its whole list.
func namedClasses(m *market.Market, i market.Institute) int {
	root, end := m.Classes(i)
	return int(end-root) - 1
}

// pairSteps remove a pair, clear its weight, or halve its weight.
func pairSteps(m *market.Market, p market.Pair) []step {
	remove := func(s *market.Spec) {
		// The institute's listing is dropped by market.New, as it is no longer returned.
		applicant := &s.Applicants[m.Applicant(p)]
		position := m.ApplicantRank(p) - 1
		applicant.Prefs = slices.Delete(applicant.Prefs, position, position+1)
	}
	weight := m.Weight(p)
	if weight == 0 {
		return []step{remove}
	}
	// The Spec of a weighted market has one weight for each pair, in the order of the pairs.
	clearWeight := func(s *market.Spec) { s.Weights[p].Weight = 0 }
	halveWeight := func(s *market.Spec) { s.Weights[p].Weight = math.Trunc(weight / 2) }
	return []step{remove, clearWeight, halveWeight}
}
