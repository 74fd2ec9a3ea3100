package crossing

import (
	"context"
	"testing"

	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

// needSolver skips the test if CP-SAT is not installed.
func needSolver(t *testing.T) {
	t.Helper()
	_, err := new(lazySolver).load()
	fixture.Need(t, "CP-SAT", err)
}

// hideSolver makes every attempt to load CP-SAT fail until the test ends.
func hideSolver(t *testing.T) {
	t.Helper()
	t.Setenv("CSM_CPSAT_LIB", "missing")
}

// A standIn takes the solver's part, so that a test can choose the reply.
type standIn func() cpsat.Reply

func (reply standIn) Solve(context.Context, *cpsat.Model) (cpsat.Reply, error) {
	return reply(), nil
}

// always returns a solver that gives the same reply to every model.
func always(reply cpsat.Reply) standIn {
	return func() cpsat.Reply { return reply }
}
