// Package priority turns several objectives, in order of importance, into one.
//
// Each objective gives the pairs of a market weights. It is scaled to whole
// numbers, and then multiplied so that one of its units outweighs all that the
// later objectives can change. For example, if the second objective lies from 0
// to 99 in every matching, the two together are 100 times the first plus the second.
package priority

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/market"
)

// Weights give each pair a weight, whose total is to be made greatest. A weight
// counts as the shortest decimal that denotes it.
type Weights = func(market.Pair) float64

// Combined is one whole number for each pair. One matching has a greater total
// of these than another exactly if it is better by the first objective on which they differ.
type Combined struct {
	Units []big.Int // by pair
	// unit is what 1 stands for in the last objective.
	unit *big.Rat
}

// Combine merges objectives, the most important first. There must be at least one.
func Combine(m *market.Market, objectives []Weights) *Combined {
	c := &Combined{Units: make([]big.Int, m.NumPairs())}
	for k, weight := range objectives {
		var scale decimal.Scale
		for p := range m.Pairs() {
			scale.Cover(weight(p))
		}
		if k > 0 {
			base := spread(m, weight, &scale)
			base.Add(base, big.NewInt(1))
			for p := range c.Units {
				c.Units[p].Mul(&c.Units[p], base)
			}
		}
		for p := range m.Pairs() {
			scale.Add(&c.Units[p], weight(p))
		}
		c.unit = scale.Rat(big.NewInt(1))
	}
	return c
}

// spread returns a number of units by which no two matchings differ more. Each
// place of an applicant adds their heaviest weight at most, and their lightest at least.
func spread(m *market.Market, weight Weights, scale *decimal.Scale) *big.Int {
	total := new(big.Int)
	var own big.Int
	for a := range m.Applicants() {
		first, end := m.Choices(a)
		var heaviest, lightest float64 // an empty place weighs 0
		for p := first; p < end; p++ {
			heaviest = max(heaviest, weight(p))
			lightest = min(lightest, weight(p))
		}
		own.SetInt64(0)
		scale.Add(&own, heaviest)
		scale.Add(&own, -lightest)
		places := min(m.Capacity(a), int(end-first))
		total.Add(total, own.Mul(&own, big.NewInt(int64(places))))
	}
	return total
}

// Fit returns the units as machine integers of at most the given size. If they
// are larger, it drops their low bits and rounds up, and says how many it dropped.
// So a total of the result, shifted back, is never below the true total.
func (c *Combined) Fit(largest int64) (units []int64, dropped uint) {
	width := 0
	for p := range c.Units {
		width = max(width, c.Units[p].BitLen())
	}
	dropped = uint(max(0, width-(bits.Len64(uint64(largest))-1)))
	units = make([]int64, len(c.Units))
	var rounded big.Int
	for p := range units {
		// Shifting rounds down, so shifting the negative rounds up.
		rounded.Neg(&c.Units[p])
		units[p] = -rounded.Rsh(&rounded, dropped).Int64()
	}
	return units, dropped
}

// Total returns the exact sum of the units of a matching.
func (c *Combined) Total(mu market.Matching) *big.Int {
	total := new(big.Int)
	for _, p := range mu {
		total.Add(total, &c.Units[p])
	}
	return total
}

// Weight returns the weight that a total stands for, if there is just one objective.
func (c *Combined) Weight(total *big.Int) *big.Rat {
	weight := new(big.Rat).SetInt(total)
	return weight.Mul(weight, c.unit)
}

// Compare returns 1 if the matching x is better than y, -1 if it is worse, and 0 if they are equal in every objective.
func Compare(objectives []Weights, x, y market.Matching) int {
	for _, weight := range objectives {
		if order := decimal.Sum(x, weight).Cmp(decimal.Sum(y, weight)); order != 0 {
			return order
		}
	}
	return 0
}

// Ceiling returns a weight that no matching exceeds: every applicant takes their heaviest pairs.
func Ceiling(m *market.Market, weight Weights) *big.Rat {
	var taken, own []float64
	for a := range m.Applicants() {
		own = own[:0]
		first, end := m.Choices(a)
		for p := first; p < end; p++ {
			own = append(own, max(0, weight(p)))
		}
		slices.Sort(own)
		taken = append(taken, own[max(0, len(own)-m.Capacity(a)):]...)
	}
	return decimal.Sum(taken, func(w float64) float64 { return w })
}
