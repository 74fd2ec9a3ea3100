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
	found, proved, err := p.holdMost(ctx, func(other market.Pair) bool { return other == pair }, opts)
	return answerOf(found.Holds(pair), proved, err)
}

// holdMost looks for the stable matching with the most of the wanted pairs, and says whether
// it is proved to have the most. It is nil if none was found, and then a proof says that there is none.
func (p *problem) holdMost(
	ctx context.Context, wanted func(market.Pair) bool, opts ties.Options,
) (best market.Matching, proved bool, err error) {
	weight := func(pair market.Pair) float64 {
		if wanted(pair) {
			return 1
		}
		return 0
	}
	switch {
	case support.Takes(support.DeferredAcceptance, p.m):
		lattice, err := p.lattice(ctx)
		if isNoStable(err) {
			return nil, true, nil
		}
		if err != nil {
			return nil, false, err
		}
		best, err = lattice.MaxWeight(ctx, weight)
		return best, err == nil, err
	case support.Takes(support.CellsEngine, p.m):
		opts.Objectives = []weightFunc{weight}
		found, err := ties.Solve(ctx, p.m, opts)
		return found.Matching, found.Proved, err
	default:
		found, err := crossing.Solve(ctx, p.m, weight, nil)
		return found.Matching, found.Proved, err
	}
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
