package csm

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// A Status is the outcome of [Solve].
type Status string

// The outcomes.
const (
	Optimal Status = "optimal" // the objective is met
	None    Status = "none"    // no stable matching exists, or none that meets the constraints
	// Limit says that the context's deadline came first or, where ties are
	// kept, that the search ended with no matching found and none ruled out.
	Limit Status = "limit"
	// Unproved says that the matching is stable, but may not be the best. It occurs only where ties are kept.
	Unproved Status = "unproved"
)

// A Result is a checked answer.
type Result struct {
	Status    Status
	Engine    Engine // the one that ran
	Objective Objective

	// Matching is stable. With status Limit it is the best found so far, or nil.
	Matching market.Matching
	// Value is the objective's own number (a sum, a rank, a difference), or the
	// matching's weight where it has none. It is nil if Matching is.
	Value *big.Rat
	// Values has one such number for each part of the objective. Value is the first.
	Values []*big.Rat
	// Bound is a Value that no stable matching beats. The engine Cells gives one
	// for every objective but Any, and a search over crossing classes or under
	// constraints when it reaches its Limit.
	Bound *big.Rat
	// Baseline comes from the engine Cells, unless the ties as written allow no stable matching.
	Baseline *Baseline
	// Shortfalls say why the status is None, if the classes nest.
	Shortfalls []combinatorial.Shortfall

	// Constraints has the use of each side constraint in Matching.
	Constraints []ConstraintUse
	// LotteryValue is the best mean Value of a lottery that meets the side
	// constraints. It is nil without those, or if Value is not the objective's own number.
	LotteryValue *big.Rat
	// Unmet says why the status is None, if that is for the side constraints.
	Unmet *UnmetError

	// CrossChecked says that a second engine, the combinatorial one, reached the same answer.
	CrossChecked bool
	// LP describes the run of the LP and Compact engines.
	LP *LPRun
}

// Solve finds the stable matching that opts ask for. Every matching in a
// Result has passed the stability check. If ctx reaches its deadline, the
// status is Limit or Unproved; if it is cancelled, Solve returns its error.
func Solve(ctx context.Context, m *market.Market, opts Options) (*Result, error) {
	p := &problem{m: m}
	return p.solve(ctx, opts)
}

// A run is one call of [Solve].
type run struct {
	*problem
	Options
	result Result
}

func (p *problem) solve(ctx context.Context, opts Options) (*Result, error) {
	opts, err := opts.resolve(p.m)
	if err != nil {
		return nil, err
	}
	r := &run{
		problem: p,
		Options: opts,
		result:  Result{Status: Optimal, Engine: opts.Engine, Objective: opts.Objective},
	}
	if err := r.setStatus(r.runEngine(ctx)); err != nil {
		return nil, err
	}
	if err := r.checkAndValue(); err != nil {
		return nil, err
	}
	return &r.result, nil
}

// runEngine leaves the engine's best matching in the result, even if it ends with an error.
func (r *run) runEngine(ctx context.Context) error {
	if len(r.Constraints) > 0 {
		return r.underConstraints(ctx)
	}
	switch r.Engine {
	case Combinatorial:
		var err error
		r.result.Matching, err = r.combinatorialOptimum(ctx)
		return err
	case Cells:
		return r.cells(ctx)
	case Search:
		return r.search(ctx)
	default:
		return r.linear(ctx)
	}
}

// setStatus turns the errors that are outcomes into a status, and returns any other.
func (r *run) setStatus(err error) error {
	var none *combinatorial.NoStableError
	switch {
	case errors.As(err, &none):
		r.result.Status = None
		r.result.Shortfalls = none.Shortfalls
	case errors.As(err, &r.result.Unmet):
		r.result.Status = None
	case errors.Is(err, context.DeadlineExceeded):
		r.result.Status = Limit
	default:
		return err
	}
	return nil
}

// checkAndValue confirms the result's matching, if it has one, and computes its value.
func (r *run) checkAndValue() error {
	mu := r.result.Matching
	if mu == nil {
		return nil
	}
	// With crossing classes the search has checked it, which may have taken a solver.
	checked := r.Engine == Search && !support.Takes(support.NestedCheck, r.m)
	if !checked {
		if err := confirm(r.m, mu); err != nil {
			return err
		}
	}
	r.result.Values = r.Objective.values(r.m, mu)
	r.result.Value = r.result.Values[0]
	if r.Engine == Cells && r.result.Status == Optimal && r.Objective != Any {
		r.result.Bound = r.result.Value
	}
	return nil
}

// combinatorialOptimum runs the combinatorial engine.
func (r *run) combinatorialOptimum(ctx context.Context) (market.Matching, error) {
	if r.Objective.topIsBest() {
		return r.top(ctx)
	}
	lattice, err := r.lattice(ctx)
	if err != nil {
		return nil, err
	}
	r.Progress(fmt.Sprintf("choosing among %d rotations", lattice.NumRotations()))
	return r.Objective.optimum(ctx, r.m, lattice, r.Minimize)
}
