// Package format reads and writes the JSON files of csm: markets, matchings
// and points. docs/formats.md describes them.
//
// Files are read as a stream by a scanner of this package's own, because
// reading is most of the work on a large market: BenchmarkReadSpec sets it
// against encoding/json, which also cannot say where an unknown name stands.
package format

import (
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
)

// Version is the version of the market file that this package writes.
const Version = 1

// Limits on a file. Each lies well above real use, and stops a runaway file before it fills memory.
const (
	// MaxFileSize is in bytes. Ten million weighted pairs take about 0.8 GB.
	MaxFileSize = 4 << 30
	// MaxNameLength is in bytes, and holds for every string and number.
	MaxNameLength = 4096
)

// A Source is a file to read.
type Source struct {
	Name     string // for messages
	Reader   io.Reader
	Encoding encoding.Encoding    // nil to detect it; a byte-order mark always wins
	Warn     func(message string) // may be nil
}

func (src Source) warn(message string) {
	if src.Warn != nil && message != "" {
		src.Warn(src.Name + ": " + message)
	}
}

// An Error says what is wrong with a file, and where.
type Error struct {
	File         string
	Line, Column int    // from 1, the column in bytes; 0 if Place alone says where
	Place        string // such as `applicant "ana"`; may be empty
	Err          error
}

func (e *Error) Error() string {
	parts := []string{e.File}
	if e.Line > 0 {
		parts[0] = fmt.Sprintf("%s:%d:%d", e.File, e.Line, e.Column)
	}
	if e.Place != "" {
		parts = append(parts, e.Place)
	}
	return strings.Join(append(parts, e.Err.Error()), ": ")
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }
