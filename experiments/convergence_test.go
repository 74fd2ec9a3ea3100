package experiments

import (
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/lp"
)

func TestPlainLoopNeedsMoreCuts(t *testing.T) {
	m := fixture.Must(examples.Market("hiring"))(t)
	values := fixture.Must(measureLoops(t.Context(), m, lp.Solver{}))(t)
	measures := convergenceStudy().measures
	plain := values[slices.Index(measures, "plain-cuts")]
	presolved := values[slices.Index(measures, "default-cuts")]
	if plain <= presolved {
		t.Errorf("the plain loop takes %g cuts, and the default %g", plain, presolved)
	}
}
