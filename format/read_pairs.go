package format

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strings"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/market"
)

// ReadMatching reads a matching file for m. Keys beside "matching" are passed
// over, so the JSON of a solution is one. If the file is sound but matches two
// agents who do not list each other, the error wraps a [*market.NotAPairError].
func ReadMatching(ctx context.Context, src Source, m *market.Market) (market.Matching, error) {
	held := make([]bool, m.NumPairs())
	var stray error
	s := newScanner(ctx, src)
	readRecords(s, m, "matching", []string{"applicant", "institute"}, func(r record) {
		if r.pair != market.NoPair {
			held[r.pair] = true
		} else if stray == nil {
			stray = &Error{File: src.Name, Line: r.at.line, Column: r.at.column, Err: r.notAPair}
		}
	})
	if err := s.finish(); err != nil {
		return nil, err
	}
	if stray != nil {
		return nil, stray
	}
	return market.MatchingOf(held), nil
}

// ReadPoint reads a point file for m. Pairs that it leaves out are 0. The
// point is exact if every x is a string, such as "1/3", or a whole number.
func ReadPoint(ctx context.Context, src Source, m *market.Market) (market.Point, error) {
	fractions, exact := map[market.Pair]*big.Rat{}, true
	s := newScanner(ctx, src)
	readRecords(s, m, "point", []string{"applicant", "institute", "x"}, func(r record) {
		if exact = exact && r.exact; r.pair != market.NoPair {
			fractions[r.pair] = r.x
		} else if r.x.Sign() != 0 {
			s.failAt(r.at, r.notAPair)
		}
	})
	if err := s.finish(); err != nil {
		return market.Point{}, err
	}
	point := m.ExactPoint(fractions)
	if !exact {
		point = market.NoisyPoint(point.Values())
	}
	if err := m.ValidatePoint(point); err != nil {
		return market.Point{}, &Error{File: src.Name, Err: err}
	}
	return point, nil
}

// A record is one entry of a matching or a point.
type record struct {
	at       position
	pair     market.Pair
	notAPair error // set if pair is NoPair
	x        *big.Rat
	exact    bool
}

type recordReader struct {
	*scanner
	keys      []string
	directory *market.Directory
	seen      []bool // by pair
	fraction  *regexp.Regexp
}

func readRecords(s *scanner, m *market.Market, section string, keys []string, use func(record)) {
	// The pattern bounds the exponent, as big.Rat would write 1e999999999 out.
	fraction := regexp.MustCompile(`^[-+]?(\d+/\d+|(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?)$`)
	r := recordReader{s, keys, m.Directory(), make([]bool, m.NumPairs()), fraction}
	o := object{keys: []string{section}, required: 1, open: true}
	for more := s.beginObject(); more; more = s.next('}') {
		if s.key(&o) != section {
			continue
		}
		for number, more := 1, s.beginArray(); more; number, more = number+1, s.next(']') {
			if entry := r.read(); s.err == nil {
				use(entry)
			}
			s.within("entry", "", number)
		}
	}
	s.endObject(&o)
}

func (r recordReader) read() record {
	r.peek()
	entry := record{at: r.position()}
	var applicant, institute string
	o := object{keys: r.keys, required: len(r.keys), open: true}
	for more := r.beginObject(); more; more = r.next('}') {
		switch r.key(&o) {
		case "applicant":
			applicant = string(r.text("a name"))
		case "institute":
			institute = string(r.text("a name"))
		case "x":
			entry.x, entry.exact = r.value()
		}
	}
	if r.endObject(&o); r.err != nil {
		return entry
	}
	var err error
	switch entry.pair, err = r.directory.Pair(applicant, institute); {
	case errors.As(err, new(*market.NotAPairError)):
		entry.notAPair = err
	case err != nil:
		r.failAt(entry.at, err)
	case r.seen[entry.pair]:
		r.failAt(entry.at, fmt.Errorf("%q at %q appears twice", applicant, institute))
	default:
		r.seen[entry.pair] = true
	}
	return entry
}

func (r recordReader) value() (x *big.Rat, exact bool) {
	if r.peek() != '"' {
		v, _ := r.number("x")
		if r.err != nil {
			return nil, false
		}
		return decimal.Rat(v), v == math.Trunc(v)
	}
	text := strings.ReplaceAll(string(r.text("x")), " ", "")
	if r.fraction.MatchString(text) {
		x = parseFraction(text)
	}
	if x == nil {
		r.failf(`x must be a number or a fraction such as "1/3", not %q`, text)
	}
	return x, true
}

// parseFraction reads the two parts apart, as big.Rat would take the 010 of 1/010 for octal.
func parseFraction(text string) *big.Rat {
	above, below, isFraction := strings.Cut(text, "/")
	x, ok := new(big.Rat).SetString(above)
	if !ok || !isFraction {
		return x
	}
	divisor, ok := new(big.Rat).SetString(below)
	if !ok || divisor.Sign() == 0 {
		return nil
	}
	return x.Quo(x, divisor)
}
