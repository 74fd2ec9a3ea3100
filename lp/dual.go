package lp

// A solver's duals are floats, and a certificate needs exact multipliers. Any that
// are not negative give a true bound (see package certificate), so they can be
// rounded at will. The gap is how far that bound lies above the matching's total,
// and the proof needs a gap of less than one unit of the weights.
//
// The duals are rounded to each of a few denominators. The first with no gap is
// taken, or else the first with a gap below one unit.
//
// If the weights span more digits than the solver has, none is good enough, and the
// multipliers are repaired by iterative refinement. They are close to optimal, so
// all but a small part of each is fixed, and those multiples of the rows are added
// to the weights, exactly. That cancels the leading digits of the weights of the
// pairs that are still in doubt. The other weights are huge, and decide their pairs
// just as well when cut down to a limit. The LP for these new weights spans few
// digits, and its duals are added to the fixed parts. A repair that goes wrong costs
// time only, as its gap is measured exactly.
//
// Each attempt is one run of the cutting-plane loop, from the rows and basis of the
// last, and O(t) operations on big integers for the t terms of the rows in use.

import (
	"context"
	"math"
	"math/big"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/separation"
)

const (
	// ticksPerUnit is the finest denominator. Every number up to 16 divides it, and
	// it is so large that rounding a million terms to it costs far less than a unit.
	ticksPerUnit = 720720 << 12

	// A repair may lower a multiplier by 2^firstReach times the gap. If that does
	// not halve the gap, the next reaches 2^reachStep times as far. Beyond
	// lastReach the new weights would span too many digits to gain any.
	firstReach = 4
	reachStep  = 8
	lastReach  = 20

	// limitBits says how many times the reach a new weight may be, as a power of
	// two. A pair in doubt lies in some hundreds of the rows in use at most.
	limitBits = 10
)

// denominators returns those that are tried, the simplest first. Each divides ticksPerUnit.
func denominators() []int64 {
	return []int64{1, 2, 12, 5040, 720720, ticksPerUnit}
}

// A dualSearch looks for multipliers of a cutter's rows that prove a total to be
// the greatest. Its numbers are all in ticks. A list of multipliers may be shorter
// than the cutter's rows, and the rest are then 0.
type dualSearch struct {
	*cutter
	weights []big.Int // by pair
	target  *big.Int
}

// newDualSearch takes the weights and the total in units. The cutter must have no presolve and no side rows.
func newDualSearch(c *cutter, units []big.Int, target *big.Int) *dualSearch {
	ticks := big.NewInt(ticksPerUnit)
	d := &dualSearch{cutter: c, weights: make([]big.Int, len(units)), target: new(big.Int).Mul(target, ticks)}
	for p := range units {
		d.weights[p].Mul(&units[p], ticks)
	}
	return d
}

// run returns multipliers whose gap is less than one unit.
func (d *dualSearch) run(ctx context.Context) ([]big.Int, error) {
	// With no rows at all the gap may be closed, as it is where every weight is 0.
	var best []big.Int
	gap := d.gap(best)
	if gap.Sign() <= 0 {
		return best, nil
	}

	// The first attempt has nothing to fix, and is the LP for the weights as they are.
	for reach := uint(firstReach); reach <= lastReach; {
		next, err := d.improve(ctx, best, new(big.Int).Lsh(gap, reach))
		if err != nil {
			return nil, err
		}
		if simple, proves := d.simplify(next); proves {
			return simple, nil
		}
		nextGap := d.gap(next)
		halved := new(big.Int).Lsh(nextGap, 1).Cmp(gap) <= 0
		if !halved {
			reach += reachStep
		}
		if best == nil || nextGap.Cmp(gap) < 0 {
			best = next
			gap = nextGap
		}
	}
	return nil, failure.Checkf("the LP's duals do not prove the matching best: " +
		"either it is not, or the weights span too many digits for the solver")
}

