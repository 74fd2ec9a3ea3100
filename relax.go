package csm

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/csm-toolkit/csm/internal/constrained"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
	"github.com/csm-toolkit/csm/side"
)

// A Relaxation is a checked optimum of an LP.
type Relaxation struct {
	*lp.Solution
	// Optimum is exact with all rows or at an integral point. Otherwise it is the weight of the point, in
	// which a share that is no simple fraction counts with eight decimals.
	Optimum *big.Rat
}

// Relax maximises the market's weights over the LP with the chosen families of
// rows, without presolve. The value is checked against the combinatorial
// optimum: it may not fall below it, and with all rows the point must pack into optimal matchings.
// Under side constraints the best lottery takes the place of that optimum, and
// if no point meets them the error is an [*UnmetError].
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
	if len(opts.Constraints) > 0 {
		problem := constrained.New(lattice, opts.Constraints)
		relaxation, err := relaxUnder(ctx, m, problem, opts)
		return relaxation, explainUnmet(ctx, problem, opts.Constraints, err)
	}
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
	return checkedAgainst(p.m, solution, nil, exact.Value)
}

// relaxUnder is Relax under side constraints.
func relaxUnder(
	ctx context.Context, m *market.Market, problem *constrained.Problem, opts lp.Options,
) (*Relaxation, error) {
	solution, err := lp.Solve(ctx, m, m.Weight, opts)
	if err != nil {
		return nil, confirmInfeasible(ctx, problem, err)
	}
	if opts.Families == 0 || opts.Families == separation.All {
		exact, err := exactOptimum(ctx, m, problem, solution, m.Weight)
		if err != nil {
			return nil, err
		}
		// A share below the solver's tolerance is lost, so its point may only seem to be a matching.
		if solution.Point.Integral() && !attains(m, rounded(solution.Point), opts.Constraints, exact.Value) {
			solution.Point = mixture(m, exact.Matchings, exact.Probabilities)
		}
		return &Relaxation{Solution: solution, Optimum: exact.Value}, nil
	}

	exact, err := problem.Lottery(ctx, m.Weight, nil)
	if errors.As(err, new(*constrained.InfeasibleError)) {
		// Fewer rows may let a point meet the constraints that no lottery can.
		return &Relaxation{Solution: solution, Optimum: weigh(m, solution.Point, opts.Constraints).value()}, nil
	}
	if err != nil {
		return nil, err
	}
	return checkedAgainst(m, solution, opts.Constraints, exact.Value)
}

// attains reports whether a matching meets all the rows, and has just the given weight.
func attains(m *market.Market, mu market.Matching, rows []side.Row, weight *big.Rat) bool {
	misses := func(row side.Row) bool { return row.Excess(row.Value(mu)).Sign() > 0 }
	return m.TotalWeight(mu).Cmp(weight) == 0 && !slices.ContainsFunc(rows, misses)
}

// rounded returns the matching that an integral point stands for.
func rounded(x market.Point) market.Matching {
	held := make([]bool, len(x.Values()))
	for p, share := range x.Values() {
		held[p] = share > 0.5
	}
	return market.MatchingOf(held)
}

// checkedAgainst demands that a relaxation's value is not below the true optimum.
func checkedAgainst(m *market.Market, solution *lp.Solution, rows []side.Row, optimum *big.Rat) (*Relaxation, error) {
	value, err := weigh(m, solution.Point, rows).against(optimum)
	if err != nil {
		return nil, err
	}
	return &Relaxation{Solution: solution, Optimum: value}, nil
}
