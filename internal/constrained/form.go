// Package constrained optimises over the stable matchings under side
// constraints, in exact arithmetic and with minimum cuts alone where it can.
//
// A stable matching is a closed set of rotations, and any sum over its pairs is
// a constant plus a gain for each rotation in the set. So one minimum cut
// maximises any weighted sum of the objective and the constraints. That gives
// the best lottery by column generation, the range of each constraint, and the
// trade-off between two objectives. The best single matching is NP-hard to find,
// and may take CP-SAT.
package constrained

import (
	"context"
	"maps"
	"math/big"
	"slices"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/maths/priority"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/side"
)

// A form is a sum over the pairs of a stable matching, in whole units: base for
// the top, plus the gain of each rotation that is applied.
type form struct {
	base      big.Int
	rotations []combinatorial.Rotation // those whose gain is not 0, in rising order
	gains     []*big.Int
	unit      *big.Rat // what 1 stands for
}

// newForm adds up entries. Its unit is small enough for the other numbers too.
func newForm(l *combinatorial.Lattice, entries []side.Entry, others ...float64) *form {
	var scale decimal.Scale
	for _, entry := range entries {
		scale.Cover(entry.Coefficient)
	}
	for _, number := range others {
		scale.Cover(number)
	}
	f := &form{unit: scale.Rat(big.NewInt(1))}
	gains := map[combinatorial.Rotation]*big.Int{}
	gainOf := func(r combinatorial.Rotation) *big.Int {
		if gains[r] == nil {
			gains[r] = new(big.Int)
		}
		return gains[r]
	}
	for _, entry := range entries {
		enters, leaves, stable := l.Life(entry.Pair)
		if !stable {
			continue
		}
		if enters == combinatorial.NoRotation {
			scale.Add(&f.base, entry.Coefficient)
		} else {
			scale.Add(gainOf(enters), entry.Coefficient)
		}
		if leaves != combinatorial.NoRotation {
			scale.Add(gainOf(leaves), -entry.Coefficient)
		}
	}
	for _, r := range slices.Sorted(maps.Keys(gains)) {
		if gains[r].Sign() != 0 {
			f.rotations = append(f.rotations, r)
			f.gains = append(f.gains, gains[r])
		}
	}
	return f
}

// formOfWeights returns the form of an objective.
func formOfWeights(l *combinatorial.Lattice, weight priority.Weights) *form {
	var entries []side.Entry
	for _, p := range l.StablePairs() {
		entries = append(entries, side.Entry{Pair: p, Coefficient: weight(p)})
	}
	return newForm(l, entries)
}

// at returns the units of a closed set.
func (f *form) at(set []bool) *big.Int {
	sum := new(big.Int).Set(&f.base)
	for k, r := range f.rotations {
		if set[r] {
			sum.Add(sum, f.gains[k])
		}
	}
	return sum
}

// value returns the number that some units stand for.
func (f *form) value(units *big.Rat) *big.Rat { return new(big.Rat).Mul(units, f.unit) }

// valueAt returns the sum for a closed set.
func (f *form) valueAt(set []bool) *big.Rat { return f.value(new(big.Rat).SetInt(f.at(set))) }

// A blend is a gain for each rotation, which forms are added to.
type blend []big.Int

func newBlend(l *combinatorial.Lattice) blend { return make(blend, l.NumRotations()) }

// add adds the gains of a form, times a factor.
func (b blend) add(f *form, factor *big.Int) {
	if factor.Sign() == 0 {
		return
	}
	var product big.Int
	for k, r := range f.rotations {
		b[r].Add(&b[r], product.Mul(factor, f.gains[k]))
	}
}

// outweighing returns a number above all that the blend can change. A form
// that is added with this factor comes first, and the rest only breaks its ties.
func (b blend) outweighing() *big.Int {
	sum := big.NewInt(1)
	var size big.Int
	for r := range b {
		sum.Add(sum, size.Abs(&b[r]))
	}
	return sum
}

// inOrder returns a form that is greatest where the forms are, in order of importance.
func inOrder(l *combinatorial.Lattice, forms []*form) *form {
	if len(forms) == 1 {
		return forms[0]
	}
	b := newBlend(l)
	for _, f := range slices.Backward(forms) {
		b.add(f, b.outweighing())
	}
	combined := &form{unit: big.NewRat(1, 1)}
	for r := range b {
		combined.rotations = append(combined.rotations, combinatorial.Rotation(r))
		combined.gains = append(combined.gains, &b[r])
	}
	return combined
}

// extreme returns the closed set at which a form is greatest, or with the sign -1 least.
func extreme(ctx context.Context, l *combinatorial.Lattice, f *form, sign int64) ([]bool, error) {
	b := newBlend(l)
	if len(f.rotations) == 0 {
		return make([]bool, len(b)), nil
	}
	b.add(f, big.NewInt(sign))
	return l.MaxGain(ctx, b)
}

// Best returns the stable matching that is best by some objectives, in order of importance.
func Best(ctx context.Context, l *combinatorial.Lattice, objectives []priority.Weights) (market.Matching, error) {
	set, err := extreme(ctx, l, inOrder(l, formsOf(l, objectives)), 1)
	if err != nil {
		return nil, err
	}
	return l.Apply(set), nil
}

func formsOf(l *combinatorial.Lattice, objectives []priority.Weights) []*form {
	forms := make([]*form, len(objectives))
	for k, weight := range objectives {
		forms[k] = formOfWeights(l, weight)
	}
	return forms
}
