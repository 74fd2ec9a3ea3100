// Package jsondoc writes a JSON document as a stream, with its fields in the
// order given.
//
// A market can have more stable matchings than fit in memory, so a [List] is
// an iterator, and each element is written before the next is asked for.
// Writing takes O(n) time for n bytes of output, and memory for one buffer and
// the largest value that is not a list.
//
// The layout serves both people and tools that work by lines. Each field of the
// document has a line, and so has each element of a field. Anything deeper
// stays on the line of its element:
//
//	{
//	  "status": "optimal",
//	  "matching": [
//	    {"applicant": "ana", "institute": "north"},
//	    {"applicant": "bo", "institute": "south"}
//	  ]
//	}
package jsondoc

import (
	"encoding/json"
	"io"
	"iter"
	"math/big"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/text/textio"
)

// An Object is a JSON object that keeps the order of its fields.
type Object []Field

// A Field is a key and its value. The value is one of these:
//
//   - an [Object], a [List] or an [Appender];
//   - a string, which must be UTF-8;
//   - a *big.Rat, which is written as a decimal number, or as null if it is nil;
//   - a func() any, which is called when its turn comes, so that it can report
//     on a list that was written before it;
//   - anything else that [json.Marshal] takes, which is written on one line.
//
// Only an Object or a List may hold the other kinds: inside a slice or a map
// they are left to json.Marshal, which does not know them.
type Field struct {
	Key   string
	Value any
}

// A List is a JSON array whose elements are made while it is written. They may
// be whatever a [Field] may hold.
type List = iter.Seq[any]

// An Appender is a value that writes itself. It spares an element that occurs
// millions of times the allocations of an [Object].
type Appender interface {
	// AppendJSON appends one valid JSON value to dst.
	AppendJSON(dst []byte) []byte
}

// Add puts a field at the end of the object.
func (o *Object) Add(key string, value any) {
	*o = append(*o, Field{Key: key, Value: value})
}

// Extend puts all the fields of more at the end of the object.
func (o *Object) Extend(more Object) {
	*o = append(*o, more...)
}

// Write writes the document and a final newline. After the first error it
// writes nothing more, and stops every list at its next element.
func Write(w io.Writer, document Object) error {
	e := &encoder{w: w}
	e.object(document, 0)
	e.buf = append(e.buf, '\n')
	e.flush()
	return e.err
}

const (
	// flushAt is how many bytes the encoder gathers before it writes them. It is
	// enough to make the cost of a write negligible, and small enough to stay in
	// the processor's cache.
	flushAt = 32 << 10

	// multilineDepths is how many levels are set one element to a line: the
	// document, and the values of its fields.
	multilineDepths = 2

	// indentedLine is a line break and the deepest indent, that of
	// multilineDepths levels. Its prefixes serve the other levels.
	indentedLine = "\n    "
	indentWidth  = 2
)

// An encoder gathers the text of a document. In its methods, depth counts the
// objects and lists around a value, so the document itself has depth 0.
type encoder struct {
	w   io.Writer
	buf []byte
	err error // the first, from w or from json.Marshal
}

func (e *encoder) flush() {
	if e.err == nil {
		_, e.err = e.w.Write(e.buf)
	}
	e.buf = e.buf[:0]
}

func (e *encoder) value(value any, depth int) {
	switch v := value.(type) {
	case Appender:
		e.buf = v.AppendJSON(e.buf)
	case string:
		e.buf = textio.AppendQuoted(e.buf, v)
	case Object:
		e.object(v, depth)
	case List:
		e.list(v, depth)
	case func() any:
		e.value(v(), depth)
	case *big.Rat:
		e.rational(v)
	default:
		e.marshal(v)
	}
}

func (e *encoder) object(fields Object, depth int) {
	e.buf = append(e.buf, '{')
	for position, field := range fields {
		e.startElement(position, depth)
		e.buf = textio.AppendQuoted(e.buf, field.Key)
		e.buf = append(e.buf, ": "...)
		e.value(field.Value, depth+1)
	}
	e.endElements(len(fields), depth)
	e.buf = append(e.buf, '}')
}

func (e *encoder) list(elements List, depth int) {
	e.buf = append(e.buf, '[')
	written := 0
	for element := range elements {
		e.startElement(written, depth)
		e.value(element, depth+1)
		written++
		// Only a list can be long, so this is the one point that needs to flush.
		if len(e.buf) > flushAt {
			e.flush()
		}
		if e.err != nil {
			return
		}
	}
	e.endElements(written, depth)
	e.buf = append(e.buf, ']')
}

func (e *encoder) rational(r *big.Rat) {
	if r == nil {
		e.buf = append(e.buf, "null"...)
		return
	}
	e.buf = append(e.buf, decimal.String(r)...)
}

func (e *encoder) marshal(value any) {
	text, err := json.Marshal(value)
	e.buf = append(e.buf, text...)
	if e.err == nil {
		e.err = err
	}
}

// startElement writes what comes before an element of an object or a list.
func (e *encoder) startElement(position, depth int) {
	if position > 0 {
		e.buf = append(e.buf, ',')
	}
	switch {
	case depth < multilineDepths:
		e.newLine(depth + 1)
	case position > 0:
		e.buf = append(e.buf, ' ')
	}
}

// endElements writes what comes between the last element and the closing bracket.
func (e *encoder) endElements(count, depth int) {
	if count > 0 && depth < multilineDepths {
		e.newLine(depth)
	}
}

func (e *encoder) newLine(indents int) {
	e.buf = append(e.buf, indentedLine[:1+indents*indentWidth]...)
}
