package lp

// A row reaches the solver in terms of columns. Each x is replaced by its
// difference of two y, the terms of each column are added up, and the constants
// move to the right. In the example of space.go,
//
//	x(ana,north) + x(bo,south) >= 1       becomes   -2y >= -1
//	-x(ana,north) - x(ana,south) >= -1    becomes     0 >= 0.
//
// The sums are kept in a dense array beside a list of the columns touched, so a
// row of t terms takes O(t log t) time however many columns there are.

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/csm-toolkit/csm/separation"
)

// negligible is the size up to which a coefficient is taken for what rounding
// left of terms that cancel. Such remains are near 1e-16, while a real
// coefficient is at least about 1 over the length of a list times a capacity.
const negligible = 1e-12

// A columnRow says that the sum of coefs[k] * y[columns[k]] is at least bound.
// Its columns rise, so that equal rows are written alike.
type columnRow struct {
	columns []int32
	coefs   []float64
	bound   float64
}

// clone returns a copy that shares nothing with the row.
func (r columnRow) clone() columnRow {
	return columnRow{columns: slices.Clone(r.columns), coefs: slices.Clone(r.coefs), bound: r.bound}
}

// alwaysHolds reports whether every y in [0,1] meets the row.
func (r columnRow) alwaysHolds() bool {
	least := 0.0
	for _, coef := range r.coefs {
		least += min(coef, 0)
	}
	return least >= r.bound
}

// appendKey appends bytes that only equal rows share.
func (r columnRow) appendKey(key []byte) []byte {
	key = binary.LittleEndian.AppendUint64(key, math.Float64bits(r.bound))
	for k, column := range r.columns {
		key = binary.LittleEndian.AppendUint32(key, uint32(column))
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(r.coefs[k]))
	}
	return key
}

// A rowBuilder writes rows in terms of columns, one row at a time.
type rowBuilder struct {
	space   space
	sums    []float64 // the coefficients so far, by index in the extended y
	touched []int32   // the columns whose sum may not be 0, perhaps with repeats
	last    columnRow // the last row finished, whose slices the next reuses
}

func newRowBuilder(s space) *rowBuilder {
	return &rowBuilder{space: s, sums: make([]float64, s.extendedLen())}
}

// addColumn adds coef times a column, or one of the two constants, to the row.
func (b *rowBuilder) addColumn(column int32, coef float64) {
	if b.sums[column] == 0 && int(column) < b.space.columns {
		b.touched = append(b.touched, column)
	}
	b.sums[column] += coef
}

// addTerms adds terms in x to the row.
func (b *rowBuilder) addTerms(terms []separation.Term) {
	for _, term := range terms {
		k := b.space.links[term.Pair]
		b.addColumn(k.plus, term.Coef)
		b.addColumn(k.minus, -term.Coef)
	}
}

// addRow adds a multiple of another row's terms to the row.
func (b *rowBuilder) addRow(row columnRow, factor float64) {
	for k, column := range row.columns {
		b.addColumn(column, factor*row.coefs[k])
	}
}

// finish returns the row which says that the terms so far add up to at least
// bound, and starts an empty one. The result is valid until the next call.
func (b *rowBuilder) finish(bound float64) columnRow {
	row := columnRow{
		columns: b.last.columns[:0],
		coefs:   b.last.coefs[:0],
		bound:   bound - b.sums[b.space.one()],
	}
	b.sums[b.space.zero()] = 0
	b.sums[b.space.one()] = 0

	// A column is listed again if its sum passed through 0. Clearing each sum
	// as it is read makes the repeats negligible.
	slices.Sort(b.touched)
	for _, column := range b.touched {
		coef := b.sums[column]
		b.sums[column] = 0
		if math.Abs(coef) > negligible {
			row.columns = append(row.columns, column)
			row.coefs = append(row.coefs, coef)
		}
	}
	b.touched = b.touched[:0]
	b.last = row
	return row
}
