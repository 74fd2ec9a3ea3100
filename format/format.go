// Package format reads and writes the files of csm. Markets, matchings and
// points are JSON, and a formula for the hardness reduction is plain text.
// docs/formats.md describes them all.
//
// A reader takes a [Source], and reports what is wrong with it as an [*Error].
// If the file is beyond a limit on size, that error also matches csm.ErrLimit.
//
// Files are read as a stream by a scanner of this package's own, because
// reading is most of the work on a large market. BenchmarkReadSpec sets it
// against encoding/json, which also cannot say where an unknown name stands.
package format

import (
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
)

// Version is the version of the market file that this package writes, unless the market has groups.
const Version = 1

// groupsVersion is Version with groups.
const groupsVersion = 2

// Limits on a file. Each lies well above real use, and stops a runaway file before it fills memory.
const (
	// MaxFileSize is in bytes. Ten million weighted pairs take about 0.8 GB,
	// so it leaves room for the most pairs that a market may have.
	MaxFileSize = 4 << 30
	// MaxNameLength is in bytes, and holds for every string and number as it is
	// written, escapes included. It lets the scanner keep any token in its buffer whole.
	MaxNameLength = 4096
)

// A Source is a file to read.
type Source struct {
	Name     string // for messages
	Reader   io.Reader
	Encoding encoding.Encoding    // nil to detect it; a byte-order mark always wins
	Warn     func(message string) // may be nil
}

// warn passes a message on under the file's name, unless it is empty.
func (src Source) warn(message string) {
	if src.Warn != nil && message != "" {
		src.Warn(src.Name + ": " + message)
	}
}

// A location is a line and a column of a file, both from 1. The zero value stands for the file as a whole.
type location struct {
	line, column int
}

// errorAt returns err as an error at a location of the file.
func (src Source) errorAt(at location, err error) *Error {
	return &Error{File: src.Name, Line: at.line, Column: at.column, Err: err}
}

// An Error says what is wrong with a file, and where.
type Error struct {
	File         string
	Line, Column int    // from 1, the column in bytes; 0 if Place alone says where
	Place        string // such as `applicant "ana"`; may be empty
	Err          error
}

// Error returns "file:line:column: place: cause", without the parts that are not known.
func (e *Error) Error() string {
	parts := []string{e.File}
	if e.Line > 0 {
		parts[0] = fmt.Sprintf("%s:%d:%d", e.File, e.Line, e.Column)
	}
	if e.Place != "" {
		parts = append(parts, e.Place)
	}
	parts = append(parts, e.Err.Error())
	return strings.Join(parts, ": ")
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }
