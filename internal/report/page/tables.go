package page

import (
	"strings"

	"github.com/csm-toolkit/csm/internal/report/table"
)

const (
	// maxRows and maxBytes bound each table, so that a browser reads the page in a second or two.
	maxRows  = 10_000
	maxBytes = 2 << 20

	// A table beyond either of these starts folded. A browser then need not lay it out, nor a reader scroll past it.
	maxOpenRows  = 60
	maxOpenBytes = 16 << 10

	// A cell with more spaces than this is seldom a name, and mostly a sentence.
	maxSpacesInName = 6
)

// A Table is as much of a table as a page holds.
type Table struct {
	table.Excerpt
}

// NewTable reads the rows of t.
func NewTable(t table.Table) Table {
	return Table{t.Excerpt(maxRows, maxBytes)}
}

// Open reports whether the table starts unfolded.
func (t Table) Open() bool {
	return len(t.Rows) <= maxOpenRows && t.Bytes <= maxOpenBytes
}

// IsProse reports whether a cell needs a wide column. A phone would otherwise give it one word a line.
func (Table) IsProse(cell string) bool {
	return strings.Count(cell, " ") > maxSpacesInName
}
