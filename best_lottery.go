package csm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/constrained"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
	"github.com/csm-toolkit/csm/side"
)

// Fairest is the objective of [FairestLottery]. Only a lottery can have it.
const Fairest Objective = "fairest"

// A LotteryResult is a checked lottery that meets some side constraints on average.
type LotteryResult struct {
	Lottery
	Engine    Engine // the one that ran
	Objective Objective
	// Value is the mean of the objective's own number, or for Fairest the worst
	// loss. Only the loss and its prices are not exact.
	Value       *big.Rat
	Constraints []ConstraintUse
	// LP describes the run of the LP and Compact engines.
	LP *LPRun
}

// SolveLottery finds the best lottery over the stable matchings that meets the
// side constraints on average. If there is none, the error is an [*UnmetError],
// or a [*combinatorial.NoStableError] if the market has no stable matching at all.
//
// The objective is Fairest by default, or Weight, Egalitarian or ApplicantRanks.
// For those three the engine LP is the paper's whole method: cutting planes with
// the added rows, a fractional optimum, and packing. Compact is the LP over
// rotations, and Combinatorial is column generation, which needs no solver. Auto
// takes the first of them that suits the market's size.
//
// Column generation always has the last word. It starts from the packed
// matchings, finds their exact probabilities, and proves that no lottery is better.
func SolveLottery(ctx context.Context, m *market.Market, opts Options) (*LotteryResult, error) {
	opts, err := opts.resolveForLottery(m)
	if err != nil {
		return nil, err
	}
	r := &lotteryRun{run: run{problem: &problem{m: m}, Options: opts}}
	r.rows, err = side.Compile(m, opts.Constraints)
	if err != nil {
		return nil, err
	}
	lattice, err := r.lattice(ctx)
	if err != nil {
		return nil, err
	}
	r.constrained = constrained.New(lattice, r.rows)
	solver, err := lp.OpenSolver(r.Solver)
	if err != nil {
		return nil, err
	}
	r.result.LP = &LPRun{Solver: solver}

	var result *LotteryResult
	if r.Objective == Fairest {
		result, err = r.fairest(ctx, lattice)
	} else {
		result, err = r.best(ctx, lattice)
	}
	return result, explainUnmet(ctx, r.constrained, r.rows, err)
}

func (o Options) resolveForLottery(m *market.Market) (Options, error) {
	o.Engine = cmp.Or(o.Engine, Auto)
	o.Objective = cmp.Or(o.Objective, Fairest)
	if o.Progress == nil {
		o.Progress = func(string) {}
	}
	if err := support.Require(support.Lottery, m); err != nil {
		return o, err
	}
	switch {
	case o.Objective.isList() || !o.Objective.only(Fairest, Weight, Egalitarian, ApplicantRanks):
		return o, market.Unsupportedf(
			"a lottery cannot take objective %s; it takes fairest, weight, egalitarian or applicant-ranks", o.Objective)
	case !slices.Contains([]Engine{Auto, LP, Compact, Combinatorial}, o.Engine):
		return o, market.Unsupportedf("engine %s finds no lottery; engines lp, compact and combinatorial do", o.Engine)
	case o.Objective == Fairest && o.Engine != Auto && o.Engine != Compact:
		return o, market.Unsupportedf("engine %s cannot take objective fairest; engine compact can", o.Engine)
	case o.Engine == LP:
		return o, support.Require(support.LPEngine, m)
	}
	return o, nil
}

// A lotteryRun is one call of [SolveLottery].
type lotteryRun struct {
	run
	rows        []side.Row
	constrained *constrained.Problem
}

// The sizes at which engine Auto turns from one method to the next. The paper's
// LP takes seconds beyond the first. Column generation is quickest with few
// rows, and slows down steeply beyond the second.
const (
	mostRotationsForCuts = 1000
	mostRowsForColumns   = 8
)

func (r *lotteryRun) defaultEngine(lattice *combinatorial.Lattice) Engine {
	small := lattice.NumRotations() <= mostRotationsForCuts
	switch {
	case small && support.Takes(support.LPEngine, r.m):
		return LP
	case small || len(r.rows) > mostRowsForColumns:
		return Compact
	default:
		return Combinatorial
	}
}

// best finds the lottery for a linear objective.
func (r *lotteryRun) best(ctx context.Context, lattice *combinatorial.Lattice) (*LotteryResult, error) {
	weight := r.Objective.weight(r.m, r.Minimize)
	mayChoose := r.Engine == Auto
	if mayChoose {
		r.Engine = r.defaultEngine(lattice)
	}
	var exact *constrained.Lottery
	var err error
	if r.Engine != Combinatorial {
		exact, err = r.bestByLP(ctx, lattice, weight)
	}
	if r.Engine == Combinatorial || mayChoose && errors.Is(err, ErrLPTooLarge) {
		r.Engine = Combinatorial
		r.result.LP = nil
		r.Progress(fmt.Sprintf("column generation over %d rotations", lattice.NumRotations()))
		exact, err = r.constrained.Lottery(ctx, weight, nil)
	}
	if err != nil {
		return nil, err
	}
	return r.packExact(ctx, lattice, exact, weight)
}

