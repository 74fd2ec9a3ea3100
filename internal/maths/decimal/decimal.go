// Package decimal does exact arithmetic on weights.
//
// A float64 is read as the shortest decimal that denotes it, which is what the
// user wrote. So 0.1 + 0.2 ties with 0.3, and 1e-6 is not lost beside 1e9.
package decimal

import (
	"bytes"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// exactIntegers bounds the range in which a float64 holds every integer.
const exactIntegers = 1 << 53

// split returns the digits and the exponent with v = digits * 10^exponent.
func split(v float64) (digits int64, exponent int) {
	if v == math.Trunc(v) && math.Abs(v) <= exactIntegers {
		return int64(v), 0
	}
	var buf [32]byte
	shortest := strconv.AppendFloat(buf[:0], math.Abs(v), 'e', -1, 64) // such as 1.25e-03
	mantissa, power, _ := bytes.Cut(shortest, []byte("e"))
	exponent, _ = strconv.Atoi(string(power)) // AppendFloat wrote it
	for _, c := range mantissa {
		if c != '.' {
			digits = 10*digits + int64(c-'0')
			exponent--
		}
	}
	if v < 0 {
		digits = -digits
	}
	// The loop has counted the one digit before the point too.
	return digits, exponent + 1
}

// A Scale is a unit, 10^-decimals, in which a set of numbers are all integers.
// The zero value is the unit 1. A Scale is not safe for concurrent use.
type Scale struct {
	decimals int
	powers   []*big.Int // of ten, as far as they have been needed
	term     big.Int    // scratch space for Add
}

// Cover makes the unit small enough for v. Call it for every number before the first Add.
func (s *Scale) Cover(v float64) {
	_, exponent := split(v)
	s.decimals = max(s.decimals, -exponent)
}

// Add adds v, counted in units, to sum.
func (s *Scale) Add(sum *big.Int, v float64) {
	digits, exponent := split(v)
	s.term.SetInt64(digits)
	if shift := exponent + s.decimals; shift > 0 {
		s.term.Mul(&s.term, s.power(shift))
	}
	sum.Add(sum, &s.term)
}

// Rat returns the number that a count of units stands for.
func (s *Scale) Rat(units *big.Int) *big.Rat {
	return new(big.Rat).SetFrac(units, s.power(s.decimals))
}

func (s *Scale) power(n int) *big.Int {
	if s.powers == nil {
		s.powers = []*big.Int{big.NewInt(1)}
	}
	for last := len(s.powers) - 1; last < n; last++ {
		s.powers = append(s.powers, new(big.Int).Mul(s.powers[last], big.NewInt(10)))
	}
	return s.powers[n]
}

// Rat returns v as an exact decimal.
func Rat(v float64) *big.Rat {
	return Sum([]int{0}, func(int) float64 { return v })
}

// Sum adds up the values of the items exactly.
func Sum[T any](items []T, value func(T) float64) *big.Rat {
	var scale Scale
	for _, item := range items {
		scale.Cover(value(item))
	}
	var sum big.Int
	for _, item := range items {
		scale.Add(&sum, value(item))
	}
	return scale.Rat(&sum)
}

// String writes r as a decimal: in full if that ends, else as the nearest float64.
func String(r *big.Rat) string {
	if decimals, exact := r.FloatPrec(); exact {
		return r.FloatString(decimals)
	}
	f, _ := r.Float64()
	return strconv.FormatFloat(f, 'g', -1, 64)
}

// Survives reports whether v, the float64 parsed from the numeral text, still denotes that numeral.
func Survives(text string, v float64) bool {
	// Parsing cannot get the magnitude wrong and keep the digits, so those alone are compared.
	mantissa, _, _ := strings.Cut(strings.ToLower(text), "e")
	written := strings.Trim(strings.Replace(mantissa, ".", "", 1), "+-0")
	digits, _ := split(math.Abs(v))
	return written == strings.Trim(strconv.FormatInt(digits, 10), "0")
}

// Simplest returns a fraction within the given distance of r, which must not be
// negative. It is the first such among the convergents of r's continued fraction,
// so no fraction with a smaller denominator is as near.
func Simplest(r *big.Rat, distance float64) *big.Rat {
	limit := new(big.Rat).SetFloat64(distance)
	// Each convergent follows from the two before it, which start as 0/1 and 1/0.
	numerators := [2]*big.Int{big.NewInt(0), big.NewInt(1)}
	denominators := [2]*big.Int{big.NewInt(1), big.NewInt(0)}
	next := func(last [2]*big.Int, term *big.Int) [2]*big.Int {
		product := new(big.Int).Mul(term, last[1])
		return [2]*big.Int{last[1], product.Add(product, last[0])}
	}
	rest := new(big.Rat).Set(r)
	for {
		term := new(big.Int).Quo(rest.Num(), rest.Denom())
		numerators = next(numerators, term)
		denominators = next(denominators, term)
		convergent := new(big.Rat).SetFrac(numerators[1], denominators[1])
		miss := new(big.Rat).Sub(convergent, r)
		if miss.Abs(miss).Cmp(limit) <= 0 {
			return convergent
		}
		rest.Sub(rest, new(big.Rat).SetInt(term))
		rest.Inv(rest)
	}
}
