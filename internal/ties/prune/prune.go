// Package prune finds pairs that are in no weakly stable matching, and so in
// no strongly stable or super-stable one.
//
// A pair outside a stable matching needs a reason not to block: its applicant
// is full with places of its tier or better, or it does not fit beside the
// members of its tier or better that its institute holds. Call the pairs that
// have not been ruled out live. Two rules follow.
//
//   - A pair is safe if it fits beside all other live pairs of its tier or
//     better. The institute's reason is then impossible, so the applicant gets
//     this pair, or is full with places as good. Once an applicant has as many
//     safe pairs as places, their worse pairs are ruled out.
//   - A pair is wanted if its applicant has too few other live pairs as good to
//     be full with them. The applicant's reason is then impossible, so the
//     institute holds this pair, or does not have room for it. A pair that does
//     not fit beside the wanted pairs of better tiers is ruled out.
//
// Each rule helps the other, so they take turns. On strict lists they are
// deferred acceptance from both sides. For ties, Irving and Manlove (2009) have
// such rules for hospitals and residents. A pair that is ruled out can still block.
package prune

import (
	"context"
	"slices"

	"github.com/csm-toolkit/csm/internal/maths/matroid"
	"github.com/csm-toolkit/csm/internal/ties/tier"
	"github.com/csm-toolkit/csm/market"
)

// A turn of both rules costs a few passes over the pairs, and a long chain of
// refusals would take a turn for each link. So the turns end when one rules out
// less than this share of the live pairs.
const leastProgress = 1.0 / 500

// Live returns, for each pair, false if it is in no weakly stable matching. If
// ctx ends, it returns what it has found so far. The lower bounds of the market
// must not add up past a max.
func Live(ctx context.Context, m *market.Market) []bool {
	s := &pruner{
		m:      m,
		needs:  matroid.New(m),
		live:   slices.Repeat([]bool{true}, m.NumPairs()),
		left:   m.NumPairs(),
		marked: make([]bool, m.NumPairs()),
	}
	for ctx.Err() == nil {
		before := s.left
		s.applyWanted()
		s.applySafe()
		if float64(before-s.left) <= leastProgress*float64(before) {
			break
		}
	}
	return s.live
}

type pruner struct {
	m      *market.Market
	needs  matroid.Needs // empty between the passes down the lists
	live   []bool
	left   int    // how many pairs are live
	marked []bool // by pair: safe or wanted, whichever rule is at work
}

func (s *pruner) ruleOut(p market.Pair) {
	if s.live[p] {
		s.live[p] = false
		s.left--
	}
}

func (s *pruner) fits(p market.Pair) bool {
	return s.needs.Overflow(s.m.Class(p)) == market.NoClass
}

// add and remove change the needs by those of the pairs that are chosen.
func (s *pruner) add(pairs []market.Pair, chosen []bool) {
	for _, p := range pairs {
		if chosen[p] {
			s.needs.Add(s.m.Class(p))
		}
	}
}

func (s *pruner) remove(pairs []market.Pair, chosen []bool) {
	for _, p := range pairs {
		if chosen[p] {
			s.needs.Remove(s.m.Class(p))
		}
	}
}

func (s *pruner) applySafe() {
	for _, root := range s.m.Trees() {
		for tied := range tier.OfClass(s.m, root) {
			s.add(tied, s.live)
			for k, p := range tied {
				s.remove(tied[k:k+1], s.live)
				s.marked[p] = s.fits(p)
				s.add(tied[k:k+1], s.live)
			}
		}
		s.remove(s.m.Members(root), s.live)
	}
	for a := range s.m.Applicants() {
		_, end := s.m.Choices(a)
		for p := s.endOfSafeTiers(a); p < end; p++ {
			s.ruleOut(p)
		}
	}
}

// endOfSafeTiers returns the pair after the tier down to which a is sure to be full, or the end of the list.
func (s *pruner) endOfSafeTiers(a market.Applicant) market.Pair {
	first, listEnd := s.m.Choices(a)
	places := s.m.Capacity(a)
	if places == 0 {
		return first
	}
	for p := first; p < listEnd; p++ {
		if !s.marked[p] {
			continue
		}
		places--
		// A safe pair that is ruled out has only the applicant's reason left.
		if places == 0 || !s.live[p] {
			return tier.End(s.m, p, listEnd)
		}
	}
	return listEnd
}

func (s *pruner) applyWanted() {
	for a := range s.m.Applicants() {
		s.markWanted(a)
	}
	for _, root := range s.m.Trees() {
		for tied := range tier.OfClass(s.m, root) {
			for _, p := range tied {
				if s.live[p] && !s.fits(p) {
					s.ruleOut(p)
				}
			}
			s.add(tied, s.marked)
		}
		s.remove(s.m.Members(root), s.marked)
	}
}

func (s *pruner) markWanted(a market.Applicant) {
	asGood := 0 // the live pairs down to the current tier
	for first, end := range tier.OfApplicant(s.m, a) {
		for p := first; p < end; p++ {
			if s.live[p] {
				asGood++
			}
		}
		for p := first; p < end; p++ {
			others := asGood
			if s.live[p] {
				others--
			}
			s.marked[p] = others < s.m.Capacity(a)
		}
	}
}
