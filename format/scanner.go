package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/csm-toolkit/csm/internal/text/textio"
)

const (
	// bufferSize fits the second-level cache and holds the longest token many times over.
	bufferSize = 128 << 10
	// lookahead is how much must be buffered at the start of a token for it to lie there whole.
	lookahead = MaxNameLength + 2
	// maxNesting bounds the brackets in a value that is skipped.
	maxNesting = 100
)

// A scanner reads JSON from a stream. Its first error sticks: from then on it
// sees an empty file, so every loop ends and callers check once, in finish.
type scanner struct {
	ctx    context.Context
	src    Source
	in     io.Reader
	repair textio.Repair

	buf []byte
	pos int
	eof bool

	offset    int64 // of buf[0] in the file
	lineStart int64
	line      int
	token     int // where the last token starts in buf
	err       *Error
}

type position struct{ line, column int }

func newScanner(ctx context.Context, src Source) *scanner {
	return &scanner{
		ctx: ctx, src: src, in: textio.NewReader(src.Reader, src.Encoding),
		buf: make([]byte, 0, bufferSize), line: 1,
	}
}

func (s *scanner) position() position {
	return position{s.line, int(s.offset+int64(s.token)-s.lineStart) + 1}
}

func (s *scanner) failAt(at position, err error) {
	if s.err == nil {
		s.err = &Error{File: s.src.Name, Line: at.line, Column: at.column, Err: err}
	}
	s.buf, s.pos, s.eof = nil, 0, true
}

func (s *scanner) failf(format string, args ...any) {
	s.failAt(s.position(), fmt.Errorf(format, args...))
}

// within names the object in which an error arose, if it has no name yet.
func (s *scanner) within(kind, name string, number int) {
	switch {
	case s.err == nil || s.err.Place != "":
	case name != "":
		s.err.Place = fmt.Sprintf("%s %q", kind, name)
	default:
		s.err.Place = fmt.Sprintf("%s number %d", kind, number)
	}
}

func (s *scanner) refill() {
	s.offset += int64(s.pos)
	kept := copy(s.buf[:bufferSize], s.buf[s.pos:])
	n, err := io.ReadFull(s.in, s.buf[kept:bufferSize])
	s.buf, s.pos = s.buf[:kept+n], 0
	s.eof = errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
	switch {
	case err != nil && !s.eof:
		s.failAt(position{}, err)
	case s.ctx.Err() != nil:
		s.failAt(position{}, s.ctx.Err())
	case s.offset > MaxFileSize:
		s.failAt(position{}, fmt.Errorf("the file exceeds the limit of %d GiB", MaxFileSize>>30))
	}
}

// peek moves to the next token and returns its first byte, or 0 at the end.
func (s *scanner) peek() byte {
	if pos := s.pos; pos+lookahead+1 < len(s.buf) {
		if s.buf[pos] == ' ' {
			pos++
		}
		if c := s.buf[pos]; c > ' ' {
			s.pos, s.token = pos, pos
			return c
		}
	}
	return s.skipSpace()
}

func (s *scanner) skipSpace() byte {
	for ; ; s.pos++ {
		if !s.eof && s.pos+lookahead >= len(s.buf) {
			s.refill()
		}
		if s.token = s.pos; s.pos == len(s.buf) {
			return 0
		}
		switch c := s.buf[s.pos]; c {
		case '\n':
			s.line, s.lineStart = s.line+1, s.offset+int64(s.pos)+1
		case ' ', '\t', '\r':
		default:
			return c
		}
	}
}

func (s *scanner) unexpected(want string) {
	if s.pos == len(s.buf) {
		s.failf("expected %s, but the file ends", want)
		return
	}
	found, _, _ := strings.Cut(string(s.buf[s.pos:min(s.pos+16, len(s.buf))]), "\n")
	s.failf("expected %s, found %q", want, found)
}

func (s *scanner) accept(c byte) bool {
	if s.peek() != c {
		return false
	}
	s.pos++
	return true
}

func (s *scanner) acceptWord(word string) bool {
	if s.peek() != word[0] || !strings.HasPrefix(string(s.buf[s.pos:min(s.pos+len(word), len(s.buf))]), word) {
		return false
	}
	s.pos += len(word)
	return true
}

// beginArray reports whether the array has a first element. It reads null as an empty array.
func (s *scanner) beginArray() bool {
	if s.accept('[') {
		return !s.accept(']')
	}
	if !s.acceptWord("null") {
		s.unexpected("a list in [ ]")
	}
	return false
}

// beginObject reports whether the object has a first key.
func (s *scanner) beginObject() bool {
	if s.accept('{') {
		return !s.accept('}')
	}
	s.unexpected("a JSON object in { }")
	return false
}

// next reports whether another element comes before the closing bracket.
func (s *scanner) next(closing byte) bool {
	switch s.peek() {
	case ',':
		s.pos++
		return true
	case closing:
		s.pos++
	default:
		s.unexpected(fmt.Sprintf("',' or '%c'", closing))
	}
	return false
}

// skip passes over one value of any kind.
func (s *scanner) skip(depth int) {
	switch c := s.peek(); {
	case depth > maxNesting:
		s.failf("brackets nest deeper than the limit of %d", maxNesting)
	case c == '[':
		for more := s.beginArray(); more; more = s.next(']') {
			s.skip(depth + 1)
		}
	case c == '{':
		for more := s.beginObject(); more; more = s.next('}') {
			s.text("a key")
			s.colon()
			s.skip(depth + 1)
		}
	case c == '"':
		s.text("a string")
	case !s.acceptWord("true") && !s.acceptWord("false") && !s.acceptWord("null"):
		s.numeral("a value")
	}
}

func (s *scanner) colon() {
	if !s.accept(':') {
		s.unexpected("':'")
	}
}

// finish checks that the file ends here, and returns the first error.
func (s *scanner) finish() error {
	if s.peek(); s.pos < len(s.buf) {
		s.unexpected("the end of the file")
	}
	if s.err != nil {
		return s.err
	}
	s.src.warn(s.repair.Warning())
	return nil
}
