package csm

import (
	"context"
	"errors"
	"math/big"
	"strconv"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

// fairest finds the fairest lottery that meets the constraints. The worst loss
// is no sum over pairs, so column generation cannot make it exact. But its
// heights are mostly simple fractions, and are taken as such if those pass the checks.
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

	// A solver's tolerance can hide that the constraints just fail, so exact arithmetic decides that.
	var matchings []market.Matching
	for _, outcome := range noisy.Lottery {
		matchings = append(matchings, outcome.Matching)
	}
	if _, err := r.constrained.Lottery(ctx, func(market.Pair) float64 { return 0 }, matchings); err != nil {
		return nil, err
	}

	simple := *solution
	simple.Point = mixture(r.m, matchings, simpleProbabilities(noisy.Decomposition))
	result, err := r.checkedFairest(ctx, lattice, &simple)
	if errors.Is(err, ErrCrossCheck) {
		return r.checkedFairest(ctx, lattice, solution)
	}
	return result, err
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
		result.Constraints[k].Price = withoutNoise(price)
	}
	return result, nil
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
