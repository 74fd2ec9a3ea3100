package format

import (
	"bufio"
	"io"

	"github.com/csm-toolkit/csm/internal/text/textio"
)

// A writer writes JSON with one element of an array a line, so that a file can
// be searched and compared by line. Its first error sticks, and flush reports it.
type writer struct {
	out *bufio.Writer
}

func newWriter(w io.Writer) writer {
	return writer{out: bufio.NewWriterSize(w, bufferSize)}
}

// put writes text as it is.
func (w writer) put(text string) {
	_, _ = w.out.WriteString(text) // flush reports the error
}

// array writes an array of n elements. appendElement appends element k to a
// line, whose memory is used again for the next.
func (w writer) array(n int, appendElement func(line []byte, k int) []byte) {
	w.put("[")
	var line []byte
	for k := range n {
		line = line[:0]
		if k > 0 {
			line = append(line, ',')
		}
		line = append(line, "\n  "...)
		line = appendElement(line, k)
		_, _ = w.out.Write(line) // flush reports the error
	}
	w.put("]")
}

func (w writer) flush() error { return w.out.Flush() }

// openPair appends the start of an object that names a pair. The caller closes it.
func openPair(line []byte, applicant, institute string) []byte {
	line = append(line, `{"applicant": `...)
	line = textio.AppendQuoted(line, applicant)
	line = append(line, `, "institute": `...)
	return textio.AppendQuoted(line, institute)
}
