package experiments

import (
	"cmp"
	"context"
	"slices"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// gapShrinker returns what finds a small market with a gap for each of the measured relaxations that missed.
func gapShrinker(measured []relaxation) exampleFinder {
	return func(ctx context.Context, samples []sample, solver lp.Solver) (map[string]*market.Spec, error) {
		// A small market is quick to shrink.
		bySize := slices.Clone(samples)
		slices.SortStableFunc(bySize, func(a, b sample) int {
			return cmp.Compare(a.setting.Applicants, b.setting.Applicants)
		})
		examples := map[string]*market.Spec{}
		for k, r := range measured {
			params, found := firstMiss(bySize, k)
			if !found {
				continue
			}
			spec, err := r.shrinkGap(ctx, params, solver)
			if err != nil {
				return nil, err
			}
			examples["gap-"+r.name] = spec
		}
		return examples, nil
	}
}

// firstMiss finds the first market on which relaxation number k has a gap.
func firstMiss(samples []sample, k int) (params generate.Params, found bool) {
	for _, s := range samples {
		for _, t := range s.trials {
			if t.values[gapColumn(k)] > 0 {
				params = s.setting
				params.Seed = t.seed
				return params, true
			}
		}
	}
	return generate.Params{}, false
}

// shrinkGap generates a market on which the relaxation has a gap, and shrinks it for as long as a gap remains.
func (r relaxation) shrinkGap(ctx context.Context, params generate.Params, solver lp.Solver) (*market.Spec, error) {
	m, err := generate.Market(params)
	if err != nil {
		return nil, err
	}
	if r.hunt != nil {
		// The weights go into the saved file, so here they must be the market's own.
		m, err = r.withHuntingWeights(ctx, m)
		if err != nil {
			return nil, err
		}
	}
	m, err = shrink(m, func(smaller *market.Market) (bool, error) {
		return r.misses(ctx, smaller, solver)
	})
	if err != nil {
		return nil, err
	}
	spec := m.Spec()
	spec.Weights = slices.DeleteFunc(spec.Weights, func(w market.WeightSpec) bool { return w.Weight == 0 })
	return spec, nil
}

// misses reports whether the relaxation has a gap under the market's own weights.
func (r relaxation) misses(ctx context.Context, m *market.Market, solver lp.Solver) (bool, error) {
	lattice, err := combinatorial.NewLattice(ctx, m)
	if err != nil {
		return false, err
	}
	problem, err := solveExactly(ctx, lattice, m.Weight)
	if err != nil {
		return false, err
	}
	gap, err := r.gap(ctx, problem, solver)
	return gap > 0, err
}

// withHuntingWeights returns a copy of m whose weights are those that the relaxation hunts with.
func (r relaxation) withHuntingWeights(ctx context.Context, m *market.Market) (*market.Market, error) {
	lattice, err := combinatorial.NewLattice(ctx, m)
	if err != nil {
		return nil, err
	}
	weight := r.hunt(lattice)
	spec := m.Spec()
	spec.Weights = nil
	for p := range m.Pairs() {
		if weight(p) == 0 {
			continue
		}
		entry := market.WeightSpec{Applicant: m.Applicant(p), Institute: m.Institute(p), Weight: weight(p)}
		spec.Weights = append(spec.Weights, entry)
	}
	return market.New(spec, market.Options{})
}
