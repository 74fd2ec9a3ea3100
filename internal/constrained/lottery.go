package constrained

import (
	"context"
	"math/big"
	"slices"

	"github.com/csm-toolkit/csm/internal/maths/priority"
	"github.com/csm-toolkit/csm/market"
)

// The best lottery is an LP with a variable for every stable matching, which
// column generation solves without writing them out (Dantzig and Wolfe, 1960).
// The master LP has a few matchings. Its duals put a price on each bound, and
// one minimum cut finds the matching that is best at those prices. If that would
// not improve the master, no matching would, and the lottery is optimal.
//
// Every step is exact, so the end is a proof: of the optimum, or that no lottery
// meets the constraints. A handful of bounds take some dozens of cuts. The count
// grows quickly with the bounds that bind, unless the start is nearly optimal.

// A Lottery is the best one over the stable matchings that meets the constraints on average.
type Lottery struct {
	Matchings     []market.Matching
	Probabilities []*big.Rat
	Value         *big.Rat // the mean total of the weights
	// Prices has, for each constraint, the rate at which Value changes as the bound that binds is raised.
	Prices []*big.Rat
}

// Lottery maximises the mean weight. It starts from some stable matchings, if
// any are given. If the constraints cannot be met, the error is an [*InfeasibleError].
func (p *Problem) Lottery(ctx context.Context, weight priority.Weights, start []market.Matching) (*Lottery, error) {
	g := &generation{Problem: p, objective: formOfWeights(p.l, weight), priced: p.bounds}
	var sets [][]bool
	for _, mu := range start {
		sets = append(sets, p.closedSetOf(mu))
	}
	duals, err := g.run(ctx, sets)
	if err != nil {
		return nil, err
	}

	lottery := &Lottery{Value: g.objective.value(duals[0]), Prices: make([]*big.Rat, len(p.forms))}
	for row, v := range g.master.basis {
		if set := g.master.variables[v].set; set != nil && g.master.level(row).Sign() > 0 {
			lottery.Matchings = append(lottery.Matchings, p.l.Apply(set))
			lottery.Probabilities = append(lottery.Probabilities, g.master.level(row))
		}
	}
	for k := range lottery.Prices {
		lottery.Prices[k] = new(big.Rat)
	}
	for k, b := range g.priced {
		// Raising a min by one unit costs the dual, and raising a max gains it.
		price := g.objective.value(duals[1+k])
		price.Quo(price, b.form.value(new(big.Rat).SetInt(b.sign)))
		lottery.Prices[b.constraint].Sub(lottery.Prices[b.constraint], price)
	}
	return lottery, nil
}

// A generation is one run of column generation.
type generation struct {
	*Problem
	objective *form
	// Each bound is either priced, as a row of the master, or imposed on every
	// column. Only extreme bounds can be imposed, and they then get no price.
	priced, imposed []bound
	master          *master
}

// run returns the duals of the optimal master.
func (g *generation) run(ctx context.Context, start [][]bool) ([]*big.Rat, error) {
	if len(start) == 0 {
		gains := newBlend(g.l)
		gains.add(g.objective, big.NewInt(1))
		set, err := g.cut(ctx, gains)
		if err != nil {
			return nil, err
		}
		start = [][]bool{set}
	}
	g.master = newMaster(g.column(start[0]))
	for _, set := range start[1:] {
		g.master.variables = append(g.master.variables, g.column(set))
	}
	return g.improve(ctx, nil)
}

// improve adds columns to the master until it is optimal, and returns its duals.
// If enough is not nil, it stops once the bounds are met at that value or more.
func (g *generation) improve(ctx context.Context, enough *big.Rat) ([]*big.Rat, error) {
	for {
		duals, err := g.master.solve(ctx)
		if err != nil {
			return nil, err
		}
		if enough != nil && g.master.feasible && duals[0].Cmp(enough) >= 0 {
			return duals, nil
		}
		set, err := g.cut(ctx, g.gainsAt(duals))
		if err != nil {
			return nil, err
		}
		column := g.column(set)
		if g.master.gain(duals, column, len(g.master.variables)).Sign() <= 0 {
			return duals, g.checkFeasible(duals)
		}
		g.master.variables = append(g.master.variables, column)
	}
}

// checkFeasible reads the end of the first phase. The duals then weigh the bounds
// so that every stable matching breaks their sum, and those with a weight conflict.
func (g *generation) checkFeasible(duals []*big.Rat) error {
	if g.master.feasible {
		return nil
	}
	conflict := slices.Clone(g.imposed)
	for k, b := range g.priced {
		if duals[1+k].Sign() > 0 {
			conflict = append(conflict, b)
		}
	}
	return conflictOf(conflict)
}

func (g *generation) column(set []bool) variable {
	column := variable{set: set, cost: new(big.Rat).SetInt(g.objective.at(set)), coefs: []*big.Rat{big.NewRat(1, 1)}}
	for _, b := range g.priced {
		coef := new(big.Rat).SetInt(b.slack(set))
		column.coefs = append(column.coefs, coef.Neg(coef))
	}
	return column
}

// gainsAt returns what each rotation gains at the prices, times their common denominator.
func (g *generation) gainsAt(duals []*big.Rat) blend {
	common := big.NewInt(1)
	var factor big.Int
	for _, dual := range duals[1:] {
		factor.GCD(nil, nil, common, dual.Denom())
		common.Mul(common, factor.Quo(dual.Denom(), &factor))
	}
	gains := newBlend(g.l)
	if g.master.feasible {
		gains.add(g.objective, common)
	}
	for k, b := range g.priced {
		dual := duals[1+k]
		factor.Quo(common, dual.Denom())
		factor.Mul(&factor, dual.Num())
		gains.add(b.form, factor.Mul(&factor, b.sign))
	}
	return gains
}

// cut returns the closed set of greatest gain among those that meet the imposed
// bounds. Each of those is met only at the most that its side can be. So all are
// met just where the sum of their sides is greatest, if they can be met at all.
func (g *generation) cut(ctx context.Context, gains blend) ([]bool, error) {
	if len(g.imposed) > 0 {
		first := gains.outweighing()
		for _, b := range g.imposed {
			gains.add(b.form, new(big.Int).Mul(first, b.sign))
		}
	}
	set, err := g.l.MaxGain(ctx, gains)
	if err == nil && !meetsAll(g.imposed, set) {
		return nil, conflictOf(g.imposed)
	}
	return set, err
}
