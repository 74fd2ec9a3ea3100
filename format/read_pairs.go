package format

// A matching file and a point file have one shape: an object in which one key
// holds an array of entries, and each entry names a pair.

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
	var firstNotAPair error // Any fault of the file itself takes precedence, so this one waits.
	r := newEntryReader(ctx, src, m, "applicant", "institute")
	err := r.readFile("matching", func(e entry) {
		if e.pair != market.NoPair {
			held[e.pair] = true
		} else if firstNotAPair == nil {
			firstNotAPair = src.errorAt(e.at, e.notAPair)
		}
	})
	if err != nil {
		return nil, err
	}
	if firstNotAPair != nil {
		return nil, firstNotAPair
	}
	return market.MatchingOf(held), nil
}

// ReadPoint reads a point file for m. Pairs that it leaves out are 0. The
// point is exact if every x is a string, such as "1/3", or a whole number.
func ReadPoint(ctx context.Context, src Source, m *market.Market) (market.Point, error) {
	fractions := map[market.Pair]*big.Rat{}
	exact := true
	r := newEntryReader(ctx, src, m, "applicant", "institute", "x")
	err := r.readFile("point", func(e entry) {
		exact = exact && e.exact
		if e.pair != market.NoPair {
			fractions[e.pair] = e.x
		} else if e.x.Sign() != 0 {
			// A full matrix has zeros outside the pairs, so only other values are wrong there.
			r.failAt(e.at, e.notAPair)
		}
	})
	if err != nil {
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

// An entry is one element of a matching or a point.
type entry struct {
	at       location
	pair     market.Pair
	notAPair error    // set if pair is NoPair
	x        *big.Rat // only in a point
	exact    bool     // x is a string or a whole number
}

// fractionPattern describes an x that is a string: a fraction, or a decimal with
// or without an exponent. That has at most three digits, as big.Rat would write 1e999999999 out.
const fractionPattern = `^[-+]?(\d+/\d+|(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?)$`

// An entryReader reads a matching file or a point file.
type entryReader struct {
	*scanner
	keys      []string // those that every entry must have
	directory *market.Directory
	seen      []bool // by pair
	fraction  *regexp.Regexp
}

func newEntryReader(ctx context.Context, src Source, m *market.Market, keys ...string) *entryReader {
	return &entryReader{
		scanner:   newScanner(ctx, src),
		keys:      keys,
		directory: m.Directory(),
		seen:      make([]bool, m.NumPairs()),
		fraction:  regexp.MustCompile(fractionPattern),
	}
}

// readFile reads the whole file, and calls use for each sound entry under arrayKey.
func (r *entryReader) readFile(arrayKey string, use func(entry)) error {
	o := object{keys: []string{arrayKey}, required: 1, skipOthers: true}
	for more := r.beginObject(); more; more = r.next('}') {
		key := r.key(&o)
		if key == arrayKey {
			r.readEntries(use)
		}
	}
	r.endObject(&o)
	return r.finish()
}

func (r *entryReader) readEntries(use func(entry)) {
	number := 0
	for more := r.beginArray(); more; more = r.next(']') {
		number++
		e := r.readEntry()
		if r.err == nil {
			use(e)
		}
		r.blame("entry", "", number)
	}
}

func (r *entryReader) readEntry() entry {
	r.peek() // The entry's location is that of its opening brace.
	e := entry{at: r.location()}
	var applicant, institute string
	o := object{keys: r.keys, required: len(r.keys), skipOthers: true}
	for more := r.beginObject(); more; more = r.next('}') {
		key := r.key(&o)
		switch key {
		case "applicant":
			applicant = string(r.text("a name"))
		case "institute":
			institute = string(r.text("a name"))
		case "x":
			e.x, e.exact = r.readX()
		}
	}
	r.endObject(&o)
	if r.err == nil {
		r.findPair(&e, applicant, institute)
	}
	return e
}

// findPair sets the pair of an entry. It fails on an unknown name or a repeated
// pair, and leaves it to the caller to judge two known names that form no pair.
func (r *entryReader) findPair(e *entry, applicant, institute string) {
	pair, err := r.directory.Pair(applicant, institute)
	e.pair = pair
	switch {
	case errors.As(err, new(*market.NotAPairError)):
		e.notAPair = err
	case err != nil:
		r.failAt(e.at, err)
	case r.seen[pair]:
		r.failAt(e.at, fmt.Errorf("%q at %q appears twice", applicant, institute))
	default:
		r.seen[pair] = true
	}
}

// readX reads a number or a string, and reports whether it counts as exact.
func (r *entryReader) readX() (x *big.Rat, exact bool) {
	if r.peek() != '"' {
		v, _ := r.number("x")
		if r.err != nil {
			return nil, false
		}
		return decimal.Rat(v), v == math.Trunc(v)
	}
	text := string(r.text("x"))
	text = strings.ReplaceAll(text, " ", "")
	x, ok := r.parseFraction(text)
	if !ok {
		r.failf(`x must be a number or a fraction such as "1/3", not %q`, text)
	}
	return x, true
}

// parseFraction reads the two parts separately, as big.Rat would take the 010 of 1/010 for octal.
func (r *entryReader) parseFraction(text string) (*big.Rat, bool) {
	if !r.fraction.MatchString(text) {
		return nil, false
	}
	numerator, denominator, isFraction := strings.Cut(text, "/")
	x, ok := new(big.Rat).SetString(numerator)
	if !ok || !isFraction {
		return x, ok
	}
	divisor, ok := new(big.Rat).SetString(denominator)
	if !ok || divisor.Sign() == 0 {
		return nil, false
	}
	return x.Quo(x, divisor), true
}
