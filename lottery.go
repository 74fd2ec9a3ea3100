package csm

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

// lossNoise allows for the heights that packing merges, each of which shifts a loss by up to its tolerance.
const lossNoise = 10 * market.Tolerance

// A Lottery is a packed lottery over stable matchings.
type Lottery struct {
	*packing.Decomposition
	WorstLoss float64 // see [lp.WorstLoss]
}

// FairestLottery returns the lottery over the stable matchings of a laminar
// market that has the least worst loss. The loss is recomputed from the packed
// matchings, and must equal the LP's value.
func FairestLottery(ctx context.Context, m *market.Market, solver lp.Solver) (*Lottery, error) {
	if err := support.Require(support.Lottery, m); err != nil {
		return nil, err
	}
	lattice, err := combinatorial.NewLattice(ctx, m)
	if err != nil {
		return nil, err
	}
	solution, err := lp.Fairest(ctx, lattice, solver)
	if err != nil {
		return nil, err
	}
	return packFairest(ctx, lattice, solution)
}

// packFairest packs the optimum of [lp.Fairest], and checks its loss.
func packFairest(ctx context.Context, lattice *combinatorial.Lattice, solution *lp.Solution) (*Lottery, error) {
	m := lattice.Market()
	packed, err := packOwn(ctx, m, solution.Point)
	if err != nil {
		return nil, err
	}
	loss := lp.WorstLoss(lattice, meanOf(m, packed.Lottery))
	if math.Abs(loss-solution.Value) > lossNoise {
		return nil, failure.Checkf("the LP's worst loss is %g, and that of its lottery %g", solution.Value, loss)
	}
	return &Lottery{Decomposition: packed, WorstLoss: loss}, nil
}

func meanOf(m *market.Market, lottery []packing.Outcome) market.Point {
	mean := make([]float64, m.NumPairs())
	for _, outcome := range lottery {
		probability, _ := outcome.Probability().Float64()
		for _, p := range outcome.Matching {
			mean[p] += probability
		}
	}
	return market.NoisyPoint(mean)
}

// Draw picks a height alpha from the seed, and returns it with the index of its outcome.
func (l *Lottery) Draw(seed uint64) (alpha float64, outcome int) {
	alpha = rand.New(rand.NewPCG(seed, 0)).Float64()
	return alpha, l.Cut(new(big.Rat).SetFloat64(alpha))
}
