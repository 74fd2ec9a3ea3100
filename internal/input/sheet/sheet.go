// Package sheet reads a table, as people save it, into rows of tidy text. It
// takes CSV, TSV, a sheet of a workbook, and YAML or JSON. It knows nothing of what the table means.
package sheet

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/text/textio"
)

// Limits on a table. A table is held in memory whole, at about 50 bytes a cell.
const (
	MaxFileSize = 256 << 20 // bytes
	MaxUnpacked = 512 << 20 // bytes of a workbook
	MaxCells    = 30_000_000
)

// A Cell is text without the spaces around it, and where it stands, from 1.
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
func (r Row) Lone() bool { return slices.IndexFunc(r, filled) == len(r)-1 }

func filled(c Cell) bool { return c.Text != "" }

// A Sheet is a table without its empty rows and its empty columns on the left.
type Sheet struct {
	Name       string // the file's, for messages
	Form       string // how it was read, such as "CSV with semicolons"
	Rows       []Row
	Headerless bool // certainly so: it is a map from names to lists or numbers
	Semicolons bool // which suggests a decimal comma

	cells int
}

// Options settle what a file leaves open.
type Options struct {
	Sheet     string // of a workbook; may be empty if only one has content
	Preferred string // the sheet to take if Sheet is empty and there are several
	Delimiter rune   // 0 to detect it
	Percents  bool   // give a workbook's cells that show a percentage as such, not as a fraction
}

// SplitName cuts "book.xlsx#Sheet" in two.
func SplitName(name string) (path, sheet string) {
	for k := range len(name) {
		if extension := strings.ToLower(filepath.Ext(name[:k])); name[k] == '#' && (extension == ".xlsx" || extension == ".xlsm") {
			return name[:k], name[k+1:]
		}
	}
	return name, ""
}

// Read reads a table. A workbook is known by its content, and YAML and JSON by their names or a leading brace.
func Read(ctx context.Context, src format.Source, opts Options) (*Sheet, error) {
	s := &Sheet{Name: src.Name}
	if err := s.read(ctx, src, opts); err != nil {
		return nil, Locate(s.Name, err)
	}
	s.dropLeftMargin()
	return s, nil
}

// Locate makes err name the file, unless it does already.
func Locate(file string, err error) error {
	if errors.As(err, new(*format.Error)) {
		return err
	}
	return &format.Error{File: file, Err: err}
}

func (s *Sheet) read(ctx context.Context, src format.Source, opts Options) error {
	content, err := Content(src.Reader)
	switch {
	case err != nil:
		return err
	case bytes.HasPrefix(content, []byte("PK\x03\x04")):
		return s.readWorkbook(ctx, content, opts)
	case bytes.HasPrefix(content, []byte("\xd0\xcf\x11\xe0")):
		return errors.New("this is an old .xls workbook, or one with a password; save it as a plain .xlsx or as CSV")
	}
	text, err := Text(src, content)
	if err != nil {
		return err
	}
	switch extension := strings.ToLower(filepath.Ext(src.Name)); {
	case extension == ".yaml" || extension == ".yml":
		return s.readYAML(text)
	case extension == ".json" || strings.HasPrefix(strings.TrimSpace(text), "{"):
		return s.readJSON(text)
	}
	return s.readDelimited(ctx, text, opts.Delimiter)
}

// Content reads a whole file of up to MaxFileSize.
func Content(r io.Reader) ([]byte, error) {
	tooLarge := fmt.Errorf("the file exceeds the limit of %d MiB for a table", MaxFileSize>>20)
	if file, ok := r.(interface{ Stat() (fs.FileInfo, error) }); ok {
		if info, err := file.Stat(); err == nil && info.Size() > MaxFileSize {
			return nil, tooLarge
		}
	}
	content, err := io.ReadAll(io.LimitReader(r, MaxFileSize+1))
	if len(content) > MaxFileSize {
		return nil, tooLarge
	}
	return content, err
}

// Text decodes the content of a text file, and ends its lines with "\n".
func Text(src format.Source, content []byte) (string, error) {
	decoded, err := io.ReadAll(textio.NewReader(bytes.NewReader(content), src.Encoding))
	if err != nil {
		return "", err
	}
	if bytes.IndexByte(decoded, 0) >= 0 {
		return "", errors.New("this is not a text file, or its encoding needs --encoding")
	}
	var text strings.Builder
	var repair textio.Repair
	for number, line := range bytes.Split(bytes.ReplaceAll(bytes.ReplaceAll(decoded, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n")), []byte("\n")) {
		if line, err = repair.Text(line); err != nil {
			return "", &format.Error{File: src.Name, Line: number + 1, Column: 1, Err: err}
		}
		text.Write(line)
		text.WriteByte('\n')
	}
	if warning := repair.Warning(); warning != "" && src.Warn != nil {
		src.Warn(src.Name + ": " + warning)
	}
	return text.String(), nil
}

// Tidy removes what cannot be seen around a text, and gives its accents one form.
func Tidy(text string) string {
	return norm.NFC.String(strings.TrimFunc(text, func(c rune) bool {
		return unicode.IsSpace(c) || unicode.Is(unicode.Cf, c) || c == '\x1a' // the last ends a DOS file
	}))
}

func (s *Sheet) add(row Row) error {
	for k := range row {
		if row[k].Text = Tidy(row[k].Text); len(row[k].Text) > format.MaxNameLength {
			row[k].Text = strings.ToValidUTF8(row[k].Text[:format.MaxNameLength], "") + "..." // too long for a name, but fine for a comment
		}
	}
	for len(row) > 0 && row[len(row)-1].Text == "" {
		row = row[:len(row)-1]
	}
	if len(row) > 0 {
		s.Rows = append(s.Rows, slices.Clone(row))
	}
	return s.spend(len(row))
}

func (s *Sheet) spend(cells int) error {
	if s.cells += cells; s.cells > MaxCells {
		return fmt.Errorf("the table exceeds the limit of %d cells", MaxCells)
	}
	return nil
}

func (s *Sheet) addTexts(number int, texts []string) error {
	row := make(Row, len(texts))
	for k, text := range texts {
		row[k] = Cell{Text: text, Row: int32(number), Column: int32(k + 1)}
	}
	return s.add(row)
}

// dropLeftMargin removes the columns on the left that are blank, but for titles that stand alone in their rows.
func (s *Sheet) dropLeftMargin() {
	body := slices.IndexFunc(s.Rows, func(row Row) bool { return !row.Lone() })
	margin := MaxCells
	for _, row := range s.Rows[max(body, 0):] {
		margin = min(margin, slices.IndexFunc(row, filled))
	}
	for k, row := range s.Rows {
		s.Rows[k] = row[min(margin, slices.IndexFunc(row, filled)):]
	}
}

// Errorf returns an error that names the file and the cell.
func (s *Sheet) Errorf(c Cell, message string, args ...any) error {
	return &format.Error{File: s.Name, Place: fmt.Sprintf("row %d, column %d", c.Row, c.Column), Err: fmt.Errorf(message, args...)}
}
