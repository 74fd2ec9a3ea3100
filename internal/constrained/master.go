package constrained

import (
	"cmp"
	"context"
	"math/big"
	"slices"
)

// The master LP chooses a probability for each of some stable matchings, its
// columns. They add up to 1, the mean slack of each bound is at least 0, and the
// mean objective is greatest. It has one row more than there are bounds, so it
// is solved in exact fractions, by the revised simplex method with a dense inverse.
// No solver at hand does that. With k bounds, a pivot takes O(k) operations for
// each row and column.
//
// Row 0 says that the probabilities add up to 1. Row i says
//
//	surplus(i) - the mean slack of bound i - shortfall = 0.
//
// The one shortfall lets any column be a start. The first phase drives it to 0,
// if it can, and the second does without it.

// A variable of the master is a column, the surplus of a row, or the shortfall.
type variable struct {
	coefs []*big.Rat // by row; nil stands for 0
	cost  *big.Rat   // in the second phase
	set   []bool     // the closed set, if this is a column
}

type master struct {
	variables []variable // the shortfall, the surpluses, and then the columns
	basis     []int      // by row: its basic variable
	inverse   [][]*big.Rat
	feasible  bool // the first phase is over
}

const shortfall = 0

// newMaster returns the master with one column.
func newMaster(first variable) *master {
	rows := len(first.coefs)
	lp := &master{basis: make([]int, rows), inverse: make([][]*big.Rat, rows)}
	for i := range rows {
		lp.variables = append(lp.variables, variable{coefs: make([]*big.Rat, rows), cost: new(big.Rat)})
		lp.inverse[i] = make([]*big.Rat, rows)
		for j := range rows {
			lp.inverse[i][j] = new(big.Rat)
		}
		lp.inverse[i][i].SetInt64(1)
		if i > 0 {
			lp.variables[i].coefs[i] = big.NewRat(1, 1)
			lp.variables[shortfall].coefs[i] = big.NewRat(-1, 1)
			lp.basis[i] = i
		}
	}
	lp.variables = append(lp.variables, first)
	lp.pivot(0, rows)

	// The shortfall takes the row of the bound that the column misses most.
	worst := 0
	for i := 1; i < rows; i++ {
		if lp.level(i).Cmp(lp.level(worst)) < 0 {
			worst = i
		}
	}
	lp.feasible = lp.level(worst).Sign() >= 0
	if !lp.feasible {
		lp.pivot(worst, shortfall)
	}
	return lp
}

// level returns the value of the basic variable of a row. The right side is 1 in row 0, and else 0.
func (lp *master) level(row int) *big.Rat { return lp.inverse[row][0] }

func dot(dense, sparse []*big.Rat) *big.Rat {
	sum := new(big.Rat)
	var product big.Rat
	for k, coef := range sparse {
		if coef != nil && dense[k].Sign() != 0 {
			sum.Add(sum, product.Mul(dense[k], coef))
		}
	}
	return sum
}

// direction returns by how much each basic variable falls as another rises by 1.
func (lp *master) direction(v int) []*big.Rat {
	direction := make([]*big.Rat, len(lp.basis))
	for i := range direction {
		direction[i] = dot(lp.inverse[i], lp.variables[v].coefs)
	}
	return direction
}

// pivot makes a variable basic in a row.
func (lp *master) pivot(row, v int) {
	direction := lp.direction(v)
	for _, entry := range lp.inverse[row] {
		entry.Quo(entry, direction[row])
	}
	var product big.Rat
	for i, factor := range direction {
		if i == row || factor.Sign() == 0 {
			continue
		}
		for j, entry := range lp.inverse[row] {
			if entry.Sign() != 0 {
				lp.inverse[i][j].Sub(lp.inverse[i][j], product.Mul(factor, entry))
			}
		}
	}
	lp.basis[row] = v
}

// cost returns what a variable is worth in the current phase.
func (lp *master) cost(v variable, index int) *big.Rat {
	switch {
	case lp.feasible:
		return v.cost
	case index == shortfall:
		return big.NewRat(-1, 1)
	default:
		return new(big.Rat)
	}
}

// duals returns the dual value of each row. That of row 0 is the value of the master.
func (lp *master) duals() []*big.Rat {
	duals := make([]*big.Rat, len(lp.basis))
	for j := range duals {
		duals[j] = new(big.Rat)
	}
	var product big.Rat
	for i, v := range lp.basis {
		cost := lp.cost(lp.variables[v], v)
		for j := 0; j < len(duals) && cost.Sign() != 0; j++ {
			duals[j].Add(duals[j], product.Mul(cost, lp.inverse[i][j]))
		}
	}
	return duals
}

// gain returns the reduced cost of a variable, which has the given index or would get it.
func (lp *master) gain(duals []*big.Rat, v variable, index int) *big.Rat {
	gain := dot(duals, v.coefs)
	return gain.Sub(lp.cost(v, index), gain)
}

// solve pivots until no variable gains, and returns the duals. It goes on to the second phase if it can.
func (lp *master) solve(ctx context.Context) ([]*big.Rat, error) {
	stalled := false
	for ctx.Err() == nil {
		lp.leaveFirstPhase()
		duals := lp.duals()
		entering := lp.entering(duals, stalled)
		if entering < 0 {
			return duals, nil
		}
		row := lp.leaving(entering)
		stalled = lp.level(row).Sign() == 0
		lp.pivot(row, entering)
	}
	return nil, ctx.Err()
}

// leaveFirstPhase takes the shortfall out of the basis for good, once it is 0.
func (lp *master) leaveFirstPhase() {
	if lp.feasible {
		return
	}
	if row := slices.Index(lp.basis, shortfall); row >= 0 {
		if lp.level(row).Sign() > 0 {
			return
		}
		// The shortfall's column is minus the sum of the surpluses', so one of those can take its row.
		surplus := 1 + slices.IndexFunc(lp.inverse[row][1:], func(entry *big.Rat) bool { return entry.Sign() != 0 })
		lp.pivot(row, surplus)
	}
	lp.feasible = true
}

// entering returns the variable that gains most, or -1 if none does. After a
// pivot that changed nothing it returns the first that gains. With the choice
// in leaving, that is Bland's rule, under which the method cannot cycle.
func (lp *master) entering(duals []*big.Rat, stalled bool) int {
	entering := -1
	most := new(big.Rat)
	for v := shortfall + 1; v < len(lp.variables); v++ {
		if gain := lp.gain(duals, lp.variables[v], v); gain.Cmp(most) > 0 {
			entering = v
			most = gain
			if stalled {
				break
			}
		}
	}
	return entering
}

// leaving returns the row whose variable first falls to 0, and among equals that
// of the earliest variable. The probabilities are bounded, so there is one.
func (lp *master) leaving(entering int) int {
	leaving := -1
	var least *big.Rat
	for i, rate := range lp.direction(entering) {
		if rate.Sign() <= 0 {
			continue
		}
		ratio := new(big.Rat).Quo(lp.level(i), rate)
		if leaving < 0 || cmp.Or(ratio.Cmp(least), lp.basis[i]-lp.basis[leaving]) < 0 {
			leaving = i
			least = ratio
		}
	}
	return leaving
}
