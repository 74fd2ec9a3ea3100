// Package sheet reads a table, as people save it, into rows of tidy text. It
// takes CSV, TSV, a sheet of a workbook, and YAML or JSON. It knows nothing of what the table means.
package sheet

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/failure"
)

// Limits on a table, which is held in memory whole. An error for passing one matches [failure.ErrLimit].
const (
	// MaxFileSize is in bytes. It holds MaxCells cells of about eight bytes.
	MaxFileSize = 256 << 20
	// MaxUnpacked bounds the bytes of a workbook once it is unzipped, as a small archive can hold a huge one.
	MaxUnpacked = 512 << 20
	// MaxCells keeps a table to about 1.5 GB, at about 50 bytes a cell.
	MaxCells = 30_000_000
)

// A Cell is text without the spaces around it, and where it stands, from 1.
// In YAML and JSON, the row and the column are those of the text in the file.
type Cell struct {
	Text        string
	Row, Column int32
	Tied        bool // with the cell before: both are in one inner list of a YAML or JSON file
}

// A Row has at least one cell, and its last is not blank.
type Row []Cell

// At returns the cell with index k, or a blank one where the row has ended.
func (r Row) At(k int) Cell {
	if 0 <= k && k < len(r) {
		return r[k]
	}
	return Cell{Row: r[0].Row, Column: r[0].Column + int32(k)}
}

// Lone reports whether the row has just one cell that is not blank.
func (r Row) Lone() bool { return r.leadingBlanks() == len(r)-1 }

// leadingBlanks counts the blank cells at the start of the row.
func (r Row) leadingBlanks() int {
	return slices.IndexFunc(r, func(c Cell) bool { return c.Text != "" })
}

// A Sheet is a table without its empty rows and its empty columns on the left.
type Sheet struct {
	Name       string // the file's, for messages
	Form       string // how it was read, such as "CSV with semicolons"
	Rows       []Row
	Headerless bool // certainly so: it is a map from names to lists or numbers
	Semicolons bool // which suggests a decimal comma

	Alternatives []Alternative // nil unless it is a PrefLib file

	moments       map[address]string // the dates and times of a workbook, in ISO form
	continuations []string           // the sheets of a workbook that go on from the first

	cells int // how many have been counted against MaxCells
}

// InFull returns a workbook's date or time in ISO form, with whatever its format hides. Other cells stay as they are.
func (s *Sheet) InFull(c Cell) Cell {
	if moment, found := s.moments[address{row: int(c.Row), column: int(c.Column)}]; found {
		c.Text = moment
	}
	return c
}

// Errorf returns an error that names the file and the cell.
func (s *Sheet) Errorf(c Cell, message string, args ...any) error {
	return &format.Error{
		File:  s.Name,
		Place: s.place(c),
		Err:   fmt.Errorf(message, args...),
	}
}

// Locate makes err name the file, unless it does already.
func Locate(file string, err error) error {
	if errors.As(err, new(*format.Error)) {
		return err
	}
	return &format.Error{File: file, Err: err}
}

// addTexts adds the row with the given number, whose cells start in column 1.
func (s *Sheet) addTexts(number int, texts []string) error {
	row := make(Row, len(texts))
	for k, text := range texts {
		row[k] = Cell{Text: text, Row: int32(number), Column: int32(k + 1)}
	}
	return s.addRow(row)
}

// addRow tidies a row in place, and adds it without its last blank cells, unless it is all blank.
func (s *Sheet) addRow(row Row) error {
	for k := range row {
		row[k].Text = shorten(Tidy(row[k].Text))
	}
	for len(row) > 0 && row[len(row)-1].Text == "" {
		row = row[:len(row)-1]
	}
	if len(row) > 0 {
		// A copy lets go of the blanks, of which a spreadsheet may save thousands.
		s.Rows = append(s.Rows, slices.Clone(row))
	}
	return s.countCells(len(row))
}

// shorten cuts off a text that is too long for a name. That is no error here, as the cell may be a comment.
func shorten(text string) string {
	if len(text) <= format.MaxNameLength {
		return text
	}
	// The cut may fall within a letter.
	return strings.ToValidUTF8(text[:format.MaxNameLength], "") + "..."
}

// countCells counts n more cells against the limit.
func (s *Sheet) countCells(n int) error {
	s.cells += n
	if s.cells > MaxCells {
		return tooManyCells()
	}
	return nil
}

func tooManyCells() error {
	return failure.Limitf("the table exceeds the limit of %d cells", MaxCells)
}

// dropLeftMargin removes the columns on the left that are blank. Titles above
// the table, which stand alone in their rows, may reach into that margin.
func (s *Sheet) dropLeftMargin() {
	body := s.Rows
	first := slices.IndexFunc(s.Rows, func(row Row) bool { return !row.Lone() })
	if first >= 0 {
		body = s.Rows[first:]
	}
	margin := MaxCells
	for _, row := range body {
		margin = min(margin, row.leadingBlanks())
	}
	for k, row := range s.Rows {
		dropped := min(margin, row.leadingBlanks())
		s.Rows[k] = row[dropped:]
	}
}
