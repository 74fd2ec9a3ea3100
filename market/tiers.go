package market

import (
	"cmp"
	"fmt"

	"github.com/csm-toolkit/csm/internal/system/large"
)

// A market that keeps its ties has two orders on each list. A pair's rank is
// the number of its tie, or tier: that is what people said. Its position breaks
// the ties as they were written, and is how the pairs are stored. For the list
// a, (b, c), d the ranks are 1, 2, 2, 3 and the positions 0, 1, 2, 3.

// A Stability says which pairs block a matching where lists have ties. A side
// gains from a pair if it has room or would give up something of a worse tier,
// and is indifferent if it would give up something of the same tier.
type Stability string

// The kinds of stability. Each implies those before it, and without ties they are the same.
const (
	Weak   Stability = "weak"   // a pair blocks if both sides gain
	Strong Stability = "strong" // it also blocks if one side gains, and the other is indifferent
	Super  Stability = "super"  // it also blocks if both sides are indifferent
)

func (o Options) validate() error {
	switch o.Stability {
	case "", Weak:
		return nil
	case Strong, Super:
		if o.Ties != TiesKept {
			return fmt.Errorf("%s stability needs the ties to be kept", o.Stability)
		}
		return nil
	default:
		return fmt.Errorf("unknown stability %q: choose weak, strong or super", o.Stability)
	}
}

// KeepsTies reports whether the market was built with [TiesKept], whether or not any list has a tie.
func (m *Market) KeepsTies() bool { return m.stability != "" }

// Stability returns the kind of stability that the market asks for.
func (m *Market) Stability() Stability { return cmp.Or(m.stability, Weak) }

// BreakTies returns the market with its ties broken as written. The two have
// the same pairs and classes, so a matching of one is a matching of the other.
func (m *Market) BreakTies() *Market {
	if !m.KeepsTies() {
		return m
	}
	strict := *m
	strict.stability = ""
	strict.applicantRanks = nil
	strict.instituteRanks = m.strictRanks
	return &strict
}

// keepTies gives every pair the numbers of its two tiers.
func (b *builder) keepTies(stability Stability) {
	m := b.m
	m.stability = cmp.Or(stability, Weak)
	m.applicantRanks = large.Make[int32](m.NumPairs())
	m.instituteRanks = large.Make[int32](m.NumPairs())
	var list []Pair
	for a := range m.Applicants() {
		list = list[:0]
		for p := range span(m.Choices(a)) {
			list = append(list, p)
		}
		written := &b.spec.Applicants[a]
		numberTiers(m.applicantRanks, list, m.Institute, written.Prefs, written.Tied)
	}
	for i := range m.Institutes() {
		if b.hierarchy.lowest[i] == noGroup {
			written := &b.spec.Institutes[i]
			numberTiers(m.instituteRanks, m.List(i), m.Applicant, written.Prefs, written.Tied)
		}
	}
	for g, written := range b.spec.Groups {
		if b.hierarchy.parent[g] == noGroup && len(written.Institutes) > 0 {
			tree := m.Tree(m.Root(written.Institutes[0]))
			numberTiers(m.instituteRanks, m.Members(tree), m.Applicant, written.Prefs, written.Tied)
		}
	}
}

// numberTiers sets the rank of each pair on a list. It goes down the list as
// it was written, of which the pairs' partners are a part. A tie that has lost
// all its entries gets no number.
func numberTiers[T comparable](ranks []int32, list []Pair, partner func(Pair) T, written []T, tied []bool) {
	var rank int32
	newTier := true
	for k, agent := range written {
		if tied == nil || !tied[k] {
			newTier = true
		}
		for len(list) > 0 && partner(list[0]) == agent {
			if newTier {
				rank++
				newTier = false
			}
			ranks[list[0]] = rank
			list = list[1:]
		}
	}
}

// tieMarks returns the Tied of a Spec for a list of pairs, or nil if it has no tie.
func tieMarks(list []Pair, rank func(Pair) int) []bool {
	var tied []bool
	for k := 1; k < len(list); k++ {
		if rank(list[k]) != rank(list[k-1]) {
			continue
		}
		if tied == nil {
			tied = make([]bool, len(list))
		}
		tied[k] = true
	}
	return tied
}
