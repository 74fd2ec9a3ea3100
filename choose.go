package csm

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/big"
	"math/rand/v2"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

// Enumerate yields every stable matching of a laminar market once, each a
// checked copy, in memory that does not grow with the count. An error ends the
// sequence; it is a [*combinatorial.NoStableError] if there is no stable matching.
//
// Copying and checking take time linear in the market. [combinatorial.Lattice.All]
// does neither, and takes time that follows the change.
func Enumerate(ctx context.Context, m *market.Market) iter.Seq2[market.Matching, error] {
	return func(yield func(market.Matching, error) bool) {
		lattice, err := combinatorial.NewLattice(ctx, m)
		if err != nil {
			yield(nil, err)
			return
		}
		for cursor, err := range lattice.All(ctx) {
			var mu market.Matching
			if err == nil {
				mu = cursor.Matching()
				err = confirm(m, mu)
			}
			if err != nil {
				yield(nil, err)
				return
			}
			if !yield(mu, nil) {
				return
			}
		}
	}
}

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

// A Lottery is a packed lottery over stable matchings.
type Lottery struct {
	*packing.Decomposition
	WorstLoss float64 // see [lp.WorstLoss]
}

// FairestLottery returns the lottery over the stable matchings of a laminar
// market that has the least worst loss. The loss is recomputed from the packed matchings, and must equal the LP's value.
func FairestLottery(ctx context.Context, m *market.Market, solver lp.Solver) (*Lottery, error) {
	lattice, err := combinatorial.NewLattice(ctx, m)
	if err != nil {
		return nil, err
	}
	solution, err := lp.Fairest(ctx, lattice, solver)
	if err != nil {
		return nil, err
	}
	d, err := packOwn(ctx, m, solution.Point)
	if err != nil {
		return nil, err
	}
	mean := make([]float64, m.NumPairs())
	for _, outcome := range d.Lottery {
		probability, _ := outcome.Probability().Float64()
		for _, p := range outcome.Matching {
			mean[p] += probability
		}
	}
	loss := lp.WorstLoss(lattice, market.NoisyPoint(mean))
	if math.Abs(loss-solution.Value) > 10*market.Tolerance {
		return nil, disagreement("the LP's worst loss is %g, and that of its lottery %g", solution.Value, loss)
	}
	return &Lottery{d, loss}, nil
}

// Draw picks a height alpha from the seed, and returns it with the index of its outcome.
func (l *Lottery) Draw(seed uint64) (alpha float64, outcome int) {
	alpha = rand.New(rand.NewPCG(seed, 0)).Float64()
	return alpha, l.Cut(new(big.Rat).SetFloat64(alpha))
}
