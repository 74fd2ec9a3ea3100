package csm

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/crossing"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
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
	opts, err := opts.resolve(m)
	if err != nil {
		return nil, err
	}
	s := &solving{m, opts, Result{Status: Optimal, Engine: opts.Engine, Objective: opts.Objective}}
	switch opts.Engine {
	case Combinatorial:
		s.result.Matching, err = s.combinatorial(ctx)
	case Search:
		err = s.search(ctx)
	default:
		err = s.linear(ctx)
	}
	var none *combinatorial.NoStableError
	switch {
	case errors.As(err, &none):
		s.result.Status, s.result.Shortfalls = None, none.Shortfalls
	case errors.Is(err, context.DeadlineExceeded):
		s.result.Status = Limit
	case err != nil:
		return nil, err
	}
	if mu := s.result.Matching; mu != nil {
		// With crossing classes the search has checked it, which may have taken a solver.
		if m.Laminar() {
			if err := confirm(m, mu); err != nil {
				return nil, err
			}
		}
		s.result.Value = opts.Objective.value(m, mu)
	}
	return &s.result, nil
}

type solving struct {
	m *market.Market
	Options
	result Result
}

func (s *solving) combinatorial(ctx context.Context) (market.Matching, error) {
	if s.Objective == ApplicantOptimal || s.Objective == Any {
		return combinatorial.ApplicantOptimal(ctx, s.m)
	}
	lattice, err := combinatorial.NewLattice(ctx, s.m)
	if err != nil {
		return nil, err
	}
	s.Progress(fmt.Sprintf("choosing among %d rotations", lattice.NumRotations()))
	return s.Objective.optimum(ctx, lattice, s.Minimize)
}

func (s *solving) search(ctx context.Context) error {
	var weight func(market.Pair) float64
	if s.Objective != Any {
		weight = s.Objective.weight(s.m, s.Minimize)
	}
	sign := big.NewRat(s.Objective.sign(s.Minimize), 1)
	found, err := crossing.Solve(ctx, s.m, weight, func(r crossing.Result) {
		status := fmt.Sprintf("CP-SAT, round %d", r.Rounds+1)
		if r.Matching != nil && sign.Sign() != 0 {
			status += fmt.Sprintf(": best checked %s, bound %s",
				decimal.String(s.Objective.value(s.m, r.Matching)), decimal.String(new(big.Rat).Mul(sign, r.Bound)))
		}
		s.Progress(status)
	})
	if s.result.Matching = found.Matching; err != nil {
		if sign.Sign() != 0 {
			s.result.Bound = sign.Mul(sign, found.Bound)
		}
		return err
	}
	if s.m.Laminar() {
		return s.crossCheckSearch(ctx, weight)
	}
	if found.Matching == nil {
		s.result.Status = None
	}
	return nil
}

// crossCheckSearch passes on the combinatorial engine's NoStableError, which gives the reason too.
func (s *solving) crossCheckSearch(ctx context.Context, weight func(market.Pair) float64) error {
	found := s.result.Matching
	want, err := s.combinatorial(ctx)
	if err != nil && !errors.As(err, new(*combinatorial.NoStableError)) {
		return err
	}
	if (want == nil) != (found == nil) {
		return disagreement("the search and the combinatorial engine differ on whether a stable matching exists")
	}
	if s.result.CrossChecked = true; want != nil && weight != nil {
		return sameWeight(found, want, weight)
	}
	return err
}

func sameWeight(found, optimum market.Matching, weight func(market.Pair) float64) error {
	if got, want := decimal.Sum(found, weight), decimal.Sum(optimum, weight); got.Cmp(want) != 0 {
		return disagreement("the solver's matching scores %s and the combinatorial optimum %s; weights that span many "+
			"orders of magnitude are beyond an LP solver, and engine combinatorial is exact", decimal.String(got), decimal.String(want))
	}
	return nil
}
