package csm_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

func TestMedianOfAllEqualsTheMedianOfTheirList(t *testing.T) {
	fixture.Random(t, 200, fixture.Larger, func(m *market.Market) {
		stable := enumerate(t, m)
		for side := packing.Applicants; side <= packing.Institutes && len(stable) > 0; side++ {
			got := fixture.Must(csm.Median(t.Context(), m, side))(t)
			want := fixture.Must(csm.Median(t.Context(), m, side, stable...))(t)
			if !slices.Equal(got, want) {
				t.Fatalf("got %v, want %v", got, want)
			}
		}
		if len(stable) > 0 && len(stable[0]) > 0 {
			var unstable *csm.UnstableError
			_, err := csm.Median(t.Context(), m, packing.Applicants, stable[0], stable[0][1:])
			if !errors.As(err, &unstable) || unstable.Index != 1 {
				t.Fatalf("an unstable input gives %v", err)
			}
		}
	})
}
