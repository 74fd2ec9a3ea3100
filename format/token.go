package format

// Strings and numbers each have a short path for what fills a large file, which
// is plain ASCII and whole numbers. Anything else is judged by encoding/json.
// The parameter want says what the token should have been, for the message if it is not.

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/market"
)

// text reads a string. The result is valid until the next token is read.
func (s *scanner) text(want string) []byte {
	if s.peek() != '"' {
		s.unexpected(want + " in double quotes")
		return nil
	}
	rest := s.buf[s.pos+1 : min(s.pos+lookahead, len(s.buf))]
	for n, c := range rest {
		if c == '"' {
			s.pos += n + len(`""`)
			return rest[:n]
		}
		if c < ' ' || c >= utf8.RuneSelf || c == '\\' {
			break
		}
	}
	return s.unusualText(rest)
}

// unusualText reads a string with escapes or bytes beyond ASCII. rest follows its opening quote.
func (s *scanner) unusualText(rest []byte) []byte {
	n, literal := findClosingQuote(rest)
	if n < 0 {
		err := fmt.Errorf("the string has no closing quote within the limit of %d bytes", MaxNameLength)
		if len(rest) > MaxNameLength {
			// Otherwise the file has ended, and the limit played no part.
			err = failure.Mark(failure.ErrLimit, err)
		}
		s.fail(err)
		return nil
	}
	length := n + len(`""`)
	quoted, err := s.repair.Text(s.ahead(length))
	if err != nil {
		s.fail(err)
		return nil
	}
	s.pos += length
	if literal {
		return quoted[1 : len(quoted)-1]
	}
	var text string
	if err := json.Unmarshal(quoted, &text); err != nil {
		s.fail(err)
		return nil
	}
	return []byte(text)
}

// findClosingQuote returns the index of the first quote that is not escaped, or
// -1. The bytes before it are literal if they hold no escape and no control character.
func findClosingQuote(rest []byte) (index int, literal bool) {
	literal = true
	for n := 0; n < len(rest); n++ {
		switch c := rest[n]; {
		case c == '"':
			return n, literal
		case c == '\\':
			literal = false
			n++ // The escaped byte may be a quote.
		case c < ' ':
			literal = false
		}
	}
	return -1, false
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// numeral reads the text of a number. The result is valid until the next token is read.
func (s *scanner) numeral(want string) []byte {
	s.peek()
	text := s.ahead(lookahead)
	digitsOnly := true
	for n, c := range text {
		if isDigit(c) {
			continue
		}
		if strings.IndexByte("+-.eE", c) < 0 {
			text = text[:n]
			break
		}
		digitsOnly = false
	}
	if len(text) > MaxNameLength {
		s.fail(failure.Mark(failure.ErrLimit, s.mismatch(want)))
		return nil
	}
	// Digits alone are valid JSON, unless they have a leading zero.
	surelyValid := digitsOnly && len(text) > 0 && text[0] != '0'
	if !surelyValid && !json.Valid(text) {
		s.unexpected(want)
		return nil
	}
	s.pos += len(text)
	return text
}

// number reads the number that is the value of key, and returns its text too.
func (s *scanner) number(key string) (float64, []byte) {
	first := s.peek()
	if first != '-' && !isDigit(first) {
		s.unexpected("a number for " + strconv.Quote(key))
	}
	text := s.numeral("a number")
	v, err := strconv.ParseFloat(string(text), 64)
	if err != nil {
		s.failf("%s %s is out of range", key, text)
	}
	return v, text
}

// quota reads the capacity or the bound that is the value of key.
func (s *scanner) quota(key string) int {
	v, text := s.number(key)
	if v != math.Trunc(v) || v < 0 || v > market.MaxQuota {
		s.failf("%s must be a whole number from 0 to the limit of %d, not %s", key, market.MaxQuota, text)
		return 0
	}
	return int(v)
}