// improve returns new multipliers, none of which is lower than the old by more than reach.
func (d *dualSearch) improve(ctx context.Context, old []big.Int, reach *big.Int) ([]big.Int, error) {
	fixed := make([]big.Int, len(old))
	for k := range old {
		if old[k].Cmp(reach) > 0 {
			fixed[k].Sub(&old[k], reach)
		}
	}
	weights, _ := d.addRows(fixed)
	if old != nil {
		clamp(weights, new(big.Int).Lsh(reach, limitBits))
	}
	costs, exponent := toFloats(weights)
	if _, err := d.maximise(ctx, costs); err != nil {
		return nil, err
	}
	duals, err := d.model.multipliers(ctx)
	if err != nil {
		return nil, err
	}

	next := make([]big.Int, len(duals))
	for k, dual := range duals {
		if math.IsNaN(dual) || math.IsInf(dual, 0) {
			return nil, failure.Checkf("the solver gave the dual value %v", dual)
		}
		new(big.Float).SetMantExp(big.NewFloat(dual), exponent).Int(&next[k])
		if k < len(fixed) {
			next[k].Add(&next[k], &fixed[k])
		}
	}
	return next, nil
}

// clamp cuts the values down to the given size.
func clamp(values []big.Int, limit *big.Int) {
	for k := range values {
		if values[k].CmpAbs(limit) > 0 {
			values[k].Mul(limit, big.NewInt(int64(values[k].Sign())))
		}
	}
}

// toFloats returns the values over 2^exponent, which brings them within [-1,1] however large they are.
func toFloats(values []big.Int) (scaled []float64, exponent int) {
	for k := range values {
		exponent = max(exponent, values[k].BitLen())
	}
	scaled = make([]float64, len(values))
	for k := range values {
		value := new(big.Float).SetInt(&values[k])
		scaled[k], _ = value.SetMantExp(value, -exponent).Float64()
	}
	return scaled, exponent
}

// simplify rounds the multipliers, and reports whether some denominator leaves a gap below one unit.
func (d *dualSearch) simplify(multipliers []big.Int) (simple []big.Int, proves bool) {
	for _, denominator := range denominators() {
		rounded := roundTo(multipliers, ticksPerUnit/denominator)
		gap := d.gap(rounded)
		if gap.Sign() <= 0 {
			return rounded, true
		}
		if !proves && gap.Cmp(big.NewInt(ticksPerUnit)) < 0 {
			simple = rounded
			proves = true
		}
	}
	return simple, proves
}

// roundTo returns the nearest multiples of step to values that are not negative.
func roundTo(values []big.Int, step int64) []big.Int {
	whole := big.NewInt(step)
	half := big.NewInt(step / 2)
	rounded := make([]big.Int, len(values))
	for k := range values {
		rounded[k].Add(&values[k], half)
		rounded[k].Quo(&rounded[k], whole)
		rounded[k].Mul(&rounded[k], whole)
	}
	return rounded
}

// gap returns how far the bound of the multipliers lies above the target. Pairs
// that are ruled out do not count, as complete leaves them no weight above 0.
func (d *dualSearch) gap(multipliers []big.Int) *big.Int {
	weights, right := d.addRows(multipliers)
	gap := new(big.Int).Add(right, d.target)
	gap.Neg(gap)
	for p := range weights {
		if weights[p].Sign() > 0 && !d.model.ruledOut[p] {
			gap.Add(gap, &weights[p])
		}
	}
	return gap
}

// addRows returns the weights plus the rows times their multipliers, and the same
// sum of the right sides. The paper's rows have whole coefficients.
func (d *dualSearch) addRows(multipliers []big.Int) (weights []big.Int, right *big.Int) {
	weights = make([]big.Int, len(d.weights))
	for p := range weights {
		weights[p].Set(&d.weights[p])
	}
	right = new(big.Int)
	for k := range multipliers {
		if multipliers[k].Sign() != 0 {
			d.addRow(weights, right, d.rows[k], &multipliers[k])
		}
	}
	return weights, right
}

// addRow adds a multiple of a row to the weights, and of its right side to right.
func (d *dualSearch) addRow(weights []big.Int, right *big.Int, row separation.Row, multiplier *big.Int) {
	var factor, product big.Int
	terms, bound := row.Inequality(d.m, d.terms[:0])
	d.terms = terms
	for _, term := range terms {
		product.Mul(multiplier, factor.SetInt64(int64(term.Coef)))
		weights[term.Pair].Add(&weights[term.Pair], &product)
	}
	right.Add(right, product.Mul(multiplier, factor.SetInt64(int64(bound))))
}
