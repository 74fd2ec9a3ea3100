package decimal

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestSumEqualsSumOfParsedNumerals(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		values := make([]float64, 5)
		want := new(big.Rat)
		for k := range values {
			values[k] = rng.NormFloat64() * math.Pow10(rng.IntN(60)-30)
			term, _ := new(big.Rat).SetString(strconv.FormatFloat(values[k], 'g', -1, 64))
			want.Add(want, term)
		}
		if got := Sum(values, func(v float64) float64 { return v }); got.Cmp(want) != 0 {
			t.Fatalf("sum of %v = %v, want %v", values, got, want)
		}
	}
}

func TestSmallWeightsSurviveBesideLargeOnes(t *testing.T) {
	sum := Sum([]float64{1e15, 1e-6, 0.1, 0.2}, func(v float64) float64 { return v })
	if got := String(sum); got != "1000000000000000.300001" {
		t.Errorf("got %s", got)
	}
}

func TestSurvives(t *testing.T) {
	for text, want := range map[string]bool{
		"0": true, "-0.50": true, "1E22": true, "1000000000.000001": true, "9007199254740992": true,
		"9007199254740993": false, "0.10000000000000001": false, "1e-999": false,
	} {
		v, _ := strconv.ParseFloat(text, 64)
		if got := Survives(text, v); got != want {
			t.Errorf("Survives(%s) = %v", text, got)
		}
	}
}

func TestSimplestFindsTheKnownFractionsForPi(t *testing.T) {
	pi := new(big.Rat).SetFloat64(math.Pi)
	for distance, want := range map[float64]string{0.5: "3", 0.01: "22/7", 1e-4: "333/106", 1e-6: "355/113"} {
		if got := Simplest(pi, distance).RatString(); got != want {
			t.Errorf("within %g: got %s, want %s", distance, got, want)
		}
	}
	if got := Simplest(pi, 0); got.Cmp(pi) != 0 {
		t.Errorf("within 0: got %s", got)
	}
}
