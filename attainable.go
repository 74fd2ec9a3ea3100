package csm

import (
	"context"

	"github.com/csm-toolkit/csm/crossing"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/internal/ties"
	"github.com/csm-toolkit/csm/market"
)

// Attainable reports, for each of the pairs, whether some stable matching holds
// it. With crossing classes or kept ties that takes a search for each, which may
// need CP-SAT. On an error it returns the answers so far.
func Attainable(ctx context.Context, m *market.Market, pairs []market.Pair) (answers []bool, err error) {
	if err := support.Require(support.Explain, m); err != nil {
		return nil, err
	}
	p := &problem{m: m}
	for _, pair := range pairs {
		answer, err := p.attainable(ctx, pair, ties.Options{Effort: ties.UntilProved})
		if err != nil {
			return answers, err
		}
		answers = append(answers, answer == Yes)
	}
	return answers, nil
}

// attainable says whether some stable matching holds a pair. Only under kept
// ties, where opts steer the search, can it be undecided without an error.
func (p *problem) attainable(ctx context.Context, pair market.Pair, opts ties.Options) (Answer, error) {
	if support.Takes(support.DeferredAcceptance, p.m) {
		return p.attainableByLattice(ctx, pair)
	}
	// A search maximises a weight that only the one pair has.
	weight := func(other market.Pair) float64 {
		if other == pair {
			return 1
		}
		return 0
	}
	if support.Takes(support.CellsEngine, p.m) {
		opts.Objectives = []weightFunc{weight}
		found, err := ties.Solve(ctx, p.m, opts)
		return answerOf(found.Matching.Holds(pair), found.Proved, err)
	}
	found, err := crossing.Solve(ctx, p.m, weight, nil)
	return answerOf(found.Matching.Holds(pair), found.Proved, err)
}

func (p *problem) attainableByLattice(ctx context.Context, pair market.Pair) (Answer, error) {
	lattice, err := p.lattice(ctx)
	if isNoStable(err) {
		return No, nil
	}
	if err != nil {
		return Undecided, err
	}
	_, _, stable := lattice.Life(pair)
	return answerOf(stable, true, nil)
}

// answerOf reads the end of a search. A checked matching that holds the pair
// settles it, even if the search was then stopped.
func answerOf(held, proved bool, err error) (Answer, error) {
	switch {
	case held:
		return Yes, nil
	case proved:
		return No, nil
	default:
		return Undecided, err
	}
}
