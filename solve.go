package csm

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// A Status is the outcome of [Solve].
type Status string

// The outcomes.
const (
	Optimal Status = "optimal" // the objective is met
	None    Status = "none"    // no stable matching exists, or none that meets the constraints
	// Limit says that the context ended first or, where ties are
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
	// For an LP engine that is the combinatorial optimum, which the LP has not confirmed.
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
// status is Limit or Unproved. If it is cancelled, Solve returns its error and,
// if it has a matching by then, the Result that a deadline would have given.
func Solve(ctx context.Context, m *market.Market, opts Options) (*Result, error) {
	p := &problem{m: m}
	return p.solve(ctx, opts)
}

// A run is one call of [Solve].
type run struct {
	*problem
	Options
	result Result

	announced Result // the last that Interim received
	failed    error  // the first failed check of such a result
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
	ended := r.runEngine(ctx)
	if r.failed != nil {
		return nil, r.failed
	}
	cancelled := errors.Is(ended, context.Canceled)
	if cancelled && r.result.Matching == nil {
		return nil, ended
	}
	if err := r.setStatus(ended); err != nil {
		return nil, err
	}
	if err := r.checkAndValue(&r.result); err != nil {
		return nil, err
	}
	if cancelled {
		return &r.result, ended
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
	case !failure.IsStop(err):
		return err
	case r.result.Status != Unproved:
		r.result.Status = Limit
	}
	return nil
}

// checkAndValue confirms a result's matching, if it has one, and computes its value.
func (r *run) checkAndValue(result *Result) error {
	mu := result.Matching
	if mu == nil {
		return nil
	}
	if !r.knownStable(mu) {
		if err := confirm(r.m, mu); err != nil {
			return err
		}
	}
	result.Values = r.Objective.values(r.m, mu)
	result.Value = result.Values[0]
	if r.Engine == Cells && result.Status == Optimal && r.Objective != Any {
		result.Bound = result.Value
	}
	return nil
}

// knownStable reports whether a matching has passed the stability check already.
func (r *run) knownStable(mu market.Matching) bool {
	// With crossing classes the search has checked it, which may have taken a solver.
	if r.Engine == Search && !support.Takes(support.NestedCheck, r.m) {
		return true
	}
	return r.announced.Matching != nil && slices.Equal(mu, r.announced.Matching)
}

// announce checks the result so far, and hands it to Interim. A caller that
// cannot wait for a step that is slow to stop then still has an answer.
func (r *run) announce(soFar Result) {
	if r.Interim == nil || soFar.Matching == nil || r.failed != nil {
		return
	}
	if soFar.Status != Unproved {
		soFar.Status = Limit
	}
	if soFar.LP != nil {
		figures := *soFar.LP
		soFar.LP = &figures
	}
	r.failed = r.checkAndValue(&soFar)
	if r.failed != nil {
		return
	}
	r.announced = soFar
	r.Interim(&soFar)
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
