package separation

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// bumpyTable returns a table whose increments rise, except that they drop now and then.
func bumpyTable(rng *rand.Rand) []int64 {
	table := []int64{rng.Int64N(20)}
	increment := -rng.Int64N(10)
	for range rng.IntN(12) {
		table = append(table, table[len(table)-1]+increment)
		increment += rng.Int64N(3)
		if rng.IntN(4) == 0 {
			increment -= rng.Int64N(10)
		}
	}
	return table
}

func TestConvolutionByRunsEqualsTheDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 2000 {
		left := bumpyTable(rng)
		right := bumpyTable(rng)
		want := slices.Repeat([]int64{noComb}, len(left)+len(right)-1)
		for k := range left {
			for j := range right {
				want[k+j] = min(want[k+j], left[k]+right[j])
			}
		}
		got := make([]int64, 1+rng.IntN(len(want)))
		convolve(got, left, right)
		if !slices.Equal(got, want[:len(got)]) {
			t.Fatalf("%v with %v gives %v, want the beginning of %v", left, right, got, want)
		}
	}
}
