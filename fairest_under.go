package csm

import (
	"context"
	"errors"
	"math"
	"math/big"
	"strconv"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
	"github.com/csm-toolkit/csm/side"
)

// fairest finds the fairest lottery that meets the constraints. The worst loss
// is no sum over pairs, so column generation cannot find its optimum. Instead the
// first of three lotteries is taken that meets the rows and has the LP's loss:
// the solver's with its heights read as simple fractions, the solver's with an
// exact correction, and the solver's as it is, which may miss a row by its rounding.
func (r *lotteryRun) fairest(ctx context.Context, lattice *combinatorial.Lattice) (*LotteryResult, error) {
	r.Engine = Compact
	solution, err := lp.FairestUnder(ctx, lattice, r.result.LP.Solver, r.rows)
	if err != nil {
		return nil, confirmInfeasible(ctx, r.constrained, err)
	}
	r.result.LP.Stats = solution.Stats
	noisy, err := packFairest(ctx, lattice, solution)
	if err != nil {
		return nil, err
	}

	var matchings []market.Matching
	var probabilities []*big.Rat
	for _, outcome := range noisy.Lottery {
		matchings = append(matchings, outcome.Matching)
		probabilities = append(probabilities, outcome.Probability())
	}
	exact := *solution
	exact.Point = mixture(r.m, matchings, simpleProbabilities(noisy.Decomposition))
	result, err := r.checkedFairest(ctx, lattice, &exact)
	if !errors.Is(err, ErrCrossCheck) {
		return result, err
	}

	// A solver's tolerance can hide that the constraints just fail, and this step finds that out too.
	matchings, probabilities, err = r.constrained.Correct(ctx, matchings, probabilities)
	if err != nil {
		return nil, err
	}
	exact.Point = mixture(r.m, matchings, probabilities)
	result, err = r.checkedFairest(ctx, lattice, &exact)
	if !errors.Is(err, ErrCrossCheck) {
		return result, err
	}
	return r.checkedFairest(ctx, lattice, solution)
}

func (r *lotteryRun) checkedFairest(
	ctx context.Context, lattice *combinatorial.Lattice, solution *lp.Solution,
) (*LotteryResult, error) {
	lottery, err := packFairest(ctx, lattice, solution)
	if err != nil {
		return nil, err
	}
	result, err := r.resultOf(lattice, lottery.Decomposition)
	if err != nil {
		return nil, err
	}
	result.Value = withoutNoise(lottery.WorstLoss)
	for k, price := range solution.Prices {
		result.Constraints[k].Price = priceWithoutNoise(price, r.rows[k])
	}
	return result, nil
}

// priceNoise is the size up to which the price of a row with coefficients near 1
// is taken for what rounding left of 0. Such remains are near 1e-16.
const priceNoise = 1e-12

func priceWithoutNoise(price float64, row side.Row) *big.Rat {
	largest := 0.0
	for _, entry := range row.Entries {
		largest = max(largest, math.Abs(entry.Coefficient))
	}
	if math.Abs(price)*largest <= priceNoise {
		return new(big.Rat)
	}
	return withoutNoise(price)
}

// withoutNoise keeps the nine digits of a solver's number that mean something.
func withoutNoise(v float64) *big.Rat {
	number, _ := new(big.Rat).SetString(strconv.FormatFloat(v, 'g', 9, 64)) // FormatFloat wrote it
	return number
}

// heightNoise is how far a noisy height may lie from the fraction that it stands for. Packing keeps nine decimals.
const heightNoise = 2e-9

// simpleProbabilities returns the probabilities of a lottery once each height is the simplest fraction near it.
func simpleProbabilities(noisy *packing.Decomposition) []*big.Rat {
	var probabilities []*big.Rat
	for _, outcome := range noisy.Lottery {
		from := decimal.Simplest(outcome.From, heightNoise)
		to := decimal.Simplest(outcome.To, heightNoise)
		probabilities = append(probabilities, to.Sub(to, from))
	}
	return probabilities
}
