package csm

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

// An LPRun describes the work of an LP engine. Its Value is in the terms of
// [Result.Value] for weight and egalitarian; for the side-optimal objectives it
// is the applicants' sum of ranks.
type LPRun struct {
	Solver lp.Solver
	lp.Stats
	// Decomposition is the packed optimum. It is nil unless the status is Optimal.
	Decomposition *packing.Decomposition
}

// linear runs an LP engine: the LP, then packing, then the cross-check.
func (s *solving) linear(ctx context.Context) error {
	solver, err := lp.OpenSolver(s.Solver)
	if err != nil {
		return err
	}
	run, weight := &LPRun{Solver: solver}, s.Objective.weight(s.m, s.Minimize)
	s.result.LP = run
	lattice, err := combinatorial.NewLattice(ctx, s.m)
	if err != nil {
		return err
	}
	var solution *lp.Solution
	if s.Engine == Compact {
		s.Progress(fmt.Sprintf("%s, %d rotations", solver.Name(), lattice.NumRotations()))
		solution, err = lp.Compact(ctx, lattice, weight, solver)
	} else {
		solution, err = lp.Solve(ctx, s.m, weight, lp.Options{
			Solver: solver, NoPresolve: s.NoPresolve, Plain: s.Plain, Progress: func(stats lp.Stats) {
				s.record(stats)
				s.Progress(fmt.Sprintf("%s, round %d: %d combs, %d tuples, bound %.10g", solver.Name(), run.Rounds, run.Combs, run.Tuples, run.Value))
			},
		})
	}
	if err != nil {
		return err
	}
	s.record(solution.Stats)
	optimum, err := s.Objective.optimum(ctx, lattice, s.Minimize)
	if err != nil {
		return err
	}
	if run.Decomposition, err = packOptimum(ctx, s.m, solution, weight, optimum); err != nil {
		return err
	}
	lottery := run.Decomposition.Lottery
	s.result.Matching, s.result.CrossChecked = lottery[len(lottery)-1].Matching, true
	return nil
}

func (s *solving) record(stats lp.Stats) {
	if sign := s.Objective.sign(s.Minimize); sign == 0 {
		stats.Value = math.Abs(stats.Value)
	} else if stats.Value != 0 {
		stats.Value *= float64(sign)
	}
	s.result.LP.Stats = stats
}

// packOptimum packs an optimal point of the whole polytope. Each matching in
// it must be stable, and weigh as much as the LP's value and as the given optimum.
func packOptimum(ctx context.Context, m *market.Market, solution *lp.Solution, weight func(market.Pair) float64, optimum market.Matching) (*packing.Decomposition, error) {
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
	noise := market.Tolerance
	for _, p := range optimum {
		noise += market.Tolerance * math.Abs(weight(p))
	}
	if math.Abs(solution.Value-want) > noise {
		return nil, disagreement("the LP's value is %.17g, and its matching scores %.17g", solution.Value, want)
	}
	return d, nil
}

// packOwn packs a point that an LP put forward as lying in the polytope.
func packOwn(ctx context.Context, m *market.Market, x market.Point) (*packing.Decomposition, error) {
	d, err := packing.Decompose(ctx, m, x)
	if errors.As(err, new(*packing.OutsideError)) {
		return nil, disagreement("%v", err)
	}
	return d, err
}
