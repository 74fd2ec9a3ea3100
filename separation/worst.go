package separation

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
		if v := x.Values()[p]; v < 0 {
			rows = append(rows, OfPair(Floor, p))
		} else if v >= 1 && m.Capacity(m.Applicant(p)) > 1 {
			rows = append(rows, OfPair(Ceiling, p))
		}
	}
	return worstOf(m, x, rows)
}

// MostViolated returns the most violated row of each kind at each institute,
// and each violated applicant row. An exact point is judged without tolerance.
// If its common denominator is too large for the oracles' float64 arithmetic
// to be exact, they may miss a row violated by less than about 1e-12; every row returned is violated.
func (o *Oracle) MostViolated(ctx context.Context, x market.Point) ([]Row, error) {
	if err := o.m.ValidatePoint(x); err != nil {
		return nil, err
	}
	q := &query{ctx, x.Values(), o.above, 1, market.Tolerance, All, 1}
	if x.Exact() {
		q.x, q.one = inCommonUnits(x)
		q.tolerance = 0
	}
	rows, err := o.separate(q)
	return append(BrokenQuotas(o.m, x), worstOf(o.m, x, rows)...), err
}

// unitBits is the size of common denominator that leaves room, in the 53 bits
// of a float64, for sums over thousands of seats.
const unitBits = 40

// inCommonUnits returns x times its common denominator, or else just x.
func inCommonUnits(x market.Point) (values []float64, one float64) {
	unit, divisor := big.NewInt(1), new(big.Int)
	for p, v := range x.Values() {
		if v == 0 {
			continue
		}
		denominator := x.Rat(market.Pair(p)).Denom()
		if unit.Mul(unit, divisor.Quo(denominator, divisor.GCD(nil, nil, unit, denominator))); unit.BitLen() > unitBits {
			return x.Values(), 1
		}
	}
	one = float64(unit.Int64())
	values = make([]float64, len(x.Values()))
	for p, v := range x.Values() {
		values[p] = math.Round(v * one)
	}
	return values, one
}

// worstOf keeps the rows that x violates, and of those only the worst of each kind at each institute.
func worstOf(m *market.Market, x market.Point, rows []Row) []Row {
	type place struct {
		kind      Kind
		institute market.Institute
	}
	var worst []Row
	index := map[place]int{}
	for _, r := range rows {
		if !r.measure(m, x) {
			continue
		}
		at := place{r.Kind, m.Institute(r.Pairs[0])}
		if k, seen := index[at]; !seen || r.Kind == Applicant {
			index[at], worst = len(worst), append(worst, r)
		} else if r.Violation > worst[k].Violation {
			worst[k] = r
		}
	}
	return worst
}

// measure sets Violation, and reports whether x violates the row.
func (r *Row) measure(m *market.Market, x market.Point) bool {
	if r.Violation = r.violation(m, x.Values()); !x.Exact() || r.Violation < -market.Tolerance {
		return r.Violation > market.Tolerance
	}
	exact := r.exactViolation(m, x)
	r.Violation, _ = exact.Float64()
	return exact.Sign() > 0
}
