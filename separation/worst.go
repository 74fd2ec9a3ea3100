package separation

// This file finds the rows that show a person why a point lies outside the
// polytope. Unlike the cuts for an LP they are few, and exact if the point is.

import (
	"context"
	"math"
	"math/big"

	"github.com/csm-toolkit/csm/market"
)

// BrokenQuotas returns, of rows (1), (2) and (4) and the ceilings, the most
// violated of each kind at each institute, and each violated applicant row.
// These rows hold in every market.
func BrokenQuotas(m *market.Market, x market.Point) []Row {
	rows := Quotas(m)
	for p := range m.Pairs() {
		value := x.Values()[p]
		switch {
		case value < 0:
			rows = append(rows, OfPair(Floor, p))
		case value >= 1 && m.Capacity(m.Applicant(p)) > 1:
			// A value of just 1 is measured too, as it may be a greater fraction that was rounded.
			rows = append(rows, OfPair(Ceiling, p))
		}
	}
	return worstOf(m, x, rows)
}

// MostViolated returns the most violated row of each kind at each institute,
// and each violated applicant row. An exact point is judged without tolerance.
// If its common denominator is too large for the oracles' float64 arithmetic
// to be exact, they may miss a row violated by less than about 1e-12; every row
// returned is violated.
func (o *Oracle) MostViolated(ctx context.Context, x market.Point) ([]Row, error) {
	if err := o.m.ValidatePoint(x); err != nil {
		return nil, err
	}
	q := &query{
		ctx:       ctx,
		scale:     1,
		x:         x.Values(),
		tolerance: market.Tolerance,
		families:  All,
		maxCombs:  1,
	}
	if x.Exact() {
		q.x, q.scale = scaleToIntegers(x)
		q.tolerance = 0
	}
	stabilityRows, err := o.separate(q)

	rows := BrokenQuotas(o.m, x)
	rows = append(rows, worstOf(o.m, x, stabilityRows)...)
	return rows, err
}

// maxScaleBits limits the size of a scale. A float64 holds whole numbers of 53
// bits, so this leaves 13 bits for the oracles' sums over thousands of seats.
const maxScaleBits = 40

// scaleToIntegers returns an exact point multiplied by its least common
// denominator, and that denominator as the scale. If that is too large, it
// returns the rounded values of x and the scale 1.
func scaleToIntegers(x market.Point) (values []float64, scale float64) {
	common := big.NewInt(1)
	factor := new(big.Int)
	for p, value := range x.Values() {
		if value == 0 {
			continue
		}
		// The least common multiple of a and b is a * (b / gcd(a, b)).
		denominator := x.Rat(market.Pair(p)).Denom()
		factor.GCD(nil, nil, common, denominator)
		factor.Quo(denominator, factor)
		common.Mul(common, factor)
		if common.BitLen() > maxScaleBits {
			return x.Values(), 1
		}
	}

	// Each product is within far less than a half of the whole number that it stands for.
	scale = float64(common.Int64())
	values = make([]float64, len(x.Values()))
	for p, value := range x.Values() {
		values[p] = math.Round(value * scale)
	}
	return values, scale
}

// worstOf keeps the rows that x violates, and of those only the worst of each
// kind at each institute. Applicant rows belong to no institute, and are all kept.
func worstOf(m *market.Market, x market.Point, rows []Row) []Row {
	type kindAt struct {
		kind Kind
		tree market.Class
	}
	var worst []Row
	indexInWorst := map[kindAt]int{}
	for _, r := range rows {
		violation, violated := r.measure(m, x)
		if !violated {
			continue
		}
		r.Violation = violation

		key := kindAt{kind: r.Kind, tree: m.Tree(m.Class(r.Pairs[0]))}
		k, seen := indexInWorst[key]
		switch {
		case r.Kind == Applicant:
			worst = append(worst, r)
		case !seen:
			indexInWorst[key] = len(worst)
			worst = append(worst, r)
		case r.Violation > worst[k].Violation:
			worst[k] = r
		}
	}
	return worst
}

// measure returns by how much x misses the row, and whether that counts as a
// violation. The amount alone does not say, as a tiny fraction rounds to 0.
func (r Row) measure(m *market.Market, x market.Point) (violation float64, violated bool) {
	terms, bound := r.Inequality(m, nil)
	violation = shortfall(terms, bound, x.Values())
	if !x.Exact() {
		return violation, violation > market.Tolerance
	}
	if violation < -market.Tolerance {
		// Rounding cannot account for so much slack, which saves the work in fractions.
		return violation, false
	}
	exact := exactShortfall(terms, bound, x)
	violation, _ = exact.Float64()
	return violation, exact.Sign() > 0
}

// exactShortfall is shortfall in fractions. The coefficients of the paper's rows
// and their bounds are small whole numbers, so float64 holds them exactly.
func exactShortfall(terms []Term, bound float64, x market.Point) *big.Rat {
	missing := new(big.Rat).SetFloat64(bound)
	product := new(big.Rat)
	for _, term := range terms {
		if x.Values()[term.Pair] == 0 {
			continue
		}
		product.SetFloat64(term.Coef)
		product.Mul(product, x.Rat(term.Pair))
		missing.Sub(missing, product)
	}
	return missing
}
