package format

// Arrays and objects are both read by a loop of this shape, whose body reads
// one element, or one key and its value:
//
//	for more := s.beginArray(); more; more = s.next(']') {
//		...
//	}

import (
	"errors"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/text/suggest"
)

// maxNesting bounds the brackets in a value that is skipped, and so the depth
// of recursion. The files that csm writes nest only a few deep.
const maxNesting = 100

// beginArray opens an array and reports whether it has a first element. It reads null as an empty array.
func (s *scanner) beginArray() bool {
	if s.accept('[') {
		return !s.accept(']')
	}
	if !s.acceptWord("null") {
		s.unexpected("a list in [ ]")
	}
	return false
}

// beginObject opens an object and reports whether it has a first key.
func (s *scanner) beginObject() bool {
	if s.accept('{') {
		s.begun = true
		return !s.accept('}')
	}
	if !s.begun && s.pos == len(s.buf) {
		s.failAt(location{}, errors.New("the file is empty"))
		return false
	}
	s.unexpected("a JSON object in { }")
	return false
}

// next reads a comma or the closing bracket, and reports whether another element follows.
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

// An object says which keys one JSON object may have, and tracks those that it has had.
type object struct {
	keys       []string // the required ones come first
	required   int      // how many of the keys are required
	skipOthers bool     // other keys are skipped, not refused
	seen       uint     // bit k is set once keys[k] has been read

	// misplaced, if set, says where one of the other keys belongs, or returns "".
	misplaced func(key string) string
}

func (o *object) hasSeen(k int) bool { return o.seen&(1<<k) != 0 }

// key reads a key and its colon, and leaves the value to the caller. For a key
// that is not one of o.keys it passes over the value too, and returns "".
func (s *scanner) key(o *object) string {
	text := s.text("a key")
	for k, key := range o.keys {
		if string(text) != key {
			continue
		}
		if o.hasSeen(k) {
			s.failf("key %q appears twice", key)
		}
		o.seen |= 1 << k
		s.colon()
		return key
	}
	if o.misplaced != nil {
		if home := o.misplaced(string(text)); home != "" {
			s.failf("key %q belongs in %s", text, home)
		}
	}
	if !o.skipOthers {
		s.failf("unknown key %q%s", text, suggest.Hint(string(text), slices.Values(o.keys)))
	}
	s.colon()
	s.skip(0)
	return ""
}

func (s *scanner) colon() {
	if !s.accept(':') {
		s.unexpected("':'")
	}
}

// endObject checks that the required keys were there.
func (s *scanner) endObject(o *object) {
	for k, key := range o.keys[:o.required] {
		if !o.hasSeen(k) {
			s.failf("key %q is missing", key)
		}
	}
}

// skip passes over one value of any kind, which lies within depth brackets that are being skipped.
func (s *scanner) skip(depth int) {
	first := s.peek()
	if depth > maxNesting {
		s.fail(failure.Limitf("brackets nest deeper than the limit of %d", maxNesting))
		return
	}
	switch first {
	case '[':
		for more := s.beginArray(); more; more = s.next(']') {
			s.skip(depth + 1)
		}
	case '{':
		for more := s.beginObject(); more; more = s.next('}') {
			s.text("a key")
			s.colon()
			s.skip(depth + 1)
		}
	case '"':
		s.text("a string")
	default:
		isWord := s.acceptWord("true") || s.acceptWord("false") || s.acceptWord("null")
		if !isWord {
			s.numeral("a value")
		}
	}
}
