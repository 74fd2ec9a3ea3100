package lp

// Most pairs of a large market are in no stable matching, and the oracles would
// take many rounds to find the rows that say so. This file finds such rows
// directly, from two sets that the paper's section 4 defines for an institute i.
// A greedy set takes pairs in the order of i's list, each if the quotas allow.
// An outermost group counts as one institute.
//
//   - H_i is the greedy set of all pairs still possible. Its comb says that
//     each tooth gets i or better, which rules out all that they like less.
//   - E_i is the greedy set of the pairs that are their applicant's best still
//     possible. Where it fills a class it holds a class-tuple, whose row rules
//     out the members of the class that rank below the tuple.
//
// With those pairs gone there are new such sets, and so on, much as in deferred
// acceptance run from both sides at once. No variable is fixed here: the pairs
// that are ruled out only steer the choice among valid rows.
//
// For example, let ana and bo both prefer north to south, and let both
// institutes have one seat and prefer ana. Then E_north and H_north are {ana}.
// The tuple's row is 0 >= x(bo,north), and the comb's is x(ana,north) >= 1,
// which rules out (ana,south). Only the stable matching's pairs are left.
//
// With class trees of depth d and applicants' lists of length up to k, a pass
// finds the sets in O(pairs * (d + k)) time. Each full class then costs a scan
// of E_i and of its own members, besides the writing of its row.

import (
	"context"
	"slices"

	"github.com/csm-toolkit/csm/internal/maths/matroid"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// A greedySeeder collects the rows of the sets H_i and E_i.
type greedySeeder struct {
	m        *market.Market
	seeds    []separation.Row
	needs    matroid.Needs // those of the empty set, except within greedySet
	ruledOut []bool        // by pair: whether the seeds so far force its x to 0
	changed  bool          // whether this pass has ruled out a pair
}

// greedySeeds passes over the institutes until no more pairs are ruled out, and
// returns the rows of the given families that do so. It stops early if ctx ends.
//
// That can take hundreds of passes, and all are needed. Only the last shows who is
// unmatched in every stable matching, without which the chain's combs are not tight.
func greedySeeds(ctx context.Context, m *market.Market, families separation.Families) []separation.Row {
	s := greedySeeder{
		m:        m,
		needs:    matroid.New(m),
		ruledOut: make([]bool, m.NumPairs()),
		changed:  true,
	}
	for s.changed {
		s.changed = false
		for _, tree := range m.Trees() {
			if ctx.Err() != nil {
				return s.seeds
			}
			if families&separation.Tuples != 0 {
				s.seedTuples(tree)
			}
			if families&separation.Combs != 0 {
				s.seedComb(tree)
			}
		}
	}
	return s.seeds
}

// possible reports whether p has not been ruled out.
func (s *greedySeeder) possible(p market.Pair) bool {
	return !s.ruledOut[p]
}

// bestPossible reports whether p is the best pair that its applicant has left.
func (s *greedySeeder) bestPossible(p market.Pair) bool {
	first, _ := s.m.Choices(s.m.Applicant(p))
	return s.possible(p) && !slices.Contains(s.ruledOut[first:p], false)
}

// ruleOut marks p, and reports whether it was possible until now.
func (s *greedySeeder) ruleOut(p market.Pair) bool {
	if s.ruledOut[p] {
		return false
	}
	s.ruledOut[p] = true
	s.changed = true
	return true
}

// greedySet returns the greedy set among the eligible pairs of a tree, in the order
// of its list, and the full classes that turned an eligible pair away.
func (s *greedySeeder) greedySet(
	tree market.Class, eligible func(market.Pair) bool,
) (set []market.Pair, full []market.Class) {
	for _, p := range s.m.Members(tree) {
		if !eligible(p) {
			continue
		}
		overflowing := s.needs.Overflow(s.m.Class(p))
		if overflowing != market.NoClass {
			full = append(full, overflowing)
			continue
		}
		s.needs.Add(s.m.Class(p))
		set = append(set, p)
	}
	for _, p := range set {
		s.needs.Remove(s.m.Class(p))
	}
	slices.Sort(full)
	return set, slices.Compact(full)
}

// seedComb adds the comb of H_i, if that rules out a pair.
func (s *greedySeeder) seedComb(tree market.Class) {
	teeth, _ := s.greedySet(tree, s.possible)
	useful := false
	for _, tooth := range teeth {
		// An applicant's pairs are numbered from best to worst.
		_, end := s.m.Choices(s.m.Applicant(tooth))
		for worse := tooth + 1; worse < end; worse++ {
			if s.ruleOut(worse) {
				useful = true
			}
		}
	}
	if useful {
		s.seeds = append(s.seeds, separation.Row{Kind: separation.Comb, Class: tree, Pairs: teeth})
	}
}

// seedTuples adds the tuple of each class that turns a pair away from E_i.
func (s *greedySeeder) seedTuples(tree market.Class) {
	set, full := s.greedySet(tree, s.bestPossible)
	for _, class := range full {
		outside := func(p market.Pair) bool { return !s.m.Within(s.m.Class(p), class) }
		tuple := slices.DeleteFunc(slices.Clone(set), outside)
		for _, p := range slices.Backward(s.m.Members(class)) {
			if slices.Contains(tuple, p) {
				break
			}
			s.ruleOut(p)
		}
		// A class whose max is 0 has no tuple, and its quota rules out its members.
		if len(tuple) > 0 {
			s.seeds = append(s.seeds, separation.Row{Kind: separation.Tuple, Class: class, Pairs: tuple})
		}
	}
}
