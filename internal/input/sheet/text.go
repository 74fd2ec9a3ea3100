package sheet

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/text/textio"
)

// Text decodes the content of a text file, and ends each of its lines with "\n".
// What follows the last line break counts as a line, even if it is empty.
func Text(src format.Source, content []byte) (string, error) {
	return decode(src, content, false)
}

// decode is Text. A NUL shows that a file is no text, but if nulInNames is set, only one in the first line does.
func decode(src format.Source, content []byte, nulInNames bool) (string, error) {
	decoded, err := io.ReadAll(textio.NewReader(bytes.NewReader(content), src.Encoding))
	if err != nil {
		return "", err
	}
	inspected := decoded
	if nulInNames {
		inspected, _, _ = bytes.Cut(decoded, []byte("\n"))
	}
	if bytes.IndexByte(inspected, 0) >= 0 {
		return "", errors.New("this is not a text file, or its encoding needs --encoding")
	}
	decoded = bytes.ReplaceAll(decoded, []byte("\r\n"), []byte("\n"))
	decoded = bytes.ReplaceAll(decoded, []byte("\r"), []byte("\n"))

	// The text is repaired line by line, so that an error can say where the encodings clash.
	var text strings.Builder
	var repair textio.Repair
	for k, raw := range bytes.Split(decoded, []byte("\n")) {
		line, err := repair.Text(raw)
		if err != nil {
			return "", &format.Error{File: src.Name, Line: k + 1, Column: 1, Err: err}
		}
		text.Write(line)
		text.WriteByte('\n')
	}
	if warning := repair.Warning(); warning != "" && src.Warn != nil {
		src.Warn(src.Name + ": " + warning)
	}
	return text.String(), nil
}

// Tidy removes what cannot be seen around a text, and gives its accents one form.
func Tidy(text string) string {
	return norm.NFC.String(strings.TrimFunc(text, invisible))
}

// invisible reports whether c is a space, a formatting character such as the
// zero-width space, or the mark that ends a DOS file.
func invisible(c rune) bool {
	const dosEndOfFile = '\x1a'
	return unicode.IsSpace(c) || unicode.Is(unicode.Cf, c) || c == dosEndOfFile
}
