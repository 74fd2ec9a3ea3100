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
	None    Status = "none"    // no stable matching exists
	Limit   Status = "limit"   // the context's deadline came first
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
	// Bound is a Value that no stable matching beats. Only a search that reached its Limit has one.
	Bound *big.Rat
	// Shortfalls say why the status is None, if the classes nest.
	Shortfalls []combinatorial.Shortfall

	// CrossChecked says that a second engine, the combinatorial one, reached the same answer.
	CrossChecked bool
	// LP describes the run of the LP and Compact engines.
	LP *LPRun
}

// Solve finds the stable matching that opts ask for. Every matching in a
// Result has passed the stability check. If ctx reaches its deadline, the
// status is Limit; if it is cancelled, Solve returns its error.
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
	switch r.Engine {
	case Combinatorial:
		var err error
		r.result.Matching, err = r.combinatorialOptimum(ctx)
		return err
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
	r.result.Value = r.Objective.value(r.m, mu)
	return nil
}

// combinatorialOptimum runs the combinatorial engine.
func (r *run) combinatorialOptimum(ctx context.Context) (market.Matching, error) {
	if r.Objective == ApplicantOptimal || r.Objective == Any {
		return r.top(ctx)
	}
	lattice, err := r.lattice(ctx)
	if err != nil {
		return nil, err
	}
	r.Progress(fmt.Sprintf("choosing among %d rotations", lattice.NumRotations()))
	return r.Objective.optimum(ctx, lattice, r.Minimize)
}
