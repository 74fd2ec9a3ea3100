package sheet

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/failure"
)

// The first bytes of the two containers that a workbook comes in.
const (
	zipSignature = "PK\x03\x04"       // .xlsx
	oleSignature = "\xd0\xcf\x11\xe0" // .xls, and .xlsx with a password
)

// Options settle what a file leaves open.
type Options struct {
	Sheet     string // of a workbook; may be empty if only one has content
	Preferred string // the sheet to take if Sheet is empty and there are several
	Delimiter rune   // 0 to detect it
	Percents  bool   // give a workbook's cells that show a percentage as such, not as a fraction
	// NULInNames lets text hold NUL below its first line. It is safe where every name must be a known one.
	NULInNames bool
}

// SplitName cuts "book.xlsx#Sheet" in two. A "#" that follows no workbook's extension is part of the path.
func SplitName(name string) (path, sheet string) {
	for k, c := range name {
		if c != '#' {
			continue
		}
		switch extension(name[:k]) {
		case ".xlsx", ".xlsm":
			return name[:k], name[k+1:]
		}
	}
	return name, ""
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// Read reads a table. A workbook is known by its content, YAML by its name, and
// JSON by its name or a leading brace. For PrefLib, see [IsPrefLib]. Any other
// file is taken for delimited text. Every error wraps a [*format.Error].
func Read(ctx context.Context, src format.Source, opts Options) (*Sheet, error) {
	s := &Sheet{Name: src.Name}
	if err := s.read(ctx, src, opts); err != nil {
		return nil, Locate(s.Name, err)
	}
	s.dropLeftMargin()
	return s, nil
}

func (s *Sheet) read(ctx context.Context, src format.Source, opts Options) error {
	content, err := Content(src.Reader)
	if err != nil {
		return err
	}
	if bytes.HasPrefix(content, []byte(zipSignature)) {
		return s.readWorkbook(ctx, content, opts)
	}
	if bytes.HasPrefix(content, []byte(oleSignature)) {
		return errors.New("this is an old .xls workbook, or one with a password; save it as a plain .xlsx or as CSV")
	}

	text, err := decode(src, content, opts.NULInNames)
	if err != nil {
		return err
	}
	if IsPrefLib(src.Name, text) {
		return s.readPrefLib(text)
	}
	switch extension(src.Name) {
	case ".yaml", ".yml":
		return s.readYAML(text)
	case ".json":
		return s.readJSON(text)
	}
	if strings.HasPrefix(strings.TrimSpace(text), "{") {
		return s.readJSON(text)
	}
	return s.readDelimited(ctx, text, opts.Delimiter)
}

// Content reads a whole file of up to MaxFileSize.
func Content(r io.Reader) ([]byte, error) {
	if knownSize(r) > MaxFileSize {
		return nil, fileTooLarge()
	}
	content, err := io.ReadAll(io.LimitReader(r, MaxFileSize+1))
	if len(content) > MaxFileSize {
		return nil, fileTooLarge()
	}
	return content, err
}

// knownSize returns the size of a file on disk, so that a huge one is refused
// unread. It returns 0 for a reader that cannot tell.
func knownSize(r io.Reader) int64 {
	file, ok := r.(fs.File)
	if !ok {
		return 0
	}
	info, err := file.Stat()
	if err != nil {
		return 0
	}
	return info.Size()
}

func fileTooLarge() error {
	return failure.Limitf("the file exceeds the limit of %d MiB for a table", MaxFileSize>>20)
}
