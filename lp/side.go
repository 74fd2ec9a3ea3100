package lp

// A side constraint becomes up to two rows of the model, one for each bound.
// They cut the polytope, so the optimum is then fractional as a rule. It still
// lies in the polytope, and packs into a lottery that meets them on average.
//
// A constraint's price is its dual value: the rate at which the optimum changes
// as the bound that binds is raised. Where several rows bind in the same way,
// the prices are not unique, and these are one valid choice.

import (
	"context"
	"math"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
	"github.com/csm-toolkit/csm/side"
)

// ErrInfeasible says that the solver found no point that meets the side constraints.
var ErrInfeasible = failure.ErrInfeasible

// A sideRow is one bound of a side constraint, as the model has it.
type sideRow struct {
	constraint int     // its index among the caller's
	row        int     // its index among the rows that the model kept
	factor     float64 // by which it was multiplied; negative for a max
}

// largestExponent is that of the largest power of two that a float64 holds.
const largestExponent = 1023

// addSideRows gives the model the bounds of some side constraints.
func (m *model) addSideRows(rows []side.Row) {
	m.constraints = len(rows)
	for k, row := range rows {
		// The solvers' tolerances suit coefficients near 1, and a power of two rounds nothing.
		largest := 0.0
		for _, entry := range row.Entries {
			largest = max(largest, math.Abs(entry.Coefficient))
		}
		_, exponent := math.Frexp(largest)
		factor := math.Ldexp(1, min(1-exponent, largestExponent))
		if row.Min != nil {
			m.addSideRow(k, row.Entries, *row.Min, factor)
		}
		if row.Max != nil {
			m.addSideRow(k, row.Entries, *row.Max, -factor)
		}
	}
}

// sideSlack is by how much a side constraint that no column can change may be
// missed, relative to its bound, as its coefficients were added up with rounding.
const sideSlack = 1e-12

func (m *model) addSideRow(constraint int, entries []side.Entry, bound, factor float64) {
	m.builder.addTerms(termsOf(entries, factor))
	row := m.builder.finish(factor * bound)
	if row.farOutOfReach() {
		m.infeasible = true
		return
	}
	if len(row.columns) == 0 {
		m.infeasible = m.infeasible || row.bound > sideSlack*(1+math.Abs(factor*bound))
		return
	}
	if m.add(row) {
		m.sideRows = append(m.sideRows, sideRow{constraint: constraint, row: len(m.known) - 1, factor: factor})
	}
}

// farOutOfReach reports whether every y in [0,1] misses the row by more than 1,
// which no rounding explains. A solver may refuse such a row: to HiGHS, a bound of 1e20 is infinite.
func (r columnRow) farOutOfReach() bool {
	most := 0.0
	for _, coef := range r.coefs {
		most += max(coef, 0)
	}
	return r.bound > most+1
}

func termsOf(entries []side.Entry, factor float64) []separation.Term {
	terms := make([]separation.Term, len(entries))
	for k, entry := range entries {
		terms[k] = separation.Term{Pair: entry.Pair, Coef: factor * entry.Coefficient}
	}
	return terms
}

// prices returns the price of each side constraint at the last optimum.
func (m *model) prices(ctx context.Context) ([]float64, error) {
	if m.constraints == 0 {
		return nil, nil
	}
	multipliers, err := m.multipliers(ctx)
	if err != nil {
		return nil, err
	}
	prices := make([]float64, m.constraints)
	for _, r := range m.sideRows {
		// Raising the bound of a row "at least" lowers the maximum by its multiplier.
		prices[r.constraint] -= multipliers[r.row] * r.factor
	}
	return prices, nil
}

// onClones carries side constraints over to the clones' market, where each copy of a pair counts for it.
func onClones(rows []side.Row, cloning *market.Cloning) []side.Row {
	cloned := make([]side.Row, len(rows))
	for k, row := range rows {
		cloned[k] = side.Row{Name: row.Name, Min: row.Min, Max: row.Max}
		for _, entry := range row.Entries {
			for clone := 0; cloning.Copy(entry.Pair, clone) != market.NoPair; clone++ {
				copied := side.Entry{Pair: cloning.Copy(entry.Pair, clone), Coefficient: entry.Coefficient}
				cloned[k].Entries = append(cloned[k].Entries, copied)
			}
		}
	}
	return cloned
}
