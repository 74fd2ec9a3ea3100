package market

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
)

// A Matching is a set of pairs in rising order, and so by applicant.
type Matching []Pair

// Holds reports whether p is in the matching.
func (mu Matching) Holds(p Pair) bool {
	_, found := slices.BinarySearch(mu, p)
	return found
}

// MatchingOf returns the pairs p with held[p] set.
func MatchingOf(held []bool) Matching {
	mu := Matching{}
	for p, in := range held {
		if in {
			mu = append(mu, Pair(p))
		}
	}
	return mu
}

// Held returns, for each pair of m, whether it is in mu.
func (m *Market) Held(mu Matching) []bool {
	held := make([]bool, m.NumPairs())
	for _, p := range mu {
		held[p] = true
	}
	return held
}

// Validate returns an error unless mu consists of pairs of m in rising order.
// The other methods that take a matching assume that it does.
func (m *Market) Validate(mu Matching) error {
	previous := NoPair
	for _, p := range mu {
		if p <= previous || int(p) >= m.NumPairs() {
			return fmt.Errorf("a matching must hold pairs of its market in rising order, and pair %d breaks that", p)
		}
		previous = p
	}
	return nil
}

// Places returns the part of mu that belongs to a, best first.
func (m *Market) Places(mu Matching, a Applicant) []Pair {
	first, end := m.Choices(a)
	from, _ := slices.BinarySearch(mu, first)
	to := from
	for to < len(mu) && mu[to] < end {
		to++
	}
	return mu[from:to:to]
}

// Unmatched returns the applicants who hold no place in mu.
func (m *Market) Unmatched(mu Matching) []Applicant {
	unmatched := []Applicant{}
	for a, places := range m.placeCounts(mu) {
		if places == 0 {
			unmatched = append(unmatched, Applicant(a))
		}
	}
	return unmatched
}

func (m *Market) placeCounts(mu Matching) []int {
	counts := make([]int, m.NumApplicants())
	for _, p := range mu {
		counts[m.Applicant(p)]++
	}
	return counts
}

// Willing returns, for each pair, whether its applicant would take part in a
// blocking group there: the applicant holds it, has room, or prefers it to a place held.
func (m *Market) Willing(mu Matching) []bool {
	willing := make([]bool, m.NumPairs())
	rest := mu
	for a := range m.Applicants() {
		first, end := m.Choices(a)
		// The places of a are the next run of the matching.
		places := 0
		afterWorst := first
		for len(rest) > 0 && rest[0] < end {
			places++
			afterWorst = rest[0] + 1
			rest = rest[1:]
		}
		if places >= m.Capacity(a) {
			end = afterWorst
			// A pair that is tied with the worst place is not preferred to it.
			for end > first && m.KeepsTies() && m.ApplicantRank(end-1) == m.ApplicantRank(afterWorst-1) {
				end--
			}
		}
		for p := first; p < end; p++ {
			willing[p] = true
		}
	}
	for _, p := range mu {
		willing[p] = true
	}
	return willing
}

// HeadCounts returns, for each class, how many of its members are in mu.
func (m *Market) HeadCounts(mu Matching) []int {
	counts := make([]int, m.NumClasses())
	for _, p := range mu {
		for c := m.Class(p); c != NoClass; c = m.Parent(c) {
			counts[c]++
		}
	}
	// Where classes cross, the pass above has counted only the root.
	for _, x := range m.crossings {
		root, end := m.Classes(m.Owner(x.First))
		for c := root + 1; c < end; c++ {
			for _, p := range m.Members(c) {
				if mu.Holds(p) {
					counts[c]++
				}
			}
		}
	}
	return counts
}

// TotalWeight returns the weight of mu exactly. Each weight counts as the
// shortest decimal that denotes it, so 0.1 and 0.2 add up to 0.3.
func (m *Market) TotalWeight(mu Matching) *big.Rat { return decimal.Sum(mu, m.Weight) }

// Profile counts how often each side gets its first, second, ... choice in mu.
func (m *Market) Profile(mu Matching) (applicants, institutes []int) {
	tally := func(rank func(Pair) int) []int {
		counts := []int{}
		for _, p := range mu {
			for len(counts) < rank(p) {
				counts = append(counts, 0)
			}
			counts[rank(p)-1]++
		}
		return counts
	}
	return tally(m.ApplicantRank), tally(m.InstituteRank)
}

// Regret returns the worst rank that either side gets in mu, or 0 if mu is empty.
func (m *Market) Regret(mu Matching) int {
	worst := 0
	for _, p := range mu {
		worst = max(worst, m.ApplicantRank(p), m.InstituteRank(p))
	}
	return worst
}
