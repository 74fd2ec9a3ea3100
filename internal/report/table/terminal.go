package table

import (
	"fmt"
	"io"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// ForTerminal returns a writer that keeps text from steering the terminal w. It
// is for CSV and JSON, which in a file hold names as they are. Tabs and line
// breaks pass, and other hidden characters become escapes that JSON reads, as
// \u001b. Close writes what is held back, and leaves w open.
func ForTerminal(w io.Writer) io.WriteCloser {
	return transform.NewWriter(w, hiddenEscaper{})
}

type hiddenEscaper struct{ transform.NopResetter }

func (hiddenEscaper) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if !atEOF && !utf8.FullRune(src[read:]) {
			return written, read, transform.ErrShortSrc
		}
		c, size := utf8.DecodeRune(src[read:])
		shown := src[read : read+size]
		if isHidden(c) && c != '\t' && c != '\n' {
			shown = jsonEscape(c)
		}
		if len(shown) > len(dst)-written {
			return written, read, transform.ErrShortDst
		}
		written += copy(dst[written:], shown)
		read += size
	}
	return written, read, nil
}

func jsonEscape(c rune) []byte {
	var escape []byte
	for _, unit := range utf16.AppendRune(nil, c) {
		escape = fmt.Appendf(escape, `\u%04x`, unit)
	}
	return escape
}
