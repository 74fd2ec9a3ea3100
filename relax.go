package csm

import (
	"context"
	"math"
	"math/big"
	"strconv"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// A Relaxation is a checked optimum of an LP.
type Relaxation struct {
	*lp.Solution
	// Optimum is exact with all rows or at an integral point, and otherwise has nine significant digits.
	Optimum *big.Rat
}

// Relax maximises the market's weights over the LP with the chosen families of
// rows, without presolve. The value is checked against the combinatorial
// optimum: it may not fall below it, and with all rows the point must pack into optimal matchings.
func Relax(ctx context.Context, m *market.Market, opts lp.Options) (*Relaxation, error) {
	if err := support.Require(support.Relax, m); err != nil {
		return nil, err
	}
	p := &problem{m: m}
	if opts.Lattice != nil && opts.Lattice.Market() == m {
		p.built = opts.Lattice
	}
	lattice, err := p.lattice(ctx)
	if err != nil {
		return nil, err
	}
	opts.Lattice = lattice
	opts.NoPresolve = true
	solution, err := lp.Solve(ctx, m, m.Weight, opts)
	if err != nil {
		return nil, err
	}
	return p.checkRelaxation(ctx, solution, opts.Families)
}

// checkRelaxation holds the optimum of an LP against that of the combinatorial engine.
func (p *problem) checkRelaxation(
	ctx context.Context, solution *lp.Solution, families separation.Families,
) (*Relaxation, error) {
	exact, err := p.solve(ctx, Options{Objective: Weight})
	if err != nil {
		return nil, err
	}
	if exact.Status == Limit {
		return nil, ctx.Err()
	}
	if families == 0 || families == separation.All {
		if _, err := packOptimum(ctx, p.m, solution, p.m.Weight, exact.Matching); err != nil {
			return nil, err
		}
		return &Relaxation{Solution: solution, Optimum: exact.Value}, nil
	}
	value := valueOf(p.m, solution, exact.Value)
	if value.Cmp(exact.Value) < 0 {
		return nil, failure.Checkf("the solver's value %s is below the best stable matching's %s; "+
			"the weights may span too many orders of magnitude", decimal.String(value), decimal.String(exact.Value))
	}
	return &Relaxation{Solution: solution, Optimum: value}, nil
}

// valueNoise is the relative error in the weight of a fractional point.
const valueNoise = 1e-9

// valueOf weighs an optimal point. A fractional one that is within noise of the true optimum counts as that.
func valueOf(m *market.Market, solution *lp.Solution, optimum *big.Rat) *big.Rat {
	held := make([]bool, m.NumPairs())
	size := 0.0
	for p, x := range solution.Point.Values() {
		held[p] = x > 0.5
		size += math.Abs(x * m.Weight(market.Pair(p)))
	}
	if solution.Point.Integral() {
		return m.TotalWeight(market.MatchingOf(held))
	}
	if want, _ := optimum.Float64(); math.Abs(solution.Value-want) <= valueNoise*size {
		return optimum
	}
	value, _ := new(big.Rat).SetString(strconv.FormatFloat(solution.Value, 'g', 9, 64)) // FormatFloat wrote it
	return value
}
