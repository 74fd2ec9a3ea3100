package experiments

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/report/figure"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// A relaxation is rows (1), (2) and (4) with some families of stability rows.
type relaxation struct {
	name     string
	families separation.Families
	// hunted replaces the weights by 1 for each pair that is in no stable
	// matching. The true optimum is then 0, and any value above it is a gap.
	hunted bool
}

func relaxations() []relaxation {
	return []relaxation{
		{name: "pair-rows", families: separation.PairwiseRows},
		{name: "combs", families: separation.Combs},
		{name: "full-combs-and-tuples", families: separation.FullCombs | separation.Tuples},
		{name: "all-rows", families: separation.All},
		{name: "combs-hunted", families: separation.Combs, hunted: true},
	}
}

// leastGap is the least excess over the optimum that counts as a miss. The weights are whole numbers.
const leastGap = 1e-4

func integrality() study {
	s := study{
		name: "integrality", trials: 100, measures: []string{"optimum"},
		measure: measureGaps, summarise: summariseGaps, examples: shrinkGaps,
	}
	for _, r := range relaxations() {
		s.measures = append(s.measures, r.name+"-gap")
	}
	for _, applicants := range []int{9, 12, 15, 18} {
		for depth := range 3 {
			// Under the first slack the quotas leave seats empty, and under the second they compete for seats.
			for _, slack := range []float64{-0.4, 0.2} {
				s.settings = append(s.settings, generate.Params{
					Family: generate.Opposed, Applicants: applicants, Institutes: 3, ListLength: 3, Depth: depth, Slack: slack, MaxWeight: 100,
				})
			}
		}
	}
	return s
}

func measureGaps(ctx context.Context, m *market.Market, solver lp.Solver) ([]float64, error) {
	values := []float64{0}
	for _, r := range relaxations() {
		weighted, err := r.weigh(ctx, m)
		if err != nil {
			return nil, err
		}
		optimum, gap, err := r.gap(ctx, weighted, solver)
		if err != nil {
			return nil, err
		}
		if values = append(values, gap); !r.hunted {
			values[0] = optimum
		}
	}
	return values, nil
}

// weigh returns the market with the weights that the relaxation is tried on.
func (r relaxation) weigh(ctx context.Context, m *market.Market) (*market.Market, error) {
	if !r.hunted {
		return m, nil
	}
	l, err := combinatorial.NewLattice(ctx, m)
	if err != nil {
		return nil, err
	}
	spec := m.Spec()
	spec.Weights = nil
	for p := range m.Pairs() {
		if _, _, stable := l.Life(p); !stable {
			spec.Weights = append(spec.Weights, market.WeightSpec{Applicant: m.Applicant(p), Institute: m.Institute(p), Weight: 1})
		}
	}
	return market.New(spec, market.Options{})
}

// gap returns the true optimum, and by how much the relaxation exceeds it.
func (r relaxation) gap(ctx context.Context, m *market.Market, solver lp.Solver) (optimum, gap float64, err error) {
	exact, err := csm.Solve(ctx, m, csm.Options{Objective: csm.Weight})
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return 0, 0, err
	}
	solution, err := lp.Solve(ctx, m, m.Weight, lp.Options{Solver: solver, Families: r.families, NoPresolve: true})
	if err != nil {
		return 0, 0, err
	}
	optimum, _ = exact.Value.Float64()
	switch gap = solution.Value - optimum; {
	case gap < -leastGap:
		return 0, 0, fmt.Errorf("%w: relaxation %s falls below the true optimum", csm.ErrCrossCheck, r.name)
	case gap < leastGap:
		return optimum, 0, nil
	}
	return optimum, rounded(gap, 6), nil
}

// misses returns how often relaxation number k misses, as a count and in percent, and its mean gap.
func (g group) misses(k int) (count int, rate, gap estimate) {
	for _, t := range g.trials {
		if t.values[1+k] > 0 {
			count++
		}
	}
	return count, wilson(count, len(g.trials)), g.mean(measured(1 + k))
}

func summariseGaps(groups []group) ([]Table, []figure.Panel) {
	header := []string{"relaxation", "trials", "misses", "miss %", "95% interval", "mean gap", "its 95% interval", "largest gap"}
	row := func(g group, k int) []any {
		count, rate, gap := g.misses(k)
		largest := slices.MaxFunc(g.trials, func(a, b trial) int { return cmp.Compare(a.values[1+k], b.values[1+k]) }).values[1+k]
		return slices.Concat([]any{relaxations()[k].name, len(g.trials), count}, rate.cells(), gap.cells(), []any{rounded(largest, 3)})
	}
	detail := Table{Name: "summary", Title: "Gaps by size and depth", Header: append([]string{"applicants", "depth"}, header...)}
	overall := Table{Name: "overall", Title: "Gaps over all markets", Header: header}
	panels := []figure.Panel{
		{Title: "Misses by size", X: "applicants", Y: "markets with a gap (%)"},
		{Title: "The same without pair rows", X: "applicants", Y: "markets with a gap (%)"},
		{Title: "Misses by depth, without pair rows", X: "levels of classes", Y: "markets with a gap (%)"},
	}
	for k, r := range relaxations() {
		overall.Rows = append(overall.Rows, row(pooled(groups, func(group) int { return 0 })[0], k))
		for _, g := range pooled(groups, func(g group) int { return 100*g.Applicants + g.Depth }) {
			detail.Rows = append(detail.Rows, append([]any{g.Applicants, g.Depth}, row(g, k)...))
		}
		size, depth := func(g group) int { return g.Applicants }, func(g group) int { return g.Depth }
		for panel, key := range []func(group) int{size, size, depth} {
			if panel > 0 && r.families == separation.PairwiseRows {
				break // they miss so often that the others would lie flat
			}
			for _, g := range pooled(groups, key) {
				_, rate, _ := g.misses(k)
				rate.plot(&panels[panel], r.name, float64(key(g)))
			}
		}
	}
	return []Table{detail, overall}, panels
}

// shrinkGaps shrinks, for each relaxation that misses, the first of the smallest markets on which it does.
func shrinkGaps(ctx context.Context, groups []group, solver lp.Solver) (map[string]*market.Spec, error) {
	examples := map[string]*market.Spec{}
	for k, r := range relaxations() {
		missed := func(t trial) bool { return t.values[1+k] > 0 }
		first := slices.IndexFunc(groups, func(g group) bool { return slices.ContainsFunc(g.trials, missed) })
		if first < 0 {
			continue
		}
		g := groups[first]
		g.Seed = g.trials[slices.IndexFunc(g.trials, missed)].seed
		m, err := generate.Market(g.Params)
		if err == nil {
			m, err = r.weigh(ctx, m)
		}
		if err == nil {
			m, err = shrink(m, func(smaller *market.Market) (bool, error) {
				_, gap, err := r.gap(ctx, smaller, solver)
				return gap > 0, err
			})
		}
		if err != nil {
			return nil, err
		}
		spec := m.Spec()
		spec.Weights = slices.DeleteFunc(spec.Weights, func(w market.WeightSpec) bool { return w.Weight == 0 })
		examples["gap-"+r.name] = spec
	}
	return examples, nil
}
