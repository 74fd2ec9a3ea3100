package crossing

// This file gives CP-SAT exact weights, although it takes only machine integers.
//
// The weights are scaled to whole numbers and cut into digits of some tens of
// bits. Ordinary weights fit in one digit. Wider ones are optimised a digit at
// a time, from the highest, so weights of b bits take O(b) stages.
//
// The best matching by the high digits need not be the best of all. But the
// lower digits of a weight make less than one unit of the current digit. With n
// pairs, a true optimum is therefore within n units of the current one. We
// require that of every later solution, and carry the units by which it exceeds
// this minimum into the next digit.
//
// For example, take decimal digits and n = 4. One matching has a pair of weight
// 70, and another has two of weight 39. By the tens the first wins, 7 to 6. We
// then require at least 7-4 = 3 tens, so the carries are 4 and 3. By the carry
// and the ones the second wins, 48 to 40, and with the 3 tens it weighs 78.

import (
	"math/big"
	"math/bits"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/market"
)

// sumBits bounds the sum of one digit over all pairs. The carry can add as much
// again. That stays within the 53 bits of a float64, in which CP-SAT holds the
// objective here and there.
const sumBits = 51

// An objective keeps the model's objective at the current digit of the weights.
type objective struct {
	md    *model
	scale decimal.Scale // makes the weights whole numbers
	width uint          // of a digit, in bits
	shift uint          // how many bits lie below the current digit
	rest  []big.Int     // by pair: those bits of its weight

	// The model's objective: the carry, if there is one, and the current digits.
	vars   []cpsat.Var
	coefs  []int64
	offset big.Int // the weight that they leave out, in units of the current digit
}

// newObjective makes md maximise the highest digit of the weights.
func newObjective(md *model, weight func(market.Pair) float64) *objective {
	n := md.m.NumPairs()
	o := &objective{
		md:    md,
		width: uint(sumBits - bits.Len(uint(n))),
		rest:  make([]big.Int, n),
	}
	for p := range md.m.Pairs() {
		o.scale.Cover(weight(p))
	}
	for p := range md.m.Pairs() {
		o.scale.Add(&o.rest[p], weight(p))
		for uint(o.rest[p].BitLen()) > o.shift+o.width {
			o.shift += o.width
		}
	}
	o.maximiseDigit()
	return o
}

// maximiseDigit moves the current digit of each weight into the model's
// objective. Shifting rounds down, so what is left of a weight is never negative.
func (o *objective) maximiseDigit() {
	var digit, taken big.Int
	for p := range o.rest {
		rest := &o.rest[p]
		digit.Rsh(rest, o.shift)
		taken.Lsh(&digit, o.shift)
		rest.Sub(rest, &taken)
		o.vars = append(o.vars, o.md.held[p])
		o.coefs = append(o.coefs, digit.Int64())
	}
	o.md.sat.Maximise(o.vars, o.coefs)
}

// atLastDigit reports whether the model's optimum is that of the whole weights.
func (o *objective) atLastDigit() bool { return o.shift == 0 }

// slack returns how many units of the current digit the lower digits can add to a matching, at most.
func (o *objective) slack() int64 {
	if o.atLastDigit() {
		return 0
	}
	return int64(len(o.rest))
}

// nextDigit goes on to the next digit, given the optimum of this one.
func (o *objective) nextDigit(optimum int64) {
	// Require that the old objective, less the carry, is the least that a true optimum can have.
	least := optimum - o.slack()
	carry := o.md.sat.Int(0, o.slack())
	o.vars = append(o.vars, carry)
	o.coefs = append(o.coefs, -1)
	o.md.sat.Linear(o.vars, o.coefs, least, least)

	// Count in the smaller units from now on.
	o.offset.Add(&o.offset, big.NewInt(least))
	o.offset.Lsh(&o.offset, o.width)
	o.shift -= o.width
	o.vars = []cpsat.Var{carry}
	o.coefs = []int64{1 << o.width}
	o.maximiseDigit()
}

// weightBound turns a bound on the model's objective into one on the weight.
func (o *objective) weightBound(bound int64) *big.Rat {
	units := big.NewInt(bound + o.slack())
	units.Add(units, &o.offset)
	units.Lsh(units, o.shift)
	return o.scale.Rat(units)
}
