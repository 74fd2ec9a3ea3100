package combinatorial

import (
	"context"
	"math/big"

	"github.com/csm-toolkit/csm/market"
)

// Count returns the number of stable matchings without listing them. Counting
// is #P-hard, and fails if it would take more than 2 GiB.
func (l *Lattice) Count(ctx context.Context) (*big.Int, error) {
	order, err := l.fullOrder(ctx)
	if err != nil {
		return nil, err
	}
	return order.Count(ctx)
}

// Mean returns the exact mean of all stable matchings. It costs about as much as [Lattice.Count].
func (l *Lattice) Mean(ctx context.Context) (market.Point, error) {
	order, err := l.fullOrder(ctx)
	if err != nil {
		return market.Point{}, err
	}
	shares, err := order.Shares(ctx)
	if err != nil {
		return market.Point{}, err
	}
	// A pair is held in the matchings that have applied the rotation at which
	// it enters, less those that have also applied the one at which it leaves.
	fractions := map[market.Pair]*big.Rat{}
	for _, p := range l.StablePairs() {
		span := l.spans[p]
		x := big.NewRat(1, 1)
		if !span.inTop() {
			x.Set(shares[span.enters])
		}
		if span.leaves != NoRotation {
			x.Sub(x, shares[span.leaves])
		}
		fractions[p] = x
	}
	return l.m.ExactPoint(fractions), nil
}
