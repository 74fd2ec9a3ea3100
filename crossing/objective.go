package crossing

import (
	"math/big"
	"math/bits"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/market"
)

// sumBits bounds the objective that CP-SAT is given. It also holds it in a float64 here and there.
const sumBits = 51

// An objective is exact weights, cut into digits that CP-SAT can take.
//
// Ordinary weights are one digit. Wider ones are optimised from the top digit
// down. The lower digits of a matching add up to less than one unit of the
// current digit for each pair, so a true optimum lies within that many units of
// the current one, and the difference is carried into the next digit.
type objective struct {
	scale decimal.Scale
	rest  []big.Int // by pair: the part of the weight below the current digit
	width uint      // of a digit, in bits
	shift uint      // of the current digit

	vars   []cpsat.Var
	coefs  []int64
	offset big.Int // the weight, in units of the current digit, that vars and coefs leave out
}

func newObjective(o *model, weight func(market.Pair) float64) *objective {
	n := o.m.NumPairs()
	j := &objective{rest: make([]big.Int, n), width: uint(sumBits - bits.Len(uint(n)))}
	for p := range o.m.Pairs() {
		j.scale.Cover(weight(p))
	}
	for p := range o.m.Pairs() {
		for j.scale.Add(&j.rest[p], weight(p)); uint(j.rest[p].BitLen()) > j.shift+j.width; {
			j.shift += j.width
		}
	}
	j.takeDigit(o)
	return j
}

// takeDigit moves the current digit of each weight into the model's objective.
func (j *objective) takeDigit(o *model) {
	digit := new(big.Int)
	for p := range j.rest {
		digit.Rsh(&j.rest[p], j.shift)
		j.vars, j.coefs = append(j.vars, o.x[p]), append(j.coefs, digit.Int64())
		j.rest[p].Sub(&j.rest[p], digit.Lsh(digit, j.shift))
	}
	o.Maximise(j.vars, j.coefs)
}

// descend goes on to the next digit, given the optimum of this one. It reports whether there is one.
func (j *objective) descend(o *model, optimum int64) bool {
	if j.shift == 0 {
		return false
	}
	reach := int64(len(j.rest))
	carry := o.Int(0, reach)
	o.Linear(append(j.vars, carry), append(j.coefs, -1), optimum-reach, optimum-reach)
	j.offset.Lsh(j.offset.Add(&j.offset, big.NewInt(optimum-reach)), j.width)
	j.shift, j.vars, j.coefs = j.shift-j.width, []cpsat.Var{carry}, []int64{1 << j.width}
	j.takeDigit(o)
	return true
}

// bound turns a bound on the model's objective into one on the weight.
func (j *objective) bound(bound int64) *big.Rat {
	if j.shift > 0 {
		bound += int64(len(j.rest))
	}
	units := new(big.Int).Add(&j.offset, big.NewInt(bound))
	return j.scale.Rat(units.Lsh(units, j.shift))
}
