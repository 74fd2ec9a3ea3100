package lp

// Without presolve, a large market has thousands of seed rows. Each has hundreds
// of terms, but is nearly the row before it of the same kind and class, as the two
// differ in a tooth or two. So the solver is given only their differences.
//
// Each such row a(k) x >= b(k) gets a spare column t(k) >= 0, which may be at most
// the row's slack. The solver's rows are
//
//	t(1) <= a(1) x - b(1)
//	t(k) <= t(k-1) + (a(k) - a(k-1)) x - (b(k) - b(k-1)).
//
// The first k of these add up to t(k) <= a(k) x - b(k), so they imply row k. And
// any x that meets the rows meets these too, with each t(k) equal to its slack.
// The LP is therefore the same, with about a tenth of the terms.
//
// By the same sum, if the solver's rows have the multipliers m(k), then row k has
// the multiplier m(k) - m(k+1). That is the price of t(k) >= 0, so it is not negative.

import (
	"github.com/csm-toolkit/csm/internal/solver/highs"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// manySeeds is the number of seed rows from which they are given as differences.
// Below it the first solve takes a fraction of a second either way.
const manySeeds = 1000

// differencesPay reports whether so many seeds, of which some are the chain's, are better given
// as differences. The others are easy for the solver, once the pairs that they rule out are gone.
func differencesPay(seeds, fromChain int) bool {
	return seeds >= manySeeds && 2*fromChain >= seeds
}

// A series names the rows that are given as differences from each other.
type series struct {
	kind  separation.Kind
	class market.Class
}

// A seriesEnd is the latest row of a series.
type seriesEnd struct {
	row    columnRow
	index  int   // among the rows that the model kept
	column int32 // its spare column
}

// differences holds the series of one model.
type differences struct {
	ends       map[series]seriesEnd
	successors []succession
	nextColumn int32 // the first spare column that is still free
}

// A succession says that one of the model's rows is given as its difference from another.
type succession struct {
	earlier, later int
}

// useDifferences lets addToSeries use the columns from the given one on, one for each row.
func (m *model) useDifferences(firstSpare int) error {
	m.differences = &differences{ends: map[series]seriesEnd{}, nextColumn: int32(firstSpare)}
	p, isHiGHS := m.programme.(*highs.Programme)
	if !isHiGHS {
		return nil
	}

	// The seeds are nearly all tight at every feasible point. From no basis the dual simplex
	// method wanders among them, for several times as long as an interior-point solve.
	// The primal one hardly moves at all, so later rounds must not come to need it.
	p.StartInside()
	return p.KeepCosts()
}

// addToSeries is add for a row that goes to the solver as its difference from the
// last of its series. The slack of no row in the series may ever exceed mostSlack.
func (m *model) addToSeries(row columnRow, s series, mostSlack float64) bool {
	if !m.admit(row) {
		return false
	}
	d := m.differences
	end := seriesEnd{row: row.clone(), index: len(m.known) - 1, column: d.nextColumn}
	d.nextColumn++

	// A column lies in [0,1], so t is that times a scale. The scale keeps the
	// column below 1, as a price on that bound would belong to no row.
	scale := mostSlack + 1
	m.builder.addRow(end.row, 1)
	m.builder.addColumn(end.column, -scale)
	bound := end.row.bound
	previous, continues := d.ends[s]
	if continues {
		m.builder.addRow(previous.row, -1)
		m.builder.addColumn(previous.column, scale)
		bound -= previous.row.bound
		d.successors = append(d.successors, succession{earlier: previous.index, later: end.index})
	}
	m.waiting.add(m.builder.finish(bound))
	d.ends[s] = end
	return true
}

// undo turns the multipliers of the solver's rows into those of the rows as they were offered.
func (d *differences) undo(multipliers []float64) {
	// The successions are in the order of the rows, so the later one is still the solver's.
	for _, s := range d.successors {
		multipliers[s.earlier] = max(0, multipliers[s.earlier]-multipliers[s.later])
	}
}
