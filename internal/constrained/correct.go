package constrained

// A solver's lottery may miss a bound by its rounding. It is corrected by giving
// a small share of the probability to single stable matchings. That is column
// generation again, as in lottery.go: the whole lottery is one more column, worth
// 1, and every matching is worth 0, so the master keeps as much of it as it can.
// No x then moves by more than the share that was given up, and nor does any loss.
//
// If a pair must have 1/3 and the lottery gives it 0.3333333, a matching with the
// pair gets the share 1/20000001, and the rest stays in proportion.

import (
	"context"
	"math/big"

	"github.com/csm-toolkit/csm/market"
)

// A correction that gives up one part in smallShare or less is not made smaller.
// That is the tolerance of a solver's point, and stopping there mostly spares the lottery any new matching.
const smallShare = 1_000_000

// Correct returns a lottery that meets the constraints exactly, and keeps as much as it can of the
// given one. A matching may occur twice in it. If there is none, the error is an [*InfeasibleError].
func (p *Problem) Correct(
	ctx context.Context, matchings []market.Matching, probabilities []*big.Rat,
) ([]market.Matching, []*big.Rat, error) {
	g := &generation{Problem: p, objective: newForm(p.l, nil), priced: p.bounds}
	var columns []variable
	for _, mu := range matchings {
		columns = append(columns, g.column(p.closedSetOf(mu)))
	}
	g.master = newMaster(meanColumn(columns, probabilities))
	whole := len(g.master.variables) - 1
	g.master.variables = append(g.master.variables, columns...)
	if _, err := g.improve(ctx, big.NewRat(smallShare-1, smallShare)); err != nil {
		return nil, nil, err
	}

	var corrected []market.Matching
	var shares []*big.Rat
	for row, v := range g.master.basis {
		level := g.master.level(row)
		set := g.master.variables[v].set
		switch {
		case level.Sign() == 0:
		case v == whole:
			corrected = append(corrected, matchings...)
			for _, probability := range probabilities {
				shares = append(shares, new(big.Rat).Mul(level, probability))
			}
		case set != nil:
			corrected = append(corrected, p.l.Apply(set))
			shares = append(shares, level)
		}
	}
	return corrected, shares, nil
}

// meanColumn returns the column of a whole lottery, which is worth 1.
func meanColumn(columns []variable, probabilities []*big.Rat) variable {
	mean := variable{cost: big.NewRat(1, 1)}
	for row := range columns[0].coefs {
		var coefs []*big.Rat
		for _, column := range columns {
			coefs = append(coefs, column.coefs[row])
		}
		mean.coefs = append(mean.coefs, dot(probabilities, coefs))
	}
	return mean
}
