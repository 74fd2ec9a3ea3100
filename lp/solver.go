package lp

import (
	"context"
	"fmt"

	"github.com/csm-toolkit/csm/internal/highs"
	"github.com/csm-toolkit/csm/internal/native"
	"github.com/csm-toolkit/csm/internal/simplex"
)

// A SolverName names an LP solver.
type SolverName string

// The solvers.
const (
	Auto  SolverName = "auto"  // HiGHS if it loads, and otherwise Gonum
	HiGHS SolverName = "highs" // loaded at run time; `csm solvers install` fetches it
	Gonum SolverName = "gonum" // embedded, for small LPs
)

// A programme is all that this package asks of a solver: to maximise over
// columns in [0,1], under rows that arrive in batches.
type programme interface {
	SetCosts(costs []float64) error
	AddRows(bounds []float64, starts, columns []int32, coefs []float64) error
	Solve(ctx context.Context) ([]float64, error)
	Close()
}

// A Solver is an LP solver that is ready for use. Goroutines may share it. The zero value is Gonum.
type Solver struct {
	highs *highs.Library
	// Fallback says why Auto did not take HiGHS, and is nil if it did.
	Fallback error
}

// OpenSolver finds a solver. An empty name means Auto.
func OpenSolver(name SolverName) (Solver, error) {
	switch name {
	case Gonum:
		return Solver{}, nil
	case HiGHS, Auto, "":
		library, _, err := native.Load(native.HiGHS(), highs.Bind)
		if err != nil && name == HiGHS {
			return Solver{}, err
		}
		return Solver{library, err}, nil
	}
	return Solver{}, fmt.Errorf("unknown solver %q: choose auto, highs or gonum", name)
}

// Name returns HiGHS or Gonum.
func (s Solver) Name() SolverName {
	if s.highs != nil {
		return HiGHS
	}
	return Gonum
}

func (s Solver) newProgramme(columns int) (programme, error) {
	if s.highs != nil {
		return s.highs.New(columns)
	}
	p, err := simplex.New(columns)
	switch {
	case err == nil:
		return p, nil
	case s.Fallback != nil:
		return nil, fmt.Errorf("%w, and %w", err, s.Fallback)
	}
	return nil, fmt.Errorf("%w; use HiGHS, which `csm solvers install` sets up", err)
}
