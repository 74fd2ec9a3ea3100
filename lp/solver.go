package lp

import (
	"context"
	"fmt"

	"github.com/csm-toolkit/csm/internal/solver/highs"
	"github.com/csm-toolkit/csm/internal/solver/native"
	"github.com/csm-toolkit/csm/internal/solver/simplex"
	"github.com/csm-toolkit/csm/market"
)

// A SolverName names an LP solver.
type SolverName string

// The solvers.
const (
	Auto  SolverName = "auto"  // HiGHS if it loads, and otherwise Gonum
	HiGHS SolverName = "highs" // loaded at run time; `csm solvers install` fetches it
	Gonum SolverName = "gonum" // embedded, for small LPs
)

// Validate returns a [*market.UnsupportedError] if there is no such solver. An
// empty name means Auto.
func (name SolverName) Validate() error {
	switch name {
	case "", Auto, HiGHS, Gonum:
		return nil
	}
	return market.Unsupportedf("unknown solver %q: choose auto, highs or gonum", name)
}

// A Solver is an LP solver that is ready for use. Goroutines may share it. The
// zero value stands for Auto, and looks for HiGHS each time that it is used.
type Solver struct {
	name  SolverName     // HiGHS or Gonum, except in the zero value
	highs *highs.Library // nil unless name is HiGHS

	// Fallback is set only if Auto took Gonum, and says why HiGHS was not to be had.
	Fallback error
}

// OpenSolver finds a solver. If HiGHS is asked for by name and cannot be
// loaded, the error matches csm.ErrSolverMissing.
func OpenSolver(name SolverName) (Solver, error) {
	if err := name.Validate(); err != nil {
		return Solver{}, err
	}
	if name == Gonum {
		return Solver{name: Gonum}, nil
	}
	s := autoSolver()
	if name == HiGHS && s.Fallback != nil {
		return Solver{}, s.Fallback
	}
	return s, nil
}

// autoSolver returns HiGHS if it loads, and otherwise Gonum.
func autoSolver() Solver {
	library, _, err := native.Load(native.HiGHS(), highs.Bind)
	if err != nil {
		return Solver{name: Gonum, Fallback: err}
	}
	return Solver{name: HiGHS, highs: library}
}

// resolved returns s, or for the zero value the solver that it stands for.
func (s Solver) resolved() Solver {
	if s.name == "" {
		return autoSolver()
	}
	return s
}

// Name returns HiGHS or Gonum.
func (s Solver) Name() SolverName {
	return s.resolved().name
}

// A programme is all that this package asks of a solver: to maximise over
// columns in [0,1], under rows that arrive as a [batch] holds them.
type programme interface {
	SetCosts(costs []float64) error
	AddRows(bounds []float64, starts, columns []int32, coefs []float64) error
	Solve(ctx context.Context) ([]float64, error)
	Multipliers(ctx context.Context) ([]float64, error)
	Close()
}

// newProgramme returns a programme without rows. If the embedded solver
// refuses it for its size, the error says how to get HiGHS.
func (s Solver) newProgramme(columns int) (programme, error) {
	s = s.resolved()
	if s.name == HiGHS {
		return s.highs.New(columns)
	}
	p, err := simplex.New(columns)
	if err == nil {
		return p, nil
	}
	if s.Fallback != nil {
		return nil, fmt.Errorf("%w, and %w", err, s.Fallback)
	}
	return nil, fmt.Errorf("%w; choose --solver highs, which `csm solvers install` sets up", err)
}
