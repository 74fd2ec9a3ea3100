package crossing

import (
	"context"
	"errors"

	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/solver/native"
)

// A solver is CP-SAT, or a test's stand-in for it.
type solver interface {
	Solve(ctx context.Context, model *cpsat.Model) (cpsat.Reply, error)
}

// A lazySolver loads CP-SAT when it is first needed, as much is decided without it.
type lazySolver struct {
	loaded solver
}

func (s *lazySolver) load() (solver, error) {
	if s.loaded == nil {
		library, _, err := native.Load(native.CPSAT(), cpsat.Bind)
		if err != nil {
			return nil, err
		}
		s.loaded = library
	}
	return s.loaded, nil
}

// whyStopped returns the error for a solve that ended without a proof.
func whyStopped(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return errors.New("CP-SAT stopped without an answer")
}
