// Package market is the model that every other package works on: applicants
// and institutes that rank each other, and the classes on which institutes set
// lower and upper quotas.
//
// A pair is an applicant and an institute that list each other. Pairs are
// numbered, and everything else is said in terms of them: a class holds pairs,
// a matching is a set of pairs, a point gives each pair a number.
//
// An entry's rank is where it stands on a list, counted from 1. A place is a
// pair that an applicant holds, and a seat is one unit of an institute's capacity.
//
// A [Market] is built from a [Spec] by [New]. It never changes afterwards, so
// goroutines may share it. Slices that its methods return belong to the market
// and must not be written to.
package market

import (
	"iter"
	"slices"
)

// An Applicant is an applicant's index, counted from 0 in the order of the Spec.
type Applicant int32

// An Institute is an institute's index, counted from 0 in the order of the Spec.
type Institute int32

// A Pair is a pair's index. Pairs are numbered applicant by applicant, down
// each list, so of two pairs of one applicant the smaller is the preferred,
// unless they are tied.
type Pair int32

// A Class is a class's index. An institute's classes are numbered in one run
// that starts with its root: the class of all its pairs, bounded by the
// institute's own min and capacity. Where classes nest, each is followed by
// its descendants. A group of institutes is a class too, which comes before theirs.
type Class int32

// NoPair and NoClass stand where there is no such thing.
const (
	NoPair  Pair  = -1
	NoClass Class = -1
)

// A Market is a validated market with mutual lists. They are strict, unless it keeps its ties.
type Market struct {
	applicantNames []string
	capacities     []int
	firstPair      []Pair // by applicant, with one more to end the last list

	instituteNames []string
	roots          []Class // by institute
	trees          []Class
	groups         int

	pairs     []pair
	weights   []float64 // nil if the Spec has none
	classes   []class
	crossings []Crossing // by rising institute

	// Where a table of ranks, by pair, is nil, they follow from the positions.
	stability      Stability // empty unless ties are kept
	applicantRanks []int32   // set if ties are kept
	instituteRanks []int32   // set if ties are kept, or there are groups
	strictRanks    []int32   // set if there are groups: the instituteRanks once ties are broken

	dropped int // see Dropped
	ties    int // see TiesBroken
}

// pair keeps what a proposal reads within one cache line.
type pair struct {
	applicant Applicant
	institute Institute
	position  int32 // on the list of its tree, from 0
	class     Class // the lowest that holds it
}

// NumApplicants counts the applicants.
func (m *Market) NumApplicants() int { return len(m.applicantNames) }

// NumInstitutes counts the institutes.
func (m *Market) NumInstitutes() int { return len(m.instituteNames) }

// NumPairs counts the pairs.
func (m *Market) NumPairs() int { return len(m.pairs) }

// Applicants yields every applicant.
func (m *Market) Applicants() iter.Seq[Applicant] { return span(0, Applicant(m.NumApplicants())) }

// Institutes yields every institute.
func (m *Market) Institutes() iter.Seq[Institute] { return span(0, Institute(m.NumInstitutes())) }

// Pairs yields every pair.
func (m *Market) Pairs() iter.Seq[Pair] { return span(0, Pair(m.NumPairs())) }

// span yields first, first+1, ..., end-1.
func span[T ~int32](first, end T) iter.Seq[T] {
	return func(yield func(T) bool) {
		for k := first; k < end; k++ {
			if !yield(k) {
				return
			}
		}
	}
}

// ApplicantName returns the name of a.
func (m *Market) ApplicantName(a Applicant) string { return m.applicantNames[a] }

// InstituteName returns the name of i.
func (m *Market) InstituteName(i Institute) string { return m.instituteNames[i] }

// Names returns the names of the two sides of p.
func (m *Market) Names(p Pair) (applicant, institute string) {
	return m.ApplicantName(m.Applicant(p)), m.InstituteName(m.Institute(p))
}

// Capacity returns how many places a may hold. An institute's capacity is the Max of its Root.
func (m *Market) Capacity(a Applicant) int { return m.capacities[a] }

// Choices returns the pairs of a, best first: they are first, first+1, ..., end-1.
func (m *Market) Choices(a Applicant) (first, end Pair) { return m.firstPair[a], m.firstPair[a+1] }

// List returns the pairs of i, best first.
func (m *Market) List(i Institute) []Pair { return m.Members(m.Root(i)) }

// Applicant returns the applicant of p.
func (m *Market) Applicant(p Pair) Applicant { return m.pairs[p].applicant }

// Institute returns the institute of p.
func (m *Market) Institute(p Pair) Institute { return m.pairs[p].institute }

// ApplicantRank returns where p stands on its applicant's list, counted from 1.
// If ties are kept, that is the number of its tier.
func (m *Market) ApplicantRank(p Pair) int {
	if m.applicantRanks != nil {
		return int(m.applicantRanks[p])
	}
	return int(p-m.firstPair[m.Applicant(p)]) + 1
}

// InstituteRank returns where p stands on its institute's list, counted from 1.
// If ties are kept, that is the number of its tier. For an institute in a group,
// it is the rank of the applicant on the list of the outermost group.
func (m *Market) InstituteRank(p Pair) int {
	if m.instituteRanks != nil {
		return int(m.instituteRanks[p])
	}
	return m.Position(p) + 1
}

// Position returns the index of p among the members of its [Market.Tree], which
// without groups is its institute's [Market.List]. Unlike ranks, no two there are the same.
func (m *Market) Position(p Pair) int { return int(m.pairs[p].position) }

// Find returns the pair of a and i, or NoPair. It scans the list of a.
func (m *Market) Find(a Applicant, i Institute) Pair {
	for p := range span(m.Choices(a)) {
		if m.Institute(p) == i {
			return p
		}
	}
	return NoPair
}

// ManyToOne reports whether every applicant has capacity 1, as in the paper.
func (m *Market) ManyToOne() bool {
	return !slices.ContainsFunc(m.capacities, func(capacity int) bool { return capacity != 1 })
}

// Dropped counts the listings of the Spec that the other side did not return.
func (m *Market) Dropped() int { return m.dropped }

// TiesBroken counts the ties of the Spec that held two pairs or more. It is 0 if ties are kept.
func (m *Market) TiesBroken() int {
	if m.KeepsTies() {
		return 0
	}
	return m.ties
}
