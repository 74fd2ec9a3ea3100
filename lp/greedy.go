package lp

import (
	"context"
	"slices"

	"github.com/csm-toolkit/csm/internal/maths/matroid"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// greedyPasses bounds a search for seeds that could otherwise take a pass for every pair.
const greedyPasses = 100

// A greedySeeder finds the rows that the oracles would take many rounds to
// reach: those of the paper's sets H_i and E_i. The comb of the greedy set H_i
// forces to zero all that its teeth like less, and a tuple within E_i all of its
// class that ranks below it. With those pairs gone there are new such sets, and so
// on. No variable is fixed here: the pairs only steer the choice among valid rows.
type greedySeeder struct {
	*cutter
	needs   matroid.Needs
	forced  []bool // by pair
	changed bool
}

func (c *cutter) seedGreedily(ctx context.Context) {
	s := greedySeeder{c, matroid.New(c.m), make([]bool, c.m.NumPairs()), true}
	for pass := 0; s.changed && pass < greedyPasses; pass++ {
		s.changed = false
		for i := market.Institute(0); int(i) < c.m.NumInstitutes() && ctx.Err() == nil; i++ {
			if c.opts.Families&separation.Tuples != 0 {
				s.seedTuples(i)
			}
			if c.opts.Families&separation.Combs != 0 {
				s.seedComb(i)
			}
		}
	}
}

// greedy returns the greedy set among some pairs of i, and the classes that turned others away.
func (s *greedySeeder) greedy(i market.Institute, among func(market.Pair) bool) (set []market.Pair, full []market.Class) {
	for _, p := range s.m.List(i) {
		if s.forced[p] || !among(p) {
			continue
		}
		if c := s.needs.Overflow(s.m.Class(p)); c != market.NoClass {
			full = append(full, c)
		} else {
			s.needs.Add(s.m.Class(p))
			set = append(set, p)
		}
	}
	for _, p := range set {
		s.needs.Remove(s.m.Class(p))
	}
	slices.Sort(full)
	return set, slices.Compact(full)
}

func (s *greedySeeder) seedComb(i market.Institute) {
	teeth, _ := s.greedy(i, func(market.Pair) bool { return true })
	forces := false
	for _, tooth := range teeth {
		_, end := s.m.Choices(s.m.Applicant(tooth))
		for p := tooth + 1; p < end; p++ {
			forces, s.forced[p] = forces || !s.forced[p], true
		}
	}
	if forces {
		s.changed = true
		s.addSeed(separation.Row{Kind: separation.Comb, Class: s.m.Root(i), Pairs: teeth})
	}
}

func (s *greedySeeder) seedTuples(i market.Institute) {
	set, full := s.greedy(i, func(p market.Pair) bool {
		first, _ := s.m.Choices(s.m.Applicant(p))
		return !slices.Contains(s.forced[first:p], false)
	})
	for _, c := range full {
		tuple := slices.DeleteFunc(slices.Clone(set), func(p market.Pair) bool { return !s.m.Within(s.m.Class(p), c) })
		for _, p := range slices.Backward(s.m.Members(c)) {
			if slices.Contains(tuple, p) {
				break
			}
			s.forced[p], s.changed = true, true
		}
		if len(tuple) > 0 {
			s.addSeed(separation.Row{Kind: separation.Tuple, Class: c, Pairs: tuple})
		}
	}
}
