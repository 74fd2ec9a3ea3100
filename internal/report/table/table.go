// Package table writes tables as text, CSV, TSV, Markdown, LaTeX or a workbook.
// Whatever a cell's text holds, it stays text in each of them.
package table

import (
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A Table has a header and rows that are produced as they are written.
type Table struct {
	Name   string // one word: the sheet's name, and how a user asks for this table
	Title  string
	Header []string
	// Rows yields cells of type string, bool, int, float64 or Number; nil is an empty cell.
	Rows iter.Seq[[]any]
	Wrap int // the width beyond which text breaks a cell between words; 0 for the default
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
	if format == Workbook {
		return writeWorkbook(w, tables)
	}
	write := map[Format]func(io.Writer, Table) error{Text: writeText, CSV: delimited(','), TSV: delimited('\t'), Markdown: writeMarkdown, LaTeX: writeLaTeX}[format]
	for k, t := range tables {
		if k > 0 {
			fmt.Fprintln(w)
		}
		if err := write(w, t); err != nil {
			return err
		}
	}
	return nil
}

// Prose returns lines that go with tables in the given format, escaped for it.
func Prose(format Format, lines []string) string {
	var text strings.Builder
	for _, line := range lines {
		switch format {
		case Markdown:
			fmt.Fprintf(&text, "- %s\n", escapeMarkdown(line))
		case LaTeX:
			fmt.Fprintf(&text, "%% %s\n", Visible(line))
		default:
			fmt.Fprintln(&text, Visible(line))
		}
	}
	return text.String()
}

// cells returns a row as text, passing the user's text through escape.
func cells(row []any, escape func(string) string) []string {
	texts := make([]string, len(row))
	for k, cell := range row {
		switch v := cell.(type) {
		case nil:
		case string:
			texts[k] = escape(v)
		case int:
			texts[k] = strconv.Itoa(v)
		case bool:
			texts[k] = map[bool]string{true: "yes", false: "no"}[v]
		case float64:
			texts[k] = strconv.FormatFloat(v, 'g', 10, 64)
		default:
			texts[k] = fmt.Sprint(v)
		}
	}
	return texts
}

func (t Table) header(escape func(string) string) []string {
	texts := make([]string, len(t.Header))
	for k, name := range t.Header {
		texts[k] = escape(name)
	}
	return texts
}

// previewRows is how many rows are held back to choose the columns' alignment and width.
const previewRows = 2000

// stream calls start with the first rows, and whether they are all, and then more with each later row.
func (t Table) stream(start func(rows [][]any, complete bool) error, more func(row []any) error) error {
	var preview [][]any
	started := false
	for row := range t.Rows {
		if !started && len(preview) < previewRows {
			preview = append(preview, row)
			continue
		}
		if !started {
			if err := start(preview, false); err != nil {
				return err
			}
		}
		started = true
		if err := more(row); err != nil {
			return err
		}
	}
	if started {
		return nil
	}
	return start(preview, true)
}

// numeric reports whether a column holds numbers, and so is aligned to the right.
func numeric(rows [][]any, column int) bool {
	for _, row := range rows {
		switch row[column].(type) {
		case int, float64, Number:
			return true
		}
	}
	return false
}

// Visible writes control characters as escapes, so that a name cannot break a line or steer a terminal.
func Visible(text string) string {
	hidden := func(c rune) bool {
		return unicode.IsControl(c) || unicode.In(c, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
	}
	if !strings.ContainsFunc(text, hidden) {
		return text
	}
	var visible strings.Builder
	for _, c := range text {
		if hidden(c) {
			visible.WriteString(strings.Trim(strconv.QuoteRuneToASCII(c), "'"))
		} else {
			visible.WriteRune(c)
		}
	}
	return visible.String()
}
