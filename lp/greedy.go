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
// acceptance run from both sides at once. The rows alone force x to 0 on the pairs
// that are ruled out, and ruled_out.go says why the solver is told so all the same.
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

// A deduction is a row that forces x to 0 on some pairs, given the quotas and the deductions before it.
type deduction struct {
	row   separation.Row // a comb, a tuple, or the quota of a class whose max is 0
	pairs []market.Pair  // those that no earlier deduction rules out
}

// A greedySeeder collects the rows of the sets H_i and E_i.
type greedySeeder struct {
	m          *market.Market
	deductions []deduction
	needs      matroid.Needs // those of the empty set, except within greedySet
	ruledOut   []bool        // by pair: whether the deductions so far force its x to 0
}

// greedyDeductions passes over the institutes until the rows of the given families
// rule out no more pairs. It stops early if ctx ends.
//
// That can take hundreds of passes, and all are needed. Only the last shows who is
// unmatched in every stable matching, without which the chain's combs are not tight.
func greedyDeductions(ctx context.Context, m *market.Market, families separation.Families) []deduction {
	s := greedySeeder{m: m, needs: matroid.New(m), ruledOut: make([]bool, m.NumPairs())}
	for {
		before := len(s.deductions)
		for _, tree := range m.Trees() {
			if ctx.Err() != nil {
				return s.deductions
			}
			if families&separation.Tuples != 0 {
				s.seedTuples(tree)
			}
			if families&separation.Combs != 0 {
				s.seedComb(tree)
			}
		}
		if len(s.deductions) == before {
			return s.deductions
		}
	}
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

// ruleOut notes that a row forces x to 0 on some pairs, unless that is known of them all.
func (s *greedySeeder) ruleOut(row separation.Row, pairs []market.Pair) {
	var newlyOut []market.Pair
	for _, p := range pairs {
		if s.possible(p) {
			s.ruledOut[p] = true
			newlyOut = append(newlyOut, p)
		}
	}
	if len(newlyOut) > 0 {
		s.deductions = append(s.deductions, deduction{row: row, pairs: newlyOut})
	}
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

// seedComb rules out what the teeth of H_i like less.
func (s *greedySeeder) seedComb(tree market.Class) {
	teeth, _ := s.greedySet(tree, s.possible)
	var worse []market.Pair
	for _, tooth := range teeth {
		// An applicant's pairs are numbered from best to worst.
		_, end := s.m.Choices(s.m.Applicant(tooth))
		for p := tooth + 1; p < end; p++ {
			worse = append(worse, p)
		}
	}
	s.ruleOut(separation.Row{Kind: separation.Comb, Class: tree, Pairs: teeth}, worse)
}

// seedTuples rules out those who rank below the tuple of each class that turns a pair away from E_i.
func (s *greedySeeder) seedTuples(tree market.Class) {
	set, full := s.greedySet(tree, s.bestPossible)
	for _, class := range full {
		members := s.m.Members(class)
		if s.m.Max(class) == 0 {
			// It has no tuple, and its quota does the work.
			s.ruleOut(separation.Row{Kind: separation.Class, Class: class, Pairs: members}, members)
			continue
		}
		outside := func(p market.Pair) bool { return !s.m.Within(s.m.Class(p), class) }
		tuple := slices.DeleteFunc(slices.Clone(set), outside)
		last := slices.Index(members, tuple[len(tuple)-1])
		s.ruleOut(separation.Row{Kind: separation.Tuple, Class: class, Pairs: tuple}, members[last+1:])
	}
}
