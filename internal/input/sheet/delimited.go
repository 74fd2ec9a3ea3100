package sheet

import (
	"context"
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/report/table"
)

func (s *Sheet) readDelimited(ctx context.Context, text string, delimiter rune) error {
	// Excel may name the delimiter on a first line, which is blanked to keep the rows' numbers.
	if named := regexp.MustCompile(`^"?(?i:sep)=(.)"?[,;\t]*\n`).FindStringSubmatch(text); named != nil {
		text, delimiter = text[len(named[0])-1:], []rune(named[1])[0]
	}
	if delimiter == 0 {
		delimiter = detectDelimiter(text)
	}
	s.Semicolons = delimiter == ';'
	s.Form = map[rune]string{',': "CSV", ';': "CSV with semicolons", '\t': "TSV"}[delimiter]
	if s.Form == "" {
		s.Form = "text with " + string(delimiter) + " between cells"
	}
	text = closeUp(text, delimiter)
	reader := newReader(text, delimiter)
	// A spreadsheet counts a record as one row, even if a cell has line breaks.
	for hidden := 0; ctx.Err() == nil; {
		record, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		line, _ := reader.FieldPos(0)
		for k, cell := range record {
			record[k] = table.Unguard(cell)
		}
		if err := s.addTexts(line-hidden, record); err != nil {
			return err
		}
		breaks := strings.Count(strings.Join(record, ""), "\n")
		if hidden += breaks; breaks > 0 && !wellQuoted(text[:reader.InputOffset()], breaks, delimiter) {
			return &format.Error{File: s.Name, Line: line, Column: 1, Err: errors.New("a quotation mark opens here and is not closed where its cell ends")}
		}
	}
	return ctx.Err()
}

// newReader accepts stray quotation marks and spaces, as hand-typed files have them.
func newReader(text string, delimiter rune) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = delimiter, -1, true, delimiter != '\t' && delimiter != ' '
	return reader
}

// closeUp removes the spaces after a quoted cell, which encoding/csv would take to mean that the cell goes on.
func closeUp(text string, delimiter rune) string {
	if !strings.Contains(text, `" `) && !strings.Contains(text, "\"\u00a0") {
		return text
	}
	end := `[\n` + regexp.QuoteMeta(string(delimiter)) + `]`
	quoted := regexp.MustCompile(`("(?:[^"]|"")*")(?:[ \x{a0}]+(` + end + `))?`)
	return quoted.ReplaceAllString(text, "$1$2")
}

// wellQuoted reports whether a record that spans lines, and ends where text
// does, is strict CSV. If not, an unclosed quotation mark has swallowed rows.
func wellQuoted(text string, breaks int, delimiter rune) bool {
	start := len(text) - 1
	for ; breaks >= 0 && start >= 0; breaks-- {
		start = strings.LastIndexByte(text[:start], '\n')
	}
	reader := newReader(text[start+1:], delimiter)
	reader.LazyQuotes = false
	_, err := reader.ReadAll()
	return err == nil
}

// detectDelimiter takes the one that splits the most of the first rows. In a
// draw the comma loses, as it may be decimal or part of a name, unless it looks like neither.
func detectDelimiter(text string) (best rune) {
	const sampleRows = 200
	text = text[:min(len(text), 1<<20)]
	best, most := ',', 0
	for _, delimiter := range []rune{'\t', ';', ',', '|'} {
		reader, split := newReader(closeUp(text, delimiter), delimiter), 0
		for range sampleRows {
			record, err := reader.Read()
			if err != nil {
				break
			}
			// A tab beside a comma or a semicolon only pads a cell.
			if len(record) > 1 && (delimiter != '\t' || !slices.ContainsFunc(record, padded)) {
				split++
			}
		}
		if split > most || split == most && delimiter == ',' && joinsWords(text) {
			best, most = delimiter, split
		}
	}
	return best
}

// joinsWords reports whether the first mark of a text is a comma that a letter touches on the right.
func joinsWords(text string) bool {
	return regexp.MustCompile(`^[^;\t,"]*,\pL`).MatchString(text)
}

func padded(cell string) bool {
	return strings.Trim(cell, ",;") != cell
}
