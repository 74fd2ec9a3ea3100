package format

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/csm-toolkit/csm/internal/text/suggest"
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
			s.pos += n + 2
			return rest[:n]
		}
		if c-' ' >= 0x80-' ' || c == '\\' {
			break
		}
	}
	return s.unusualText(rest)
}

// unusualText reads a string with escapes or bytes beyond ASCII. rest follows its opening quote.
func (s *scanner) unusualText(rest []byte) []byte {
	n, plain := 0, true
	for ; n < len(rest) && rest[n] != '"'; n++ {
		plain = plain && rest[n] >= ' ' && rest[n] != '\\'
		if rest[n] == '\\' {
			n++
		}
	}
	if n >= len(rest) {
		s.failf("the string has no closing quote within the limit of %d bytes", MaxNameLength)
		return nil
	}
	quoted, err := s.repair.Text(s.buf[s.pos : s.pos+n+2])
	s.pos += n + 2
	if err == nil && plain {
		return quoted[1 : len(quoted)-1]
	}
	var text string
	if err == nil {
		err = json.Unmarshal(quoted, &text)
	}
	if err != nil {
		s.failAt(s.position(), err)
	}
	return []byte(text)
}

// numeral reads the text of a number.
func (s *scanner) numeral(want string) []byte {
	s.peek()
	rest := s.buf[s.pos:min(s.pos+lookahead, len(s.buf))]
	n, digitsOnly := 0, true
	for ; n < len(rest); n++ {
		if rest[n]-'0' > 9 {
			if strings.IndexByte("+-.eE", rest[n]) < 0 {
				break
			}
			digitsOnly = false
		}
	}
	if n == 0 || n > MaxNameLength || (!digitsOnly || rest[0] == '0') && !json.Valid(rest[:n]) {
		s.unexpected(want)
		return nil
	}
	s.pos += n
	return rest[:n]
}

// number reads a number, and returns its text too.
func (s *scanner) number(key string) (float64, []byte) {
	if c := s.peek(); c != '-' && c-'0' > 9 {
		s.unexpected("a number for " + strconv.Quote(key))
	}
	text := s.numeral("a number")
	v, err := strconv.ParseFloat(string(text), 64)
	if err != nil {
		s.failf("%s %s is out of range", key, text)
	}
	return v, text
}

// quota reads a whole number that is not negative.
func (s *scanner) quota(key string) int {
	v, text := s.number(key)
	if v != math.Trunc(v) || v < 0 || v > market.MaxQuota {
		s.failf("%s must be a whole number from 0 to the limit of %d, not %s", key, market.MaxQuota, text)
		return 0
	}
	return int(v)
}

// An object tracks the keys of one JSON object.
type object struct {
	keys     []string // those that may appear, the required ones first
	required int
	open     bool // other keys are skipped, not refused
	seen     uint
}

// key reads a key and its colon. It returns "" for a key that it skipped or refused.
func (s *scanner) key(o *object) string {
	text := s.text("a key")
	for k, key := range o.keys {
		if string(text) != key {
			continue
		}
		if o.seen>>k&1 == 1 {
			s.failf("key %q appears twice", key)
		}
		o.seen |= 1 << k
		s.colon()
		return key
	}
	if !o.open {
		s.failf("unknown key %q%s", text, suggest.Hint(string(text), slices.Values(o.keys)))
	}
	s.colon()
	s.skip(0)
	return ""
}

// endObject checks that the required keys were there.
func (s *scanner) endObject(o *object) {
	for k, key := range o.keys[:o.required] {
		if o.seen>>k&1 == 0 {
			s.failf("key %q is missing", key)
		}
	}
}
