package market

import (
	"fmt"
	"math"
	"math/big"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
)

// Tolerance is the noise allowed in a point that is not exact. It is ten times
// the feasibility tolerance of HiGHS, and covers decimals of seven places.
const Tolerance = 1e-6

// A Point gives each pair of a market a number x. An exact point is held in
// fractions and judged without tolerance; any other is judged up to [Tolerance].
type Point struct {
	x         []float64
	fractions map[Pair]*big.Rat // nil unless the point is exact
}

// NoisyPoint returns the point with the given value for each pair. It keeps the slice.
func NoisyPoint(x []float64) Point { return Point{x: x} }

// ExactPoint returns the point with the given fractions, and 0 for every other pair. It keeps the fractions.
func (m *Market) ExactPoint(fractions map[Pair]*big.Rat) Point {
	point := Point{
		x:         make([]float64, m.NumPairs()),
		fractions: make(map[Pair]*big.Rat, len(fractions)),
	}
	for p, x := range fractions {
		if x.Sign() == 0 {
			continue
		}
		// However small the fraction, its float64 keeps the sign.
		approx, _ := x.Float64()
		point.x[p] = float64(x.Sign()) * max(math.Abs(approx), math.SmallestNonzeroFloat64)
		point.fractions[p] = x
	}
	return point
}

// Mean returns the exact mean of the matchings.
func (m *Market) Mean(matchings ...Matching) Point {
	counts := map[Pair]int64{}
	for _, mu := range matchings {
		for _, p := range mu {
			counts[p]++
		}
	}
	fractions := make(map[Pair]*big.Rat, len(counts))
	for p, count := range counts {
		fractions[p] = big.NewRat(count, int64(len(matchings)))
	}
	return m.ExactPoint(fractions)
}

// ValidatePoint returns an error unless x has one finite number for each pair of m.
func (m *Market) ValidatePoint(x Point) error {
	if len(x.x) != m.NumPairs() {
		return fmt.Errorf("the point has %d values, but the market has %d pairs", len(x.x), m.NumPairs())
	}
	for p, v := range x.x {
		if math.IsNaN(v) || math.Abs(v) > MaxWeight {
			applicant, institute := m.Names(Pair(p))
			return fmt.Errorf("x of %q at %q: %g is out of range", applicant, institute, v)
		}
	}
	return nil
}

// Exact reports whether the point is held in fractions.
func (x Point) Exact() bool { return x.fractions != nil }

// Values returns x for each pair, rounded if the point is exact. The slice must not be written to.
func (x Point) Values() []float64 { return x.x }

// Rat returns x of p as a fraction, which must not be written to.
func (x Point) Rat(p Pair) *big.Rat {
	if r, ok := x.fractions[p]; ok {
		return r
	}
	return decimal.Rat(x.x[p])
}

// Integral reports whether every value is an integer.
func (x Point) Integral() bool {
	for p, v := range x.x {
		if v == 0 {
			continue
		}
		if math.Abs(v-math.Round(v)) > Tolerance {
			return false
		}
		if x.Exact() && !x.Rat(Pair(p)).IsInt() {
			return false
		}
	}
	return true
}
