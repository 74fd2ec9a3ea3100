package combinatorial

import (
	"context"
	"fmt"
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
	gains := make([]big.Int, l.NumRotations())
	for r := range gains {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, swap := range l.Swaps(Rotation(r)) {
			scale.Add(&gains[r], weight(swap.Enter))
			scale.Add(&gains[r], -weight(swap.Leave))
		}
	}
	closed, err := l.MaxGain(ctx, gains)
	if err != nil {
		return nil, err
	}
	return l.Apply(closed), nil
}

// MaxGain returns the smallest of the closed sets of rotations whose gains add
// up to the most. It needs a gain for each rotation, and gives a flag for each.
func (l *Lattice) MaxGain(ctx context.Context, gains []big.Int) ([]bool, error) {
	if len(gains) != l.NumRotations() {
		return nil, fmt.Errorf("there are %d gains for %d rotations", len(gains), l.NumRotations())
	}
	order, err := l.fullOrder(ctx)
	if err != nil {
		return nil, err
	}
	return order.MaxClosure(ctx, gains)
}
