package csm

import (
	"context"
	"fmt"

	"github.com/csm-toolkit/csm/combinatorial"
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
func Median(ctx context.Context, m *market.Market, favoured packing.Side, matchings ...market.Matching) (market.Matching, error) {
	for k, mu := range matchings {
		verdict, err := combinatorial.Check(m, mu)
		if err != nil {
			return nil, err
		}
		if !verdict.Stable() {
			return nil, &UnstableError{k, verdict, m}
		}
	}
	if len(matchings) > 0 {
		return packing.Median(ctx, m, m.Mean(matchings...), favoured)
	}
	lattice, err := combinatorial.NewLattice(ctx, m)
	if err != nil {
		return nil, err
	}
	mean, err := lattice.Mean(ctx)
	if err != nil {
		return nil, err
	}
	return packing.Median(ctx, m, mean, favoured)
}
