package lp

// The deductions of greedy.go force x to 0 on most pairs, but only in exact
// arithmetic. Each leans on many before it, so an error that the solver allows in
// the first can double from one to the next. After a few dozen, a pair that is
// ruled out may have an x near 1 while no row is missed by 1e-7. The solver then
// gives up, or claims an optimum far above the true one.
//
// So the solver never sees those pairs: their terms and costs are left out. As the
// rows force them to 0, the LP keeps its points. It also keeps its rows, for export.
//
// The solver's duals then say nothing of those pairs, and a certificate must. It
// goes back through the deductions, and adds just enough of each to leave no weight
// above 0 on the pairs that it rules out. A comb comes with the row (1) of each
// tooth. Such a sum has 0 on its right, and raises only the weights of pairs that
// earlier deductions rule out, so the bound stays as it is. These multipliers
// can double at each step too, which does no harm in whole numbers.

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// ruleOut hides from the solver the pairs of some deductions. The columns must be
// those of pairSpace, and nothing may have been solved yet.
func (m *model) ruleOut(deductions []deduction) {
	m.ruledOut = make([]bool, m.space.columns)
	for _, d := range deductions {
		for _, p := range d.pairs {
			m.ruledOut[p] = true
		}
	}
}

// clearRuledOut sets to 0 the value of each column that is ruled out.
func (m *model) clearRuledOut(values []float64) {
	for column, isOut := range m.ruledOut {
		if isOut {
			values[column] = 0
		}
	}
}

// withoutRuledOut returns the same rows, less the terms of the columns that are
// ruled out. A row that is left empty stays, so that each multiplier keeps its place.
func (m *model) withoutRuledOut(b batch) batch {
	if m.ruledOut == nil {
		return b
	}
	kept := batch{bounds: b.bounds}
	for row, start := range b.starts {
		end := int32(len(b.columns))
		if row+1 < len(b.starts) {
			end = b.starts[row+1]
		}
		kept.starts = append(kept.starts, int32(len(kept.columns)))
		for k := start; k < end; k++ {
			if !m.ruledOut[b.columns[k]] {
				kept.columns = append(kept.columns, b.columns[k])
				kept.coefs = append(kept.coefs, b.coefs[k])
			}
		}
	}
	return kept
}

// complete raises multipliers so that they leave no weight above 0 on a pair that is
// ruled out. It uses up its argument, and may append to the cutter's rows, after which
// the cutter cannot solve again.
func (d *dualSearch) complete(ctx context.Context, multipliers []big.Int) ([]big.Int, error) {
	weights, right := d.addRows(multipliers)
	raised := slices.Concat(multipliers, make([]big.Int, len(d.rows)-len(multipliers)))
	indexOf := map[string]int{}
	for k, row := range d.rows {
		indexOf[rowKey(row)] = k
	}
	raise := func(row separation.Row, amount *big.Int) {
		d.addRow(weights, right, row, amount)
		key := rowKey(row)
		k, known := indexOf[key]
		if !known {
			// The model has dropped it, for being implied by its bounds or equal to another row.
			k = len(d.rows)
			indexOf[key] = k
			d.rows = append(d.rows, row)
			raised = append(raised, big.Int{})
		}
		raised[k].Add(&raised[k], amount)
	}

	quotaOf := map[market.Applicant]separation.Row{}
	for _, row := range separation.Quotas(d.m) {
		if row.Kind == separation.Applicant {
			quotaOf[d.m.Applicant(row.Pairs[0])] = row
		}
	}
	for _, step := range slices.Backward(d.deductions) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		amount := new(big.Int)
		for _, p := range step.pairs {
			if weights[p].Cmp(amount) > 0 {
				amount.Set(&weights[p])
			}
		}
		if amount.Sign() == 0 {
			continue
		}
		raise(step.row, amount)
		if step.row.Kind == separation.Comb {
			for _, tooth := range step.row.Pairs {
				raise(quotaOf[d.m.Applicant(tooth)], amount)
			}
		}
	}
	return raised, nil
}

// rowKey returns a string that only equal rows share.
func rowKey(row separation.Row) string {
	return fmt.Sprint(row.Kind, row.Class, row.Pairs)
}
