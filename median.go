package csm

import (
	"context"
	"fmt"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

// An UnstableError says that a matching that had to be stable is not.
type UnstableError struct {
	Index   int // among those given
	Verdict market.Verdict
	m       *market.Market
}

func (e *UnstableError) Error() string {
	return fmt.Sprintf("matching %d is not stable: %s", e.Index+1, e.Verdict.Describe(e.m))
}

// Median returns the stable matching that gives each applicant their median
// place among the given stable matchings, or among all if none is given. With an
// even count, favoured says which side gets the better of the two medians.
func Median(
	ctx context.Context, m *market.Market, favoured packing.Side, matchings ...market.Matching,
) (market.Matching, error) {
	if err := support.Require(support.Median, m); err != nil {
		return nil, err
	}
	for k, mu := range matchings {
		verdict, err := combinatorial.Check(m, mu)
		if err != nil {
			return nil, err
		}
		if !verdict.Stable() {
			return nil, &UnstableError{Index: k, Verdict: verdict, m: m}
		}
	}
	mean, err := meanOfStable(ctx, m, matchings)
	if err != nil {
		return nil, err
	}
	median, err := packing.Median(ctx, m, mean, favoured)
	return median, blameOwnPoint(err)
}

// meanOfStable returns the mean of the given stable matchings, or of all if none is given.
func meanOfStable(ctx context.Context, m *market.Market, given []market.Matching) (market.Point, error) {
	if len(given) > 0 {
		return m.Mean(given...), nil
	}
	lattice, err := combinatorial.NewLattice(ctx, m)
	if err != nil {
		return market.Point{}, err
	}
	return lattice.Mean(ctx)
}
