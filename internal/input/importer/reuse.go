package importer

// This file lends the importer's way with names, numbers and titles to the readers of other tables.

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/text/suggest"
)

// Names finds names as people and spreadsheets spell them.
type Names struct {
	known *names
	twins map[string]string // by its tidy form, each name that has another
}

// NewNames returns the names in a list, which may repeat them. Messages call one of them a kind.
func NewNames(kind string, list []string) *Names {
	n := &Names{known: newNames(kind), twins: map[string]string{}}
	for _, name := range list {
		n.known.define(name)
		if tidy := sheet.Tidy(name); tidy != name {
			n.twins[tidy] = name
		}
	}
	// That the list has similar names is no news about the table.
	n.known.remarks = nil
	return n
}

// Find returns the one name that the text of a cell can mean.
func (n *Names) Find(text string) (string, error) {
	kind := n.known.kind
	id, exact := n.known.find(text)
	if id < 0 {
		return "", fmt.Errorf("unknown %s %q%s", kind, text, suggest.Hint(text, slices.Values(n.known.list)))
	}
	name := n.known.list[id]
	if twin, found := n.twins[name]; found {
		return "", fmt.Errorf("a table cannot tell the %s %+q from %+q; use JSON", kind, name, twin)
	}
	if !exact {
		n.known.remark(fmt.Sprintf("read %q as the %s %q", text, kind, name))
	}
	return name, nil
}

// Define returns the name in a cell, its index in the order of definition, and whether it is new.
func (n *Names) Define(text string) (name string, index int, isNew bool) {
	name = canonical(text)
	index, isNew = n.known.define(name)
	return name, index, isNew
}

// WarnOfSpellings tells of the names that were found by another spelling, or defined beside a similar one.
func (n *Names) WarnOfSpellings(warn func(string)) { n.known.warnOfSpellings(warn) }

// Numbers reads the numbers of one table.
type Numbers struct {
	reader *numberReader
}

// NewNumbers takes the decimal mark from the cells of s.
func NewNumbers(ctx context.Context, s *sheet.Sheet) Numbers {
	return Numbers{reader: newImporter(ctx, Tables{}, Options{}).newNumberReader(s)}
}

// Read reads a number as a weight is read, except that a single mark before
// three digits never groups thousands. It is the table's decimal mark, or an
// error, as the commands that read such tables have no --decimal to overrule a guess.
func (n Numbers) Read(text string) (float64, error) {
	numeral := bare(strings.TrimSuffix(text, "%"))
	first := strings.IndexAny(numeral, ".,")
	isDoubtful := n.reader.grouped.MatchString(numeral) && first == strings.LastIndexAny(numeral, ".,")
	if isDoubtful && numeral[first] != n.reader.mark {
		return 0, fmt.Errorf("in %q the mark could be decimal or could group thousands; write %s or %s0",
			text, numeral[:first]+numeral[first+1:], numeral)
	}
	return n.reader.number(text)
}

// IsBlank reports whether a cell is empty, or holds a word for nothing, such as "n/a".
func IsBlank(c sheet.Cell) bool { return isBlank(c) }

// SkipToHeader returns the index of the first row near the top that passes a
// test, or -1. It warns of the titles above that row.
func SkipToHeader(ctx context.Context, s *sheet.Sheet, isHeader func(sheet.Row) bool, warn func(string)) int {
	header := findHeader(s, isHeader)
	newImporter(ctx, Tables{}, Options{Warn: warn}).skipTitles(s, s.Rows[:max(header, 0)])
	return header
}
