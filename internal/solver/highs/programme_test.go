package highs_test

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/csm-toolkit/csm/internal/solver/highs"
	"github.com/csm-toolkit/csm/internal/solver/native"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

func load(t *testing.T) *highs.Library {
	t.Helper()
	library, _, err := native.Load(native.HiGHS(), highs.Bind)
	fixture.Need(t, "HiGHS", err)
	return library
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// newProgramme returns the LP that maximises 3a + 2b.
func newProgramme(t *testing.T) *highs.Programme {
	t.Helper()
	p := fixture.Must(load(t).New(2))(t)
	t.Cleanup(p.Close)
	must(t, p.SetCosts([]float64{3, 2}))
	return p
}

func wantOptimum(t *testing.T, p *highs.Programme, want ...float64) {
	t.Helper()
	got := fixture.Must(p.Solve(t.Context()))(t)
	if !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestTheOptimumFollowsNewRowsAndCosts(t *testing.T) {
	p := newProgramme(t)
	wantOptimum(t, p, 1, 1)

	// 2a + b <= 2 and a + 2b <= 2 meet at (2/3, 2/3).
	must(t, p.AddRows([]float64{-2, -2}, []int32{0, 2}, []int32{0, 1, 0, 1}, []float64{-2, -1, -1, -2}))
	wantOptimum(t, p, 2.0/3, 2.0/3)

	must(t, p.SetCosts([]float64{1, 3}))
	wantOptimum(t, p, 0, 1)
}

func TestAnInfeasibleLPHasNoOptimum(t *testing.T) {
	p := newProgramme(t)
	must(t, p.AddRows([]float64{3}, []int32{0}, []int32{0, 1}, []float64{1, 1})) // a + b >= 3
	_, err := p.Solve(t.Context())
	wantError(t, err, "found no optimum")
}

func TestARowWithAnUnknownColumnIsRefused(t *testing.T) {
	err := newProgramme(t).AddRows([]float64{1}, []int32{0}, []int32{2}, []float64{1})
	wantError(t, err, "failed in adding rows")
}

func TestAMissingFileIsReported(t *testing.T) {
	_, err := load(t).SolveFile(t.Context(), filepath.Join(t.TempDir(), "missing.lp"))
	wantError(t, err, "failed in reading")
}

func TestACancelledSolveReturnsTheContextsError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := newProgramme(t).Solve(ctx)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want %v", err, context.Canceled)
	}
}
