package experiments

import (
	"math"
	"slices"
	"testing"
)

// At each end of Wilson's interval, the count lies 1.96 standard deviations from what that rate would give.
func TestWilsonInterval(t *testing.T) {
	const (
		count  = 81
		trials = 263
	)
	got := estimatePercent(count, trials)
	for _, percent := range []float64{got.low, got.high} {
		rate := percent / 100
		z := math.Abs(count-trials*rate) / math.Sqrt(trials*rate*(1-rate))
		if math.Abs(z-1.96) > 0.001 {
			t.Errorf("%g%% lies %g deviations away", percent, z)
		}
	}
}

func TestEstimatesWorkedByHand(t *testing.T) {
	for name, test := range map[string]struct {
		got  estimate
		want []any
	}{
		// The upper end is 1.96^2 / (2400 + 1.96^2).
		"a count of 0": {estimatePercent(0, 2400), []any{0.0, "0 to 0.16"}},
		// The deviation is 1, and t is 4.303, so the interval reaches 4.303 / sqrt(3) each way.
		"a mean":           {estimateMean([]float64{4, 5, 6}), []any{5.0, "2.52 to 7.48"}},
		"a mean near 0":    {estimateMean([]float64{0, 1, 2}), []any{1.0, "0 to 3.48"}},
		"a signed mean":    {estimateSignedMean([]float64{-1, 0, 1}), []any{0.0, "-2.48 to 2.48"}},
		"one value":        {estimateMean([]float64{7}), []any{7.0, "7 to 7"}},
		"a geometric mean": {estimateGeometricMean([]float64{50, 100, 200}), []any{100.0, "17.9 to 559"}},
	} {
		if got := test.got.cells(); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}
