package lp

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/solver/native"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// hideHiGHS points the search for HiGHS at a file that does not exist.
func hideHiGHS(t *testing.T) {
	t.Setenv(native.HiGHS().Env, filepath.Join(t.TempDir(), "libhighs.so"))
}

func TestAnUnknownSolverIsRefused(t *testing.T) {
	_, err := OpenSolver("cplex")
	if !errors.As(err, new(*market.UnsupportedError)) {
		t.Errorf("got %v, want a refusal", err)
	}
}

func TestAskingForAMissingHiGHSFails(t *testing.T) {
	hideHiGHS(t)
	_, err := OpenSolver(HiGHS)
	if !errors.Is(err, failure.ErrSolverMissing) || errors.Is(err, failure.ErrLPTooLarge) {
		t.Errorf("got %v, want a missing solver", err)
	}
}

func TestAutoFallsBackOnTheEmbeddedSolver(t *testing.T) {
	hideHiGHS(t)
	auto := fixture.Must(OpenSolver(Auto))(t)
	if !errors.Is(auto.Fallback, failure.ErrSolverMissing) {
		t.Errorf("the reason for the fallback is %v, want a missing solver", auto.Fallback)
	}
	for _, solver := range []Solver{auto, {}} {
		got := solve(t, twoByTwo(t), Options{Solver: solver})
		if solver.Name() != Gonum || !near(got.Value, 2.5) {
			t.Errorf("got %g from %s, want 2.5 from gonum", got.Value, solver.Name())
		}
	}
}

// The error also matches ErrSolverMissing if that is why HiGHS was not used.
func TestEmbeddedSolverRefusesLargeLPs(t *testing.T) {
	hideHiGHS(t)
	m := fixture.Must(generate.Market(generate.Params{Family: generate.Doubling, Applicants: 32}))(t)
	l := newLattice(t, m)
	methods := map[string]func(Solver) (*Solution, error){
		"Solve": func(s Solver) (*Solution, error) {
			return Solve(t.Context(), m, m.Weight, Options{Solver: s})
		},
		"Compact": func(s Solver) (*Solution, error) { return Compact(t.Context(), l, m.Weight, s) },
		"Fairest": func(s Solver) (*Solution, error) { return Fairest(t.Context(), l, s) },
	}
	solvers := []struct {
		name    string
		solver  Solver
		missing bool
	}{
		{name: "gonum", solver: open(t, Gonum), missing: false},
		{name: "auto", solver: open(t, Auto), missing: true},
		{name: "the zero value", solver: Solver{}, missing: true},
	}
	for method, run := range methods {
		for _, s := range solvers {
			_, err := run(s.solver)
			if !errors.Is(err, failure.ErrLPTooLarge) {
				t.Fatalf("%s on %s: got %v, want an LP that is too large", method, s.name, err)
			}
			if errors.Is(err, failure.ErrSolverMissing) != s.missing {
				t.Errorf("%s on %s: got %v; a missing solver should be %v", method, s.name, err, s.missing)
			}
			if !strings.Contains(err.Error(), "csm solvers install") {
				t.Errorf("%s on %s: %q does not say what to do", method, s.name, err)
			}
		}
	}
}
