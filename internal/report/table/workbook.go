package table

// A workbook is a zip archive of XML files (ECMA-376): one for each sheet, and a
// few that list the sheets. It is written here and not by excelize, which holds
// the archive in memory until the end, and replaces the characters that XML
// lacks. The sheets go out as their rows come, and the lists follow them.

import (
	"archive/zip"
	"compress/flate"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf16"
)

// The most that Excel takes. A text is measured in units of UTF-16.
const (
	sheetRows       = 1 << 20
	sheetColumns    = 1 << 14
	sheetNameLength = 31

	// CellLength is the most that one cell holds. A text of as many bytes always fits.
	CellLength = 1<<15 - 1
)

// A workbookWriter writes the files of a workbook, one after another.
type workbookWriter struct {
	archive      *zip.Writer
	rowsPerSheet int      // the header included
	sheets       []string // the names of those begun so far
}

func writeWorkbook(w io.Writer, tables []Table, rowsPerSheet int) error {
	book := &workbookWriter{archive: zip.NewWriter(w), rowsPerSheet: rowsPerSheet}
	// The XML repeats itself so much that harder work would save little.
	book.archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) {
		return flate.NewWriter(w, flate.BestSpeed)
	})
	for _, t := range tables {
		if t.AsSheet != nil {
			t = *t.AsSheet
		}
		for _, part := range splitForSheets(t) {
			if err := book.writeTable(part); err != nil {
				return err
			}
		}
	}
	if err := book.writeLists(); err != nil {
		return err
	}
	return book.archive.Close()
}

// splitForSheets cuts a table that is wider than a sheet into several, which all begin with its first column.
func splitForSheets(t Table) []Table {
	if len(t.Header) <= sheetColumns {
		return []Table{t}
	}
	rows := slices.Collect(t.Rows) // a table that streams gives them only once
	var parts []Table
	for from := 1; from < len(t.Header); from += sheetColumns - 1 {
		to := min(from+sheetColumns-1, len(t.Header))
		var cut [][]any
		for _, row := range rows {
			cut = append(cut, slices.Concat(row[:1], row[from:to]))
		}
		parts = append(parts, New(t.Name, t.Title, slices.Concat(t.Header[:1], t.Header[from:to]), cut))
	}
	return parts
}

// beginSheet opens the file of the next sheet. The name must be fit for one, and new.
func (b *workbookWriter) beginSheet(name string) (io.Writer, error) {
	b.sheets = append(b.sheets, name)
	return b.archive.Create(fmt.Sprintf("xl/worksheets/sheet%d.xml", len(b.sheets)))
}

// freeName returns a name like the wanted one that Excel takes, and that no sheet has yet.
func (b *workbookWriter) freeName(wanted string) string {
	fit := strings.Map(func(c rune) rune {
		if isHidden(c) || strings.ContainsRune(`:\/?*[]'`, c) {
			return '_'
		}
		return c
	}, wanted)
	// Excel keeps the name History for itself.
	isTaken := func(name string) bool {
		same := func(other string) bool { return strings.EqualFold(name, other) }
		return name == "" || same("History") || slices.ContainsFunc(b.sheets, same)
	}
	name := withSuffix(fit, "")
	for number := 2; isTaken(name); number++ {
		name = withSuffix(fit, fmt.Sprintf("_%d", number))
	}
	return name
}

// ContinuedSheet returns the name of a later sheet of a table that is too long for one. Those count from 2.
func ContinuedSheet(first string, number int) string {
	return withSuffix(first, fmt.Sprintf(" continued %d", number))
}

// withSuffix shortens a sheet's name as far as is needed to end it with a suffix in ASCII.
func withSuffix(name, suffix string) string {
	return name[:prefixWithin(name, sheetNameLength-len(suffix))] + suffix
}

// prefixWithin returns the length in bytes of the longest start of text that has at most limit units of UTF-16.
func prefixWithin(text string, limit int) int {
	units := 0
	for offset, c := range text {
		units += utf16.RuneLen(c)
		if units > limit {
			return offset
		}
	}
	return len(text)
}
