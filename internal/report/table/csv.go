package table

import (
	"encoding/csv"
	"io"
	"strings"
)

func delimited(delimiter rune) func(io.Writer, Table) error {
	return func(w io.Writer, t Table) error {
		out := csv.NewWriter(w)
		out.Comma = delimiter
		return writeRecords(out, t)
	}
}

func writeRecords(out *csv.Writer, t Table) error {
	if err := out.Write(t.header(guard)); err != nil {
		return err
	}
	for row := range t.Rows {
		if err := out.Write(cells(row, guard)); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// guard puts an apostrophe before text that a spreadsheet would run as a formula.
func guard(text string) string {
	if needsGuard(text) {
		return "'" + text
	}
	return text
}

// needsGuard looks past apostrophes, so that the guard can always be taken off again.
func needsGuard(text string) bool {
	return strings.IndexAny(strings.TrimLeft(text, "' "), "=+-@\t\r\n") == 0
}

// Unguard returns the text of a cell that was written as CSV.
func Unguard(cell string) string {
	if needsGuard(cell) {
		return strings.TrimPrefix(cell, "'")
	}
	return cell
}
