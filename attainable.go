package csm

import (
	"context"

	"github.com/csm-toolkit/csm/crossing"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// Attainable reports, for each of the pairs, whether some stable matching holds
// it. With crossing classes that takes a search for each. On an error it returns the answers so far.
func Attainable(ctx context.Context, m *market.Market, pairs []market.Pair) (answers []bool, err error) {
	if err := support.Require(support.Explain, m); err != nil {
		return nil, err
	}
	p := &problem{m: m}
	return p.attainable(ctx, pairs)
}

func (p *problem) attainable(ctx context.Context, pairs []market.Pair) ([]bool, error) {
	if support.Takes(support.DeferredAcceptance, p.m) {
		return p.attainableByLattice(ctx, pairs)
	}
	var answers []bool
	for _, pair := range pairs {
		answer, err := attainableBySearch(ctx, p.m, pair)
		if err != nil {
			return answers, err
		}
		answers = append(answers, answer)
	}
	return answers, nil
}

func (p *problem) attainableByLattice(ctx context.Context, pairs []market.Pair) ([]bool, error) {
	answers := make([]bool, len(pairs))
	lattice, err := p.lattice(ctx)
	if isNoStable(err) {
		return answers, nil
	}
	if err != nil {
		return nil, err
	}
	for k, pair := range pairs {
		_, _, answers[k] = lattice.Life(pair)
	}
	return answers, nil
}

// attainableBySearch maximises a weight that only the one pair has.
func attainableBySearch(ctx context.Context, m *market.Market, pair market.Pair) (bool, error) {
	weight := func(p market.Pair) float64 {
		if p == pair {
			return 1
		}
		return 0
	}
	found, err := crossing.Solve(ctx, m, weight, nil)
	if found.Matching.Holds(pair) {
		// A checked matching settles it, even if the search was then stopped.
		return true, nil
	}
	return false, err
}
