package csm_test

import (
	"errors"
	"path/filepath"
	"testing"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

func TestEachKindOfErrorCanBeToldApart(t *testing.T) {
	nowhere := filepath.Join(t.TempDir(), "missing")
	t.Setenv("CSM_HIGHS_LIB", nowhere)
	t.Setenv("CSM_CPSAT_LIB", nowhere)
	m := fixture.Must(generate.Market(generate.Params{Family: generate.Opposed, Applicants: 200, MaxWeight: 9}))(t)
	solve := func(opts csm.Options) error {
		_, err := csm.Solve(t.Context(), m, opts)
		return err
	}
	// One applicant who lists so many institutes, and wants them all, has too many clones.
	greedy := generate.Params{
		Family: generate.Uniform, Applicants: 1, Institutes: 8000, ListLength: 8000, ApplicantCapacity: 8000,
	}
	_, tooManyClones := fixture.Must(generate.Market(greedy))(t).Clone()
	if !errors.As(tooManyClones, new(*market.UnsupportedError)) {
		t.Errorf("cloning: got %v", tooManyClones)
	}

	for _, c := range []struct {
		err, kind error
	}{
		{solve(csm.Options{Engine: csm.LP, Solver: lp.HiGHS}), csm.ErrSolverMissing},
		{solve(csm.Options{Engine: csm.Search}), csm.ErrSolverMissing},
		{solve(csm.Options{Engine: csm.LP, Solver: lp.Gonum, NoPresolve: true}), csm.ErrLPTooLarge},
		{tooManyClones, csm.ErrLimit},
	} {
		for _, kind := range []error{csm.ErrCrossCheck, csm.ErrSolverMissing, csm.ErrLPTooLarge, csm.ErrLimit} {
			if errors.Is(c.err, kind) != errors.Is(c.kind, kind) {
				t.Errorf("%v: wrong about being %q", c.err, kind)
			}
		}
	}
}
