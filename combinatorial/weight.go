package combinatorial

import (
	"context"
	"math/big"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/market"
)

// A stable matching weighs what the top does, plus the gain of each rotation
// that it applies: the weights of the pairs that enter, less those that leave.
// So the best one is the closed set of greatest gain, which is one minimum cut
// in a network of the rotations. Irving, Leather and Gusfield found egalitarian
// marriages this way.

// MaxWeight returns the stable matching of greatest total weight, and among
// equals the applicants' best. It is a minimum cut in exact arithmetic, in
// which each weight counts as the shortest decimal that denotes it. Weights must be finite.
func (l *Lattice) MaxWeight(ctx context.Context, weight func(market.Pair) float64) (market.Matching, error) {
	var scale decimal.Scale
	for _, swap := range l.swaps {
		scale.Cover(weight(swap.Enter))
		scale.Cover(weight(swap.Leave))
	}
	return l.maxGain(ctx, func(gain *big.Int, swap Swap) {
		scale.Add(gain, weight(swap.Enter))
		scale.Add(gain, -weight(swap.Leave))
	})
}

// MaxTotal is [Lattice.MaxWeight] for weights that are whole numbers of any size.
func (l *Lattice) MaxTotal(ctx context.Context, weight func(market.Pair) *big.Int) (market.Matching, error) {
	return l.maxGain(ctx, func(gain *big.Int, swap Swap) {
		gain.Add(gain, weight(swap.Enter))
		gain.Sub(gain, weight(swap.Leave))
	})
}

// maxGain applies the smallest closed set of rotations whose swaps gain the most.
// The function add adds the gain of one swap to that of its rotation.
func (l *Lattice) maxGain(ctx context.Context, add func(gain *big.Int, swap Swap)) (market.Matching, error) {
	order, err := l.fullOrder(ctx)
	if err != nil {
		return nil, err
	}
	gains := make([]big.Int, l.NumRotations())
	for r := range gains {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, swap := range l.Swaps(Rotation(r)) {
			add(&gains[r], swap)
		}
	}
	closed, err := order.MaxClosure(ctx, gains)
	if err != nil {
		return nil, err
	}
	return l.apply(closed), nil
}
