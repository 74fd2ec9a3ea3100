package csm_test

import (
	"fmt"
	"math/big"
	"testing"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/separation"
)

// The two stable matchings weigh large + small and large, so the optimum is one integral point.
func TestRelaxIsExactOrRefusesOnWideWeights(t *testing.T) {
	fixture.NeedSolvers(t)
	for _, c := range []struct {
		large, small, want string
		mustSolve          bool
	}{
		{"1e-10", "1.234567e-7", "1.235567e-7", true}, {"100000", "1", "100001", true}, {"1e7", "1", "10000001", true},
		{"1e9", "1", "1000000001", false}, {"1e9", "1e-6", "1000000000.000001", false},
	} {
		m := fixture.Parse(t, fmt.Sprintf(`{"version": 1,
			"applicants": [{"name": "a", "prefs": ["x", "y"]}, {"name": "b", "prefs": ["y", "x"]}],
			"institutes": [{"name": "x", "capacity": 1, "prefs": ["b", "a"]}, {"name": "y", "capacity": 1, "prefs": ["a", "b"]}],
			"weights": [{"applicant": "a", "institute": "x", "weight": %s},
				{"applicant": "a", "institute": "y", "weight": %[1]s},
				{"applicant": "b", "institute": "x", "weight": %s}]}`, c.large, c.small))
		want, _ := new(big.Rat).SetString(c.want)
		for k := range 8 {
			opts := lp.Options{Interior: k&1 > 0, Families: []separation.Families{separation.All, separation.Combs}[k>>1&1]}
			opts.Solver = fixture.Must(lp.OpenSolver([]lp.SolverName{lp.HiGHS, lp.Gonum}[k>>2]))(t)
			got, err := csm.Relax(t.Context(), m, opts)
			if err != nil && c.mustSolve || err == nil && (got.Optimum.Cmp(want) != 0 || !got.Point.Integral()) {
				t.Errorf("%+v, case %d: got %+v, %v", c, k, got, err)
			}
		}
	}
}