func (r *lotteryRun) bestByLP(
	ctx context.Context, lattice *combinatorial.Lattice, weight weightFunc,
) (*constrained.Lottery, error) {
	solution, err := r.solveLP(ctx, lattice, weight, r.rows)
	if err != nil {
		return nil, confirmInfeasible(ctx, r.constrained, err)
	}
	r.record(solution.Stats)
	return exactOptimum(ctx, r.m, r.constrained, solution, weight)
}

// confirmInfeasible holds a solver's word that the rows cannot be met against
// exact column generation, whose error it returns. Other errors pass.
func confirmInfeasible(ctx context.Context, problem *constrained.Problem, err error) error {
	if !errors.Is(err, lp.ErrInfeasible) {
		return err
	}
	if _, err := problem.Lottery(ctx, func(market.Pair) float64 { return 0 }, nil); err != nil {
		return err
	}
	return failure.Checkf("the solver found no point that meets the constraints, yet a lottery does")
}

// exactOptimum packs an LP's optimum under side constraints, and makes it
// exact by column generation. The two values must agree.
func exactOptimum(
	ctx context.Context, m *market.Market, problem *constrained.Problem, solution *lp.Solution, weight weightFunc,
) (*constrained.Lottery, error) {
	packed, err := packOwn(ctx, m, solution.Point)
	if err != nil {
		return nil, err
	}
	var start []market.Matching
	for _, outcome := range packed.Lottery {
		start = append(start, outcome.Matching)
	}
	exact, err := problem.Lottery(ctx, weight, start)
	if err != nil {
		return nil, err
	}
	want, _ := exact.Value.Float64()
	if math.Abs(solution.Value-want) > valueTolerance(start[0], weight) {
		return nil, failure.Checkf("the LP's value is %.17g, and the best lottery's %.17g; engine combinatorial is exact",
			solution.Value, want)
	}
	return exact, nil
}

// packExact packs the mean of an exact lottery into the paper's bins, and checks the result afresh.
func (r *lotteryRun) packExact(
	ctx context.Context, lattice *combinatorial.Lattice, exact *constrained.Lottery, weight weightFunc,
) (*LotteryResult, error) {
	packed, err := packOwn(ctx, r.m, mixture(r.m, exact.Matchings, exact.Probabilities))
	if err != nil {
		return nil, err
	}
	total := expected(packed, func(mu market.Matching) *big.Rat { return decimal.Sum(mu, weight) })
	if total.Cmp(exact.Value) != 0 {
		return nil, failure.Checkf("the packed lottery scores %s, and not %s", total.RatString(), exact.Value.RatString())
	}
	result, err := r.resultOf(lattice, packed)
	if err != nil {
		return nil, err
	}
	result.Value = r.Objective.valueOfTotal(r.m, r.Minimize, total)
	// The value falls as the total rises for an objective that is made least.
	atZero := r.Objective.valueOfTotal(r.m, r.Minimize, new(big.Rat))
	for k, price := range exact.Prices {
		inValue := r.Objective.valueOfTotal(r.m, r.Minimize, price)
		result.Constraints[k].Price = new(big.Rat).Sub(inValue, atZero)
	}
	return result, nil
}

// resultOf checks that a packed lottery meets the constraints: exactly, if it is exact.
func (r *lotteryRun) resultOf(lattice *combinatorial.Lattice, packed *packing.Decomposition) (*LotteryResult, error) {
	noise := 0.0
	if !packed.Exact {
		noise = market.Tolerance
	}
	uses, err := checkedUses(r.rows, func(row side.Row) *big.Rat { return expected(packed, row.Value) }, noise)
	if err != nil {
		return nil, err
	}
	if r.result.LP != nil {
		r.result.LP.Decomposition = packed
	}
	return &LotteryResult{
		Lottery:     Lottery{Decomposition: packed, WorstLoss: lp.WorstLoss(lattice, meanOf(r.m, packed.Lottery))},
		Engine:      r.Engine,
		Objective:   r.Objective,
		Constraints: uses,
		LP:          r.result.LP,
	}, nil
}

// mixture returns the exact mean of matchings that have the given probabilities.
func mixture(m *market.Market, matchings []market.Matching, probabilities []*big.Rat) market.Point {
	fractions := map[market.Pair]*big.Rat{}
	for k, mu := range matchings {
		for _, p := range mu {
			if fractions[p] == nil {
				fractions[p] = new(big.Rat)
			}
			fractions[p].Add(fractions[p], probabilities[k])
		}
	}
	return m.ExactPoint(fractions)
}

// expected returns the mean of some value over a lottery.
func expected(packed *packing.Decomposition, value func(market.Matching) *big.Rat) *big.Rat {
	mean := new(big.Rat)
	for _, outcome := range packed.Lottery {
		mean.Add(mean, new(big.Rat).Mul(outcome.Probability(), value(outcome.Matching)))
	}
	return mean
}
