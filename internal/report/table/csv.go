package table

// A spreadsheet that opens a CSV file runs a cell such as =1+1 as a formula,
// quoted or not. So text that begins like a formula is guarded by an apostrophe.
// To make that reversible, text that only looks guarded is guarded too:
//
//	text     written as
//	=1+1     '=1+1
//	'=1+1    ''=1+1
//	'plain   'plain

import (
	"encoding/csv"
	"io"
	"strings"
)

// formulaStarts are the characters that begin a formula, and the white space that may hide one.
const formulaStarts = "=+-@\t\r\n"

func writeDelimited(w io.Writer, t Table, delimiter rune) error {
	out := csv.NewWriter(w)
	out.Comma = delimiter
	if err := out.Write(t.formatHeader(guard)); err != nil {
		return err
	}
	for row := range t.Rows {
		if err := out.Write(formatRow(row, guard)); err != nil {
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

// needsGuard looks past apostrophes, so that it says the same of a text before and after guarding.
func needsGuard(text string) bool {
	rest := strings.TrimLeft(text, "' ")
	return strings.IndexAny(rest, formulaStarts) == 0
}

// Unguard returns the text of a cell that was written as CSV.
func Unguard(cell string) string {
	if needsGuard(cell) {
		return strings.TrimPrefix(cell, "'")
	}
	return cell
}
