package main

import (
	"encoding/json"
	"io"
	"iter"
	"math/big"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/text/textio"
	"github.com/csm-toolkit/csm/market"
)

// An object is a JSON object that keeps its order and is written as a stream,
// so that a list of any length takes no memory.
type object []field

// A field's value is an object, a list, a pair, a *big.Rat, a func() any that
// is called when its turn comes, or anything that encoding/json takes.
type field struct {
	key   string
	value any
}

type list = iter.Seq[any]

// A pair is written as {"applicant", "institute"}.
type pair struct {
	m *market.Market
	p market.Pair
}

func mapped[T, U any](items []T, convert func(T) U) iter.Seq[U] {
	return func(yield func(U) bool) {
		for _, item := range items {
			if !yield(convert(item)) {
				return
			}
		}
	}
}

func listOf[T, U any](items []T, convert func(T) U) list {
	return mapped(items, func(item T) any { return convert(item) })
}

func pairList(m *market.Market, pairs []market.Pair) list {
	return mapped(pairs, func(p market.Pair) any { return pair{m, p} })
}

func pairFields(m *market.Market, p market.Pair, more ...field) object {
	applicant, institute := m.Names(p)
	return append(object{{"applicant", applicant}, {"institute", institute}}, more...)
}

// flushAt is how many bytes the encoder gathers before it writes them.
const flushAt = 32 << 10

type encoder struct {
	w   io.Writer
	buf []byte
	err error
}

// writeTo writes a document with one field, or one element of a field, a line.
func (o object) writeTo(w io.Writer) error {
	e := &encoder{w: w}
	e.value(o, 0)
	e.buf = append(e.buf, '\n')
	e.flush()
	return e.err
}

func (e *encoder) flush() {
	if e.err == nil {
		_, e.err = e.w.Write(e.buf)
	}
	e.buf = e.buf[:0]
}

func (e *encoder) value(value any, depth int) {
	switch v := value.(type) {
	case pair:
		applicant, institute := v.m.Names(v.p)
		e.buf = textio.AppendQuoted(append(e.buf, `{"applicant": `...), applicant)
		e.buf = append(textio.AppendQuoted(append(e.buf, `, "institute": `...), institute), '}')
	case string:
		e.buf = textio.AppendQuoted(e.buf, v)
	case object:
		e.buf = append(e.buf, '{')
		for k, f := range v {
			e.separate(k, depth)
			e.buf = append(textio.AppendQuoted(e.buf, f.key), ": "...)
			e.value(f.value, depth+1)
		}
		e.close(len(v), depth, '}')
	case list:
		e.list(v, depth)
	case func() any:
		e.value(v(), depth)
	case *big.Rat:
		if v == nil {
			e.buf = append(e.buf, "null"...)
		} else {
			e.buf = append(e.buf, decimal.String(v)...)
		}
	default:
		text, err := json.Marshal(v)
		if e.buf = append(e.buf, text...); e.err == nil {
			e.err = err
		}
	}
}

func (e *encoder) list(items list, depth int) {
	e.buf = append(e.buf, '[')
	n := 0
	for item := range items {
		e.separate(n, depth)
		e.value(item, depth+1)
		if n++; len(e.buf) > flushAt {
			e.flush()
		}
		if e.err != nil {
			return
		}
	}
	e.close(n, depth, ']')
}

// brokenDepths is how many levels of a document are set one element a line.
const brokenDepths = 2

func (e *encoder) separate(k, depth int) {
	if k > 0 {
		e.buf = append(e.buf, ',')
	}
	if depth < brokenDepths {
		e.buf = append(e.buf, "\n    "[:3+2*depth]...)
	} else if k > 0 {
		e.buf = append(e.buf, ' ')
	}
}

func (e *encoder) close(elements, depth int, bracket byte) {
	if elements > 0 && depth < brokenDepths {
		e.buf = append(e.buf, "\n  "[:1+2*depth]...)
	}
	e.buf = append(e.buf, bracket)
}
