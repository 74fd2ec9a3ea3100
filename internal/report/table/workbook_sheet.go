package table

// No table is too large for a workbook. One with more rows than a sheet goes on
// in further sheets, each with the header. A text that is longer than a cell
// goes on in the cells below it, in rows that are otherwise empty.

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
)

// The attributes that give a cell one of the styles in stylesXML.
const (
	plainStyle = ""
	boldStyle  = ` s="1"`
)

// A sheetWriter puts one table on as many sheets as it needs.
type sheetWriter struct {
	book    *workbookWriter
	name    string // of the first sheet
	header  []any
	letters []string // the name of each column: A, B, ...
	opening string   // the XML before the rows

	sheets int       // begun so far
	file   io.Writer // of the last of them
	rows   int       // in that sheet, the header included
	buffer []byte    // reused for each row
}

func (b *workbookWriter) writeTable(t Table) error {
	s := &sheetWriter{book: b, name: b.freeName(t.Name)}
	for column, name := range t.Header {
		s.header = append(s.header, name)
		s.letters = append(s.letters, columnLetters(column))
	}
	start := func(preview [][]any) error {
		s.opening = openingXML(t, preview)
		return s.beginSheet()
	}
	if err := t.streamAll(start, s.writeRow); err != nil {
		return err
	}
	return s.endSheet()
}

// columnLetters names the column with an index from 0: A to Z, then AA, AB and so on.
func columnLetters(column int) string {
	const alphabet = 26
	last := string(rune('A' + column%alphabet))
	if column < alphabet {
		return last
	}
	return columnLetters(column/alphabet-1) + last
}

// openingXML keeps the header in view, and fits the columns to the preview.
func openingXML(t Table, preview [][]any) string {
	var text strings.Builder
	text.WriteString(xmlDeclaration + `<worksheet xmlns="` + mainSchema + `">`)
	text.WriteString(`<sheetViews><sheetView workbookViewId="0">`)
	text.WriteString(`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>`)
	text.WriteString(`</sheetView></sheetViews><cols>`)
	const spare = 3 // a sheet measures in digits, and many letters are wider
	for column, name := range t.Header {
		widest := width(name)
		for _, row := range preview {
			widest = max(widest, width(formatCell(row[column], Visible)))
		}
		fitted := min(widest, widestColumn) + spare
		fmt.Fprintf(&text, `<col min="%d" max="%d" width="%d" customWidth="1"/>`, column+1, column+1, fitted)
	}
	text.WriteString(`</cols><sheetData>`)
	return text.String()
}

func (s *sheetWriter) beginSheet() error {
	s.sheets++
	name := s.name
	if s.sheets > 1 {
		name = s.book.freeName(ContinuedSheet(s.name, s.sheets))
	}
	file, err := s.book.beginSheet(name)
	if err != nil {
		return err
	}
	s.file = file
	s.rows = 0
	if _, err := io.WriteString(file, s.opening); err != nil {
		return err
	}
	return s.writeCells(s.header, boldStyle)
}

func (s *sheetWriter) endSheet() error {
	_, err := io.WriteString(s.file, `</sheetData></worksheet>`)
	return err
}

func (s *sheetWriter) writeRow(row []any) error {
	cells := make([]any, len(row))
	for column, cell := range row {
		cells[column] = sheetValue(cell)
	}
	for cells != nil {
		if err := s.makeRoom(); err != nil {
			return err
		}
		rest := cutLongTexts(cells)
		if err := s.writeCells(cells, plainStyle); err != nil {
			return err
		}
		cells = rest
	}
	return nil
}

// makeRoom goes on to another sheet if this one is full.
func (s *sheetWriter) makeRoom() error {
	if s.rows < s.book.rowsPerSheet {
		return nil
	}
	if err := s.endSheet(); err != nil {
		return err
	}
	return s.beginSheet()
}

