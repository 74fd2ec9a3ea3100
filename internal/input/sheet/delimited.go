package sheet

// Delimited text is read by encoding/csv, set to accept what people type by
// hand: stray quotation marks, and spaces around cells. The price is that a
// quotation mark left open swallows the rows after it without an error. So a
// record that spans lines is read a second time, strictly.

import (
	"context"
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"strings"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/report/table"
)

// readDelimited reads CSV and its kin. A delimiter that the file declares wins
// over the one given, and if there is neither it is detected.
func (s *Sheet) readDelimited(ctx context.Context, text string, delimiter rune) error {
	text, declared := cutDeclaration(text)
	if declared != 0 {
		delimiter = declared
	}
	if delimiter == 0 {
		delimiter = detectDelimiter(text)
	}
	s.Semicolons = delimiter == ';'
	s.Form = formName(delimiter)
	return s.readRecords(ctx, trimAfterQuotes(text, delimiter), delimiter)
}

// formName returns what to call text with that delimiter.
func formName(delimiter rune) string {
	switch delimiter {
	case ',':
		return "CSV"
	case ';':
		return "CSV with semicolons"
	case '\t':
		return "TSV"
	}
	return "text with " + string(delimiter) + " between cells"
}

// readRecords adds a row for each record of text.
func (s *Sheet) readRecords(ctx context.Context, text string, delimiter rune) error {
	reader := newLenientReader(text, delimiter)
	// A spreadsheet counts a record as one row, even if a cell has line breaks.
	// So the number of a row is that of its line, less the breaks in the cells above.
	breaksAbove := 0
	for ctx.Err() == nil {
		record, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		line, _ := reader.FieldPos(0)
		breaks := 0
		for k, cell := range record {
			record[k] = table.Unguard(cell)
			breaks += strings.Count(cell, "\n")
		}
		if err := s.addTexts(line-breaksAbove, record); err != nil {
			return err
		}
		if breaks > 0 && !wellQuoted(text[:reader.InputOffset()], breaks, delimiter) {
			err := errors.New("a quotation mark opens here and is not closed where its cell ends")
			return &format.Error{File: s.Name, Line: line, Column: 1, Err: err}
		}
		breaksAbove += breaks
	}
	return ctx.Err()
}

// newLenientReader accepts rows of any length, and stray quotation marks and spaces.
func newLenientReader(text string, delimiter rune) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = delimiter
	reader.FieldsPerRecord = -1
	reader.LazyQuotes = true
	// Where the delimiter is itself white space, trimming would swallow blank cells.
	reader.TrimLeadingSpace = delimiter != '\t' && delimiter != ' '
	return reader
}

// trimAfterQuotes removes the spaces after a quoted cell, which encoding/csv
// would take to mean that the cell goes on. So `"a" ,b` becomes `"a",b`.
func trimAfterQuotes(text string, delimiter rune) string {
	const noBreakSpace = "\u00a0"
	if !strings.Contains(text, `" `) && !strings.Contains(text, `"`+noBreakSpace) {
		return text
	}
	quoted := `"(?:[^"]|"")*"`
	spaces := `[ ` + noBreakSpace + `]+`
	cellEnd := `[\n` + regexp.QuoteMeta(string(delimiter)) + `]`
	// Quoted text without spaces after it matches too, so that its closing mark is never taken for an opening one.
	pattern := regexp.MustCompile(`(` + quoted + `)(?:` + spaces + `(` + cellEnd + `))?`)
	return pattern.ReplaceAllString(text, "$1$2")
}

// wellQuoted reports whether the record that ends text, and has that many line
// breaks in its cells, is strict CSV. If not, an unclosed quotation mark has swallowed rows.
func wellQuoted(text string, breaks int, delimiter rune) bool {
	reader := newLenientReader(lastLines(text, breaks+1), delimiter)
	reader.LazyQuotes = false
	_, err := reader.ReadAll()
	return err == nil
}

// lastLines returns the last n lines of a text that ends with a line break, or all of it if it has fewer.
func lastLines(text string, n int) string {
	lineBreak := len(text) - 1
	for range n {
		lineBreak = strings.LastIndexByte(text[:lineBreak], '\n')
		if lineBreak < 0 {
			break
		}
	}
	return text[lineBreak+1:]
}
