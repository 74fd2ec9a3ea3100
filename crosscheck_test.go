package csm

import (
	"errors"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// Correct engines never disagree, so the checks are fed wrong answers directly.
func TestTheCrossCheckWithholdsWrongAnswers(t *testing.T) {
	m := fixture.Must(examples.Market("hiring"))(t)
	lattice := fixture.Must(combinatorial.NewLattice(t.Context(), m))(t)
	best := fixture.Must(lattice.MaxWeight(t.Context(), m.Weight))(t)
	value, _ := m.TotalWeight(best).Float64()
	unstable := slices.Clone(best[1:])
	for name, c := range map[string]struct {
		mu    market.Matching
		value float64
		wrong bool
	}{
		"the optimum":         {best, value, false},
		"an unstable point":   {unstable, value, true},
		"a lesser matching":   {lattice.Top(), value, true},
		"a value that is off": {best, value + 1, true},
	} {
		solution := &lp.Solution{Point: m.Mean(c.mu), Stats: lp.Stats{Value: c.value}}
		if _, err := packOptimum(t.Context(), m, solution, m.Weight, best); errors.Is(err, ErrCrossCheck) != c.wrong {
			t.Errorf("%s: got %v", name, err)
		}
	}
	if err := confirm(m, unstable); !errors.Is(err, ErrCrossCheck) {
		t.Errorf("an unstable matching is confirmed: %v", err)
	}
}