// cutLongTexts shortens each text to what a cell holds, if it can between the
// items of a list. It returns a row of what it cut off, or nil if that is nothing.
func cutLongTexts(cells []any) (rest []any) {
	for column, cell := range cells {
		text, _ := cell.(string)
		// No text has more units of UTF-16 than bytes.
		if len(text) <= CellLength {
			continue
		}
		end := prefixWithin(text, CellLength)
		if end == len(text) {
			continue
		}
		if comma := strings.LastIndex(text[:end], ", "); comma >= 0 {
			end = comma + len(", ")
		}
		if rest == nil {
			rest = make([]any, len(cells))
		}
		cells[column] = text[:end]
		rest[column] = text[end:]
	}
	return rest
}

// writeCells writes the next row of the sheet, from values that sheetValue gave.
func (s *sheetWriter) writeCells(cells []any, style string) error {
	s.rows++
	number := strconv.Itoa(s.rows)
	xml := appendAll(s.buffer[:0], `<row r="`, number, `">`)
	for column, cell := range cells {
		if cell == nil {
			continue
		}
		xml = appendAll(xml, `<c r="`, s.letters[column], number, `"`, style)
		xml = appendValue(xml, cell)
		xml = append(xml, `</c>`...)
	}
	xml = append(xml, `</row>`...)
	s.buffer = xml
	_, err := s.file.Write(xml)
	return err
}

func appendAll(xml []byte, texts ...string) []byte {
	for _, text := range texts {
		xml = append(xml, text...)
	}
	return xml
}

// appendValue ends a cell's opening tag with its type, and adds its content.
// Text is stored as a string, which a spreadsheet never takes for a formula.
func appendValue(xml []byte, cell any) []byte {
	switch v := cell.(type) {
	case int:
		return appendAll(xml, `><v>`, strconv.Itoa(v), `</v>`)
	case float64:
		return appendAll(xml, `><v>`, strconv.FormatFloat(v, 'f', -1, 64), `</v>`)
	case bool:
		if v {
			return append(xml, ` t="b"><v>1</v>`...)
		}
		return append(xml, ` t="b"><v>0</v>`...)
	default:
		xml = append(xml, ` t="inlineStr"><is><t xml:space="preserve">`...)
		xml = appendEscaped(xml, fmt.Sprint(v))
		return append(xml, `</t></is>`...)
	}
}

// appendEscaped adds text to XML. A workbook writes a character that XML lacks
// as _x001B_, and so must write the "_" of a text that looks like that as _x005F_.
func appendEscaped(xml []byte, text string) []byte {
	for offset, c := range text {
		switch {
		case c == '&' || c == '<' || c == '>' || c == '"' || c == '\r':
			xml = fmt.Appendf(xml, "&#%d;", c)
		case lacksInXML(c) || c == '_' && beginsLikeEscape(text[offset:]):
			xml = fmt.Appendf(xml, "_x%04X_", c)
		default:
			xml = utf8.AppendRune(xml, c)
		}
	}
	return xml
}

func lacksInXML(c rune) bool {
	if c < ' ' {
		return c != '\t' && c != '\n' && c != '\r'
	}
	return c == 0xFFFE || c == 0xFFFF
}

// beginsLikeEscape does not ask for the closing "_", which the escape of the next character may supply.
func beginsLikeEscape(text string) bool {
	const digits = 4
	rest, found := strings.CutPrefix(text, "_x")
	if !found || len(rest) <= digits {
		return false
	}
	_, err := strconv.ParseUint(rest[:digits], 16, 16)
	return err == nil
}

// sheetValue returns what a sheet stores for a cell. A number that it cannot hold becomes text.
func sheetValue(cell any) any {
	switch v := cell.(type) {
	case Number:
		return v.sheetValue()
	case float64:
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Sprint(v)
		}
	}
	return cell
}

// sheetValue returns n as a float64. A fraction, or a number with more digits
// than a spreadsheet keeps, stays text.
func (n Number) sheetValue() any {
	text := string(n)
	number, err := strconv.ParseFloat(text, 64)
	if err == nil && decimal.Survives(text, number) {
		return number
	}
	return text
}
