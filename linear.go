package csm

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
	"github.com/csm-toolkit/csm/side"
)

// An LPRun describes the work of an LP engine. Its Value is in the terms of
// [Result.Value] where the objective has a number of its own. For the
// side-optimal objectives it is the applicants' sum of ranks, and for a list it
// is the total of the one weight that stands for them all. If the LP was
// stopped, the figures are those of its last whole round, and Value is a bound or, before any round, 0.
type LPRun struct {
	Solver lp.Solver
	lp.Stats
	// Decomposition is the packed optimum. It is nil unless the status is Optimal.
	Decomposition *packing.Decomposition
}

// linear runs an LP engine: the LP, then packing, then the cross-check.
func (r *run) linear(ctx context.Context) error {
	solver, err := lp.OpenSolver(r.Solver)
	if err != nil {
		return err
	}
	r.result.LP = &LPRun{Solver: solver}
	lattice, err := r.lattice(ctx)
	if err != nil {
		return err
	}
	weight, err := r.Objective.oneWeight(r.m, r.Minimize)
	if err != nil {
		return err
	}
	r.result.LP.Variables = r.countVariables(lattice)

	// The cross-check needs the combinatorial optimum. It comes first, as it is the answer if the LP is stopped.
	optimum, err := r.Objective.optimum(ctx, r.m, lattice, r.Minimize)
	if err != nil {
		return err
	}
	r.result.Matching = optimum
	r.announce(r.result)

	solution, err := r.solveLP(ctx, lattice, weight, nil)
	if err != nil {
		return err
	}
	r.record(solution.Stats)
	r.announce(r.result)

	packed, err := packOptimum(ctx, r.m, solution, weight, optimum)
	if err != nil {
		return err
	}
	r.result.LP.Decomposition = packed
	// The highest cut is the applicants' best.
	r.result.Matching = packed.Lottery[len(packed.Lottery)-1].Matching
	r.result.CrossChecked = true
	return nil
}

// countVariables returns the size of the LP, which package lp tells only after a first round.
func (r *run) countVariables(lattice *combinatorial.Lattice) int {
	if r.Engine == Compact || !r.NoPresolve && !r.Plain {
		return lattice.NumRotations()
	}
	// An applicant who wants several places is cloned, with the whole list for each place.
	pairs := 0
	for a := range r.m.Applicants() {
		first, end := r.m.Choices(a)
		length := int(end - first)
		pairs += min(r.m.Capacity(a), length) * length
	}
	return pairs
}

func (r *run) solveLP(
	ctx context.Context, lattice *combinatorial.Lattice, weight weightFunc, rows []side.Row,
) (*lp.Solution, error) {
	solver := r.result.LP.Solver
	if r.Engine == Compact {
		r.Progress(fmt.Sprintf("%s, %d rotations", solver.Name(), lattice.NumRotations()))
		return lp.CompactUnder(ctx, lattice, weight, solver, rows)
	}
	return lp.Solve(ctx, r.m, weight, lp.Options{
		Solver:      solver,
		Constraints: rows,
		NoPresolve:  r.NoPresolve,
		Plain:       r.Plain,
		Lattice:     lattice,
		Progress:    r.reportRound,
	})
}

func (r *run) reportRound(stats lp.Stats) {
	r.record(stats)
	soFar := r.result.LP
	r.Progress(fmt.Sprintf("%s, round %d: %d combs, %d tuples, bound %.10g",
		soFar.Solver.Name(), soFar.Rounds, soFar.Combs, soFar.Tuples, soFar.Value))
	r.announce(r.result)
}

// record keeps the LP's figures, with its value in the terms that [LPRun] promises.
func (r *run) record(stats lp.Stats) {
	total := new(big.Rat).SetFloat64(stats.Value)
	if value := r.Objective.valueOfTotal(r.m, r.Minimize, total); value != nil {
		stats.Value, _ = value.Float64()
	} else {
		stats.Value = math.Abs(stats.Value)
	}
	r.result.LP.Stats = stats
}

// packOptimum packs an optimal point of the whole polytope. Each matching in
// it must be stable, and weigh as much as the LP's value and as the given optimum.
func packOptimum(
	ctx context.Context, m *market.Market, solution *lp.Solution, weight weightFunc, optimum market.Matching,
) (*packing.Decomposition, error) {
	d, err := packOwn(ctx, m, solution.Point)
	if err != nil {
		return nil, err
	}
	for _, outcome := range d.Lottery {
		if err := sameWeight(outcome.Matching, optimum, weight); err != nil {
			return nil, err
		}
	}
	want, _ := decimal.Sum(optimum, weight).Float64()
	if math.Abs(solution.Value-want) > valueTolerance(optimum, weight) {
		return nil, failure.Checkf("the LP's value is %.17g, and its matching scores %.17g", solution.Value, want)
	}
	return d, nil
}

// valueTolerance returns how far an LP's value may be off near a matching, as each x may be off by the tolerance.
func valueTolerance(mu market.Matching, weight weightFunc) float64 {
	noise := market.Tolerance
	for _, p := range mu {
		noise += market.Tolerance * math.Abs(weight(p))
	}
	return noise
}

// packOwn packs a point that an LP put forward as lying in the polytope.
func packOwn(ctx context.Context, m *market.Market, x market.Point) (*packing.Decomposition, error) {
	packed, err := packing.Decompose(ctx, m, x)
	return packed, blameOwnPoint(err)
}

// blameOwnPoint turns the error that a point lies outside the polytope into a
// failed check. It is for points that csm made itself. Other errors pass.
func blameOwnPoint(err error) error {
	if errors.As(err, new(*packing.OutsideError)) {
		return failure.Checkf("%v", err)
	}
	return err
}

// sameWeight checks that what a solver found weighs exactly as much as the combinatorial optimum.
func sameWeight(found, optimum market.Matching, weight weightFunc) error {
	got := decimal.Sum(found, weight)
	want := decimal.Sum(optimum, weight)
	if got.Cmp(want) == 0 {
		return nil
	}
	return failure.Checkf("the solver's matching scores %s and the combinatorial optimum %s; "+
		"weights that span many orders of magnitude are beyond an LP solver, and engine combinatorial is exact",
		decimal.String(got), decimal.String(want))
}
