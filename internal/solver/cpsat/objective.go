package cpsat

// This file gives CP-SAT exact weights, although it takes only machine integers.
//
// The weights are scaled to whole numbers and cut into digits of some tens of
// bits. Ordinary weights fit in one digit. Wider ones are optimised a digit at
// a time, from the highest, so weights of b bits take O(b) stages.
//
// The best solution by the high digits need not be the best of all. But the
// lower digits of a weight make less than one unit of the current digit. With n
// variables, a true optimum is therefore within n units of the current one. We
// require that of every later solution, and carry the units by which it exceeds
// this minimum into the next digit.
//
// For example, take decimal digits and n = 4. One solution sets a variable of weight
// 70, and another sets two of weight 39. By the tens the first wins, 7 to 6. We
// then require at least 7-4 = 3 tens, so the carries are 4 and 3. By the carry
// and the ones the second wins, 48 to 40, and with the 3 tens it weighs 78.

import (
	"math/big"
	"math/bits"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
)

// sumBits bounds the sum of one digit over all variables. The carry can add as much
// again. That stays within the 53 bits of a float64, in which CP-SAT holds the
// objective here and there.
const sumBits = 51

// An Objective keeps a model's objective at the current digit of some exact weights.
type Objective struct {
	model    *Model
	weighted []Var
	unit     *big.Rat  // in which the weights are whole numbers
	width    uint      // of a digit, in bits
	shift    uint      // how many bits lie below the current digit
	rest     []big.Int // by weighted variable: those bits of its weight

	// The model's objective: the carry, if there is one, and the current digits.
	vars   []Var
	coefs  []int64
	offset big.Int // the weight that they leave out, in units of the current digit
}

// NewObjective makes a model maximise the highest digit of the weights of some
// Boolean variables. The weight of vars[k] is the decimal that weight(k) denotes.
func NewObjective(model *Model, vars []Var, weight func(k int) float64) *Objective {
	var scale decimal.Scale
	for k := range vars {
		scale.Cover(weight(k))
	}
	units := make([]big.Int, len(vars))
	for k := range vars {
		scale.Add(&units[k], weight(k))
	}
	o := NewWholeObjective(model, vars, units)
	o.unit = scale.Rat(big.NewInt(1))
	return o
}

// NewWholeObjective is [NewObjective] for weights that are whole numbers of any size. It uses up the slice.
func NewWholeObjective(model *Model, vars []Var, weights []big.Int) *Objective {
	o := &Objective{
		model:    model,
		weighted: vars,
		unit:     big.NewRat(1, 1),
		width:    uint(sumBits - bits.Len(uint(len(vars)))),
		rest:     weights,
	}
	for k := range weights {
		for uint(weights[k].BitLen()) > o.shift+o.width {
			o.shift += o.width
		}
	}
	o.maximiseDigit()
	return o
}

// maximiseDigit moves the current digit of each weight into the model's
// objective. Shifting rounds down, so what is left of a weight is never negative.
func (o *Objective) maximiseDigit() {
	var digit, taken big.Int
	for k := range o.rest {
		rest := &o.rest[k]
		digit.Rsh(rest, o.shift)
		taken.Lsh(&digit, o.shift)
		rest.Sub(rest, &taken)
		o.vars = append(o.vars, o.weighted[k])
		o.coefs = append(o.coefs, digit.Int64())
	}
	o.model.Maximise(o.vars, o.coefs)
}

// AtLastDigit reports whether the model's optimum is that of the whole weights.
func (o *Objective) AtLastDigit() bool { return o.shift == 0 }

// slack returns how many units of the current digit the lower digits can add to a solution, at most.
func (o *Objective) slack() int64 {
	if o.AtLastDigit() {
		return 0
	}
	return int64(len(o.rest))
}

// NextDigit goes on to the next digit, given the optimum of this one.
func (o *Objective) NextDigit(optimum int64) {
	// Require that the old objective, less the carry, is the least that a true optimum can have.
	least := optimum - o.slack()
	carry := o.model.Int(0, o.slack())
	o.vars = append(o.vars, carry)
	o.coefs = append(o.coefs, -1)
	o.model.Linear(o.vars, o.coefs, least, least)

	// Count in the smaller units from now on.
	o.offset.Add(&o.offset, big.NewInt(least))
	o.offset.Lsh(&o.offset, o.width)
	o.shift -= o.width
	o.vars = []Var{carry}
	o.coefs = []int64{1 << o.width}
	o.maximiseDigit()
}

// WeightBound turns a bound on the model's objective into one on the weight.
func (o *Objective) WeightBound(bound int64) *big.Rat {
	units := big.NewInt(bound + o.slack())
	units.Add(units, &o.offset)
	units.Lsh(units, o.shift)
	return new(big.Rat).Mul(new(big.Rat).SetInt(units), o.unit)
}

// Keep requires every later solution to have the given weight, which some
// solution has. The model can then go on to an objective of less importance.
// It must be at the last digit.
func (o *Objective) Keep(weight *big.Rat) {
	units := new(big.Rat).Quo(weight, o.unit)
	sum := new(big.Int).Sub(units.Num(), &o.offset).Int64()
	o.model.Linear(o.vars, o.coefs, sum, sum)
}
