package csm

// A solver's own value of an LP is one float64, whose noise is that of the
// largest weight. That would hide a gap of 0.5 beside a weight of 1e9. So the
// point is weighed afresh, pair by pair. Nearly every x of a vertex is 0, 1 or a
// simple fraction, and adds an exact term. Only the other pairs bring noise.

import (
	"math"
	"math/big"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/side"
)

const (
	// shareNoise is how far an x that is no simple fraction may be from the true
	// one. The embedded solver loosens its rows, and so is off by up to 1e-9.
	shareNoise = 1e-8
	// An x within the distance d of a fraction with the denominator q stands for it
	// if d·q² is at most coincidence, which one x in about 16,000 is by chance.
	coincidence = 1e-4
	// floatNoise is the least noise that is put down to an x other than 0 and 1.
	floatNoise = 1e-12
)

// A weighing is the weight of a solver's point.
type weighing struct {
	total *big.Rat
	noise float64 // how far total may be from the weight of the true point
	exact bool    // every x that has a weight is known to be a simple fraction
}

// weigh weighs an optimal point under the given side constraints. Those can hold
// an x anywhere, so that it only seems to be 0 or 1, or to lie at a simple fraction.
func weigh(m *market.Market, x market.Point, rows []side.Row) weighing {
	if len(rows) == 0 && x.Integral() {
		return weighing{total: m.TotalWeight(rounded(x)), exact: true}
	}

	// The pairs with the same x are taken together, as there are few distinct ones.
	byShare := map[float64][]market.Pair{}
	var shares []float64 // in a fixed order, so that the noise adds up alike in every run
	for k, share := range x.Values() {
		p := market.Pair(k)
		if share == 0 || m.Weight(p) == 0 {
			continue
		}
		if byShare[share] == nil {
			shares = append(shares, share)
		}
		byShare[share] = append(byShare[share], p)
	}

	w := weighing{total: new(big.Rat), exact: true}
	for _, share := range shares {
		fraction, noise, simple := readShare(share)
		term := decimal.Sum(byShare[share], m.Weight)
		w.total.Add(w.total, term.Mul(term, fraction))
		for _, p := range byShare[share] {
			w.noise += noise * math.Abs(m.Weight(p))
		}
		doubtful := len(rows) > 0 && noise > floatNoise
		w.exact = w.exact && simple && !doubtful
	}
	return w
}

// readShare returns the number that a solver's x stands for, and how far from the true one that may be.
func readShare(share float64) (fraction *big.Rat, noise float64, simple bool) {
	if share == 1 {
		return big.NewRat(1, 1), 0, true
	}
	given := new(big.Rat).SetFloat64(max(share, 0))
	for _, distance := range []float64{floatNoise, shareNoise} {
		near := decimal.Simplest(given, distance)
		denominator, _ := near.Denom().Float64()
		if distance*denominator*denominator <= coincidence {
			return near, distance, true
		}
	}
	return given, shareNoise, false
}

// value returns the total without the digits that are noise.
func (w weighing) value() *big.Rat {
	if w.exact || w.noise == 0 {
		return w.total
	}
	// The last digit kept is worth less than twice the noise, so rounding moves the total by less than the noise.
	decimals := max(0, -int(math.Ceil(math.Log10(w.noise/5))))
	value, _ := new(big.Rat).SetString(w.total.FloatString(decimals)) // FloatString wrote it
	return value
}

// against returns the value of a relaxation, which may not be below the true
// optimum. One that is within noise of the optimum counts as that. The two are
// compared before anything is rounded.
func (w weighing) against(optimum *big.Rat) (*big.Rat, error) {
	gap := new(big.Rat).Sub(w.total, optimum)
	if w.exact && gap.Sign() >= 0 {
		return w.total, nil
	}
	size := new(big.Rat).Abs(gap)
	if size.Cmp(new(big.Rat).SetFloat64(w.noise)) <= 0 {
		return optimum, nil
	}
	if gap.Sign() < 0 {
		return nil, failure.Checkf("the solver's value %s is below the best stable matching's %s; "+
			"the weights may span too many orders of magnitude", decimal.String(w.total), decimal.String(optimum))
	}
	return w.value(), nil
}
