package format

// The scanner reads JSON (RFC 8259) by recursive descent, in one pass. It takes
// O(n) time for n bytes, and one buffer whatever the size of the file. This
// file holds the buffer and the errors, token.go reads strings and numbers, and
// structure.go reads arrays and objects.
//
// Two rules keep the code that reads a token short and fast.
//
// First, a token never straddles the end of the buffer. No token may be longer
// than lookahead, and peek refills the buffer whenever fewer bytes than that
// remain. So a token is read by a plain loop over a slice, and is returned as a
// part of the buffer, without a copy.
//
// Second, the first error sticks. From then on the scanner sees an empty file,
// so every loop ends by itself, and callers check for an error once, in finish.

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/text/textio"
)

const (
	// bufferSize fits the second-level cache and holds the longest token many times over.
	bufferSize = 128 << 10
	// lookahead is the length of the longest token, which is a name and its two quotes.
	lookahead = MaxNameLength + 2
	// excerptLength is how many bytes a message quotes of what it did not expect. That shows a word or two.
	excerptLength = 16
)

// A scanner reads JSON from a stream.
type scanner struct {
	ctx    context.Context
	src    Source
	in     io.Reader // src.Reader, decoded
	repair textio.Repair

	buf []byte
	pos int  // the index in buf of the next byte to read
	eof bool // nothing follows buf

	offset    int64 // of buf[0] in the file
	lineStart int64 // the offset in the file of the current line
	line      int
	token     int  // where the last token starts in buf
	begun     bool // the object that a file consists of has been opened
	err       *Error
}

func newScanner(ctx context.Context, src Source) *scanner {
	return &scanner{
		ctx:  ctx,
		src:  src,
		in:   textio.NewReader(src.Reader, src.Encoding),
		buf:  make([]byte, 0, bufferSize),
		line: 1,
	}
}

// peek moves to the next token and returns its first byte, or 0 at the end of the file.
func (s *scanner) peek() byte {
	// Nearly every token lies well inside the buffer, and follows one space or none.
	pos := s.pos
	if pos+lookahead+1 < len(s.buf) {
		if s.buf[pos] == ' ' {
			pos++
		}
		if c := s.buf[pos]; c > ' ' {
			s.pos = pos
			s.token = pos
			return c
		}
	}
	return s.skipSpace()
}

// skipSpace is the general case of peek. It also counts lines and refills the buffer.
func (s *scanner) skipSpace() byte {
	for {
		if !s.eof && s.pos+lookahead >= len(s.buf) {
			s.refill()
		}
		s.token = s.pos
		if s.pos == len(s.buf) {
			return 0
		}
		c := s.buf[s.pos]
		if c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c
		}
		s.pos++
		if c == '\n' {
			s.line++
			s.lineStart = s.offset + int64(s.pos)
		}
	}
}

// refill moves the unread bytes to the front of the buffer and fills the rest.
// As it runs once a buffer, it is also where the context and the file's size are checked.
func (s *scanner) refill() {
	s.offset += int64(s.pos)
	kept := copy(s.buf[:bufferSize], s.buf[s.pos:])
	n, err := io.ReadFull(s.in, s.buf[kept:bufferSize])
	s.buf = s.buf[:kept+n]
	s.pos = 0
	s.eof = errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)

	switch {
	case err != nil && !s.eof:
		s.failAt(location{}, err)
	case s.ctx.Err() != nil:
		s.failAt(location{}, s.ctx.Err())
	case s.offset > MaxFileSize:
		s.failAt(location{}, failure.Limitf("the file exceeds the limit of %d GiB", MaxFileSize>>30))
	}
}

// ahead returns the next n bytes without reading them, or as many as the buffer has.
func (s *scanner) ahead(n int) []byte {
	return s.buf[s.pos:min(s.pos+n, len(s.buf))]
}

// accept reads the next token if it is the byte c, and reports whether it was.
func (s *scanner) accept(c byte) bool {
	if s.peek() != c {
		return false
	}
	s.pos++
	return true
}

// acceptWord is accept for true, false and null.
func (s *scanner) acceptWord(word string) bool {
	s.peek()
	if string(s.ahead(len(word))) != word {
		return false
	}
	s.pos += len(word)
	return true
}

// finish checks that the file ends here, and returns the first error.
func (s *scanner) finish() error {
	s.peek()
	if s.pos < len(s.buf) {
		s.unexpected("the end of the file")
	}
	if s.err != nil {
		return s.err
	}
	s.src.warn(s.repair.Warning())
	return nil
}

// location returns where the last token starts.
func (s *scanner) location() location {
	tokenOffset := s.offset + int64(s.token)
	return location{line: s.line, column: int(tokenOffset-s.lineStart) + 1}
}

// failAt records err unless there is an earlier error, and empties the input.
func (s *scanner) failAt(at location, err error) {
	if s.err == nil {
		s.err = s.src.errorAt(at, err)
	}
	s.buf = nil
	s.pos = 0
	s.eof = true
}

// fail is failAt the last token.
func (s *scanner) fail(err error) {
	s.failAt(s.location(), err)
}

func (s *scanner) failf(format string, args ...any) {
	s.fail(fmt.Errorf(format, args...))
}

// unexpected fails because the next token is not what want describes.
func (s *scanner) unexpected(want string) {
	s.fail(s.mismatch(want))
}

// mismatch returns an error that sets want beside what comes next.
func (s *scanner) mismatch(want string) error {
	if s.pos == len(s.buf) {
		return fmt.Errorf("expected %s, but the file ends", want)
	}
	found, _, _ := strings.Cut(string(s.ahead(excerptLength)), "\n")
	return fmt.Errorf("expected %s, found %q", want, found)
}

// blame adds to the error, if there is one, the object in which it arose: by
// its name, or else by its number from 1. Only the first call has an effect.
func (s *scanner) blame(kind, name string, number int) {
	if s.err == nil || s.err.Place != "" {
		return
	}
	if name != "" {
		s.err.Place = fmt.Sprintf("%s %q", kind, name)
	} else {
		s.err.Place = fmt.Sprintf("%s number %d", kind, number)
	}
}
