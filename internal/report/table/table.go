// Package table writes tables as text, CSV, TSV, Markdown, LaTeX or a workbook.
// Whatever a cell's text holds, it stays text in each of them.
//
// Rows are written as they are produced, so a long table need not be held in
// memory. Only the first rows are held back, to choose how the columns look.
package table

import (
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
)

// A Table has a header and rows that are produced as they are written.
type Table struct {
	Name   string // one word: the sheet's name, and how a user asks for this table
	Title  string
	Header []string
	// Rows yields cells of type string, bool, int, float64 or Number; nil is an empty cell.
	Rows iter.Seq[[]any]
	Wrap int // the width beyond which text breaks a cell between words; 0 for the default
	// AsSheet, if set, takes the place of this table in a workbook.
	AsSheet *Table
}

// A Number is a numeral that is already written out, such as an exact decimal or "1/3".
type Number string

// New returns a table of the given rows.
func New(name, title string, header []string, rows [][]any) Table {
	return Table{Name: name, Title: title, Header: header, Rows: slices.Values(rows)}
}

// A Format is a way to write tables.
type Format string

// The formats.
const (
	Text     Format = "text"
	CSV      Format = "csv"
	TSV      Format = "tsv"
	Markdown Format = "markdown"
	LaTeX    Format = "latex"
	Workbook Format = "xlsx"
)

// Write writes the tables, apart by empty lines or on sheets of their own.
func Write(w io.Writer, format Format, tables ...Table) error {
	switch format {
	case Workbook:
		return writeWorkbook(w, tables, sheetRows)
	case LaTeX:
		return writeLaTeX(w, tables)
	default:
		return writeApart(w, tables, func(t Table) error { return writeOne(w, format, t) })
	}
}

// writeApart calls write for each table, and puts an empty line between them.
func writeApart(w io.Writer, tables []Table, write func(Table) error) error {
	for k, t := range tables {
		if k > 0 {
			if _, err := fmt.Fprintln(w); err != nil {
				return err
			}
		}
		if err := write(t); err != nil {
			return err
		}
	}
	return nil
}

func writeOne(w io.Writer, format Format, t Table) error {
	switch format {
	case Text:
		return writeText(w, t)
	case CSV:
		return writeDelimited(w, t, ',')
	case TSV:
		return writeDelimited(w, t, '\t')
	case Markdown:
		return writeMarkdown(w, t)
	default:
		return fmt.Errorf("there is no table format %q", format)
	}
}

// Prose returns lines that go with tables in the given format, escaped for it.
func Prose(format Format, lines []string) string {
	var text strings.Builder
	for _, line := range lines {
		switch format {
		case Markdown:
			fmt.Fprintf(&text, "- %s\n", escapeMarkdown(line))
		case LaTeX:
			text.WriteString(latexComment(line))
		default:
			fmt.Fprintln(&text, Visible(line))
		}
	}
	return text.String()
}
