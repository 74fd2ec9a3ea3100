package importer

// The tests here ask what a cell holds, or what a part of a table mostly holds.

import (
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

const digits = "0123456789"

func isDigits(text string) bool { return text != "" && strings.Trim(text, digits) == "" }

func hasDigit(text string) bool { return strings.ContainsAny(text, digits) }

// isBlank reports whether a cell is empty, or holds a word that people and programs put for nothing.
func isBlank(c sheet.Cell) bool {
	if c.Text == "" {
		return true
	}
	// Most cells are longer than any of the words, and need not be put in lower case.
	if len(c.Text) > len("none") {
		return false
	}
	blanks := []string{"-", "--", "–", "—", "n/a", "na", "nan", "none", "null"}
	return slices.Contains(blanks, strings.ToLower(c.Text))
}

func firstFilled(row sheet.Row) sheet.Cell {
	return row[slices.IndexFunc(row, func(c sheet.Cell) bool { return c.Text != "" })]
}

func hasSeveralCells(row sheet.Row) bool { return len(row) > 1 }

// sampleRows is how many rows show what a column holds. That is enough to
// outvote a few odd cells, and keeps a guess as cheap on a long table as on a short one.
const sampleRows = 50

func sample(rows []sheet.Row) []sheet.Row { return rows[:min(len(rows), sampleRows)] }

// fraction returns the part of the filled cells, from a column on, that pass a
// test, or 0 if none is filled. It looks at the first rows only.
func fraction(rows []sheet.Row, from int, test func(sheet.Cell) bool) float64 {
	var parts []sheet.Row
	for _, row := range sample(rows) {
		parts = append(parts, cellsFrom(row, from))
	}
	return shareOfCells(parts, test)
}

// shareOfCells is like fraction, for all the cells of all the rows.
func shareOfCells(rows []sheet.Row, test func(sheet.Cell) bool) float64 {
	var passed, filled int
	for _, row := range rows {
		for _, c := range row {
			if isBlank(c) {
				continue
			}
			filled++
			if test(c) {
				passed++
			}
		}
	}
	return float64(passed) / float64(max(filled, 1))
}

// columnFraction is like fraction, for a single column.
func columnFraction(rows []sheet.Row, column int, test func(sheet.Cell) bool) float64 {
	var cells []sheet.Row
	for _, row := range sample(rows) {
		cells = append(cells, sheet.Row{row.At(column)})
	}
	return fraction(cells, 0, test)
}

// cellsFrom returns the cells of a row from a column on, which are none if the row ends before it.
func cellsFrom(row sheet.Row, column int) []sheet.Cell { return row[min(column, len(row)):] }
