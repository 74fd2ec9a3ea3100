// Package compare says who gains and who loses between two matchings of one market.
//
// An agent ranks partners, and says nothing of sets of them. So one set counts
// as better than another only if every reading of the list agrees: with both
// sorted best first, it is at least as good seat by seat, and better in some
// seat. An empty seat is worse than any partner. The ranks {1, 3} thus beat
// {2, 3} and {1}, but cannot be ranked against {2, 2}, nor can {1} against {2, 3}.
//
// Ranks are the market's. If it keeps its ties, a move within one changes nothing.
package compare

import (
	"cmp"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// An Outcome is how an agent fares in the second matching, against the first.
type Outcome string

// The outcomes.
const (
	Better       Outcome = "better"
	Worse        Outcome = "worse"
	Same         Outcome = "same"
	Incomparable Outcome = "incomparable" // better in one seat, and worse in another
)

// A Change is what happens to one agent whose partners differ.
type Change[Agent any] struct {
	Agent        Agent
	Outcome      Outcome
	Lost, Gained []market.Pair // each best first
}

// A Side is what happens to all agents of one kind.
type Side[Agent any] struct {
	Counts  map[Outcome]int // of all the agents, so those who keep their partners are among the Same
	Changes []Change[Agent] // in the order of the market
}

// A Comparison is what happens to everybody. An institute stands as its root class.
type Comparison struct {
	Applicants         Side[market.Applicant]
	Institutes, Groups Side[market.Class]
}

// Matchings compares two matchings of m, which need be neither stable nor
// feasible. It takes time linear in the market, times the depth of its groups.
func Matchings(m *market.Market, before, after market.Matching) *Comparison {
	d := difference{m: m, before: m.Held(before), after: m.Held(after)}
	c := &Comparison{
		Applicants: newSide[market.Applicant](),
		Institutes: newSide[market.Class](),
		Groups:     newSide[market.Class](),
	}
	for a := range m.Applicants() {
		lost := absent(m.Places(before, a), d.after)
		gained := absent(m.Places(after, a), d.before)
		c.Applicants.add(a, lost, gained, m.ApplicantRank)
	}
	for i := range m.Institutes() {
		lost, gained := d.within(m.Root(i))
		c.Institutes.add(m.Root(i), lost, gained, m.InstituteRank)
	}
	for group := range market.Class(m.NumClasses()) {
		if m.IsGroup(group) {
			lost, gained := d.withoutInnerMoves(d.within(group))
			c.Groups.add(group, lost, gained, m.InstituteRank)
		}
	}
	return c
}

func newSide[Agent any]() Side[Agent] {
	return Side[Agent]{Counts: map[Outcome]int{}}
}

func (s *Side[Agent]) add(agent Agent, lost, gained []market.Pair, rank func(market.Pair) int) {
	outcome := judge(lost, gained, rank)
	s.Counts[outcome]++
	if len(lost) > 0 || len(gained) > 0 {
		s.Changes = append(s.Changes, Change[Agent]{Agent: agent, Outcome: outcome, Lost: lost, Gained: gained})
	}
}

// judge compares seat by seat. The partners who stay can be left out: a set is
// as good as another if it has as many partners of each rank or better, and they count for both.
func judge(lost, gained []market.Pair, rank func(market.Pair) int) Outcome {
	gains := len(gained) > len(lost)
	loses := len(gained) < len(lost)
	for seat := range min(len(lost), len(gained)) {
		order := cmp.Compare(rank(gained[seat]), rank(lost[seat]))
		gains = gains || order < 0
		loses = loses || order > 0
	}
	switch {
	case gains && loses:
		return Incomparable
	case gains:
		return Better
	case loses:
		return Worse
	default:
		return Same
	}
}

// A difference finds the pairs that only one of two matchings holds.
type difference struct {
	m             *market.Market
	before, after []bool // by pair
}

// absent returns those of the pairs that are not held.
func absent(pairs []market.Pair, held []bool) []market.Pair {
	return slices.DeleteFunc(slices.Clone(pairs), func(p market.Pair) bool { return held[p] })
}

// within returns the members that a class loses and gains.
func (d difference) within(c market.Class) (lost, gained []market.Pair) {
	for _, p := range d.m.Members(c) {
		switch {
		case d.before[p] && !d.after[p]:
			lost = append(lost, p)
		case d.after[p] && !d.before[p]:
			gained = append(gained, p)
		}
	}
	return lost, gained
}

// withoutInnerMoves drops the moves from one institute of a group to another, as the group keeps those applicants.
func (d difference) withoutInnerMoves(lost, gained []market.Pair) (left, joined []market.Pair) {
	return d.beyond(lost, gained), d.beyond(gained, lost)
}

// beyond returns the pairs that remain once each of the others has cancelled one pair of its applicant.
func (d difference) beyond(pairs, others []market.Pair) []market.Pair {
	toCancel := map[market.Applicant]int{}
	for _, p := range others {
		toCancel[d.m.Applicant(p)]++
	}
	var rest []market.Pair
	for _, p := range pairs {
		a := d.m.Applicant(p)
		if toCancel[a] > 0 {
			toCancel[a]--
		} else {
			rest = append(rest, p)
		}
	}
	return rest
}
