package table

// This file turns text into LaTeX, and says what its letters need.

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// printable makes text visible, and joins accents to their letters, as pdflatex takes none on its own.
func printable(text string) string {
	return norm.NFC.String(Visible(text))
}

// isRareLetter reports whether pdflatex may fail to print c if the document loads no package.
func isRareLetter(c rune) bool {
	const lacking = "ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ" // among the letters of Western and Central Europe
	if 'À' <= c && c <= 'ſ' {
		return strings.ContainsRune(lacking, c)
	}
	return c > unicode.MaxASCII && !strings.ContainsRune("–—‘’“”", c)
}

// The setting in the note cannot be confined to a table, as LuaTeX reads it only when it writes a page.
const rareLetterNote = `%% Compile this with lualatex or xelatex: it has letters, such as %c, that plain pdflatex lacks.
%% Their default font has the Latin letters. For others, load a font that has them, as in
%%   \usepackage{fontspec} \setmainfont{DejaVu Serif}
\tracinglostchars=3 %% A letter that the font lacks is an error, and is not just left out.
`

// heldBytes is how much LaTeX is held back for the sake of the note: about a thousand pages.
const heldBytes = 4 << 20

// A letterNoter puts a note on rare letters in the first lines of the output, if
// there are such letters. So it holds the output back until it meets one. As a
// table may have no end, it gives up after heldBytes, and the note then stands where it is needed.
type letterNoter struct {
	w        io.Writer
	held     bytes.Buffer
	released bool
	noted    bool
}

func (n *letterNoter) Write(text []byte) (int, error) {
	if n.released {
		return n.w.Write(text)
	}
	n.held.Write(text)
	if n.held.Len() < heldBytes {
		return len(text), nil
	}
	return len(text), n.release()
}

// note writes the note, the first time that it is called.
func (n *letterNoter) note(letter rune) error {
	if n.noted {
		return nil
	}
	n.noted = true
	if _, err := fmt.Fprintf(n.w, rareLetterNote, letter); err != nil {
		return err
	}
	return n.release()
}

// release writes what is held back, and lets all later output pass.
func (n *letterNoter) release() error {
	n.released = true
	_, err := n.held.WriteTo(n.w)
	return err
}

// escapeLaTeX returns the LaTeX that prints a printable text.
func escapeLaTeX(text string) string {
	var escaped strings.Builder
	previous := ' '
	for _, c := range text {
		writeLaTeXRune(&escaped, c, previous)
		previous = c
	}
	return escaped.String()
}

// writeLaTeXRune writes the LaTeX that prints c, given the character before it.
func writeLaTeXRune(out *strings.Builder, c, previous rune) {
	if command := latexCommand(c); command != "" {
		out.WriteString(command)
		return
	}
	switch c {
	case '&', '%', '$', '#', '_', '{', '}':
		out.WriteByte('\\')
	case '[', '*':
		// At the start of a row, these would be read as an option of the \\ before.
		out.WriteString("{}")
	case '`':
		// This forms a ligature after ! and ?, as well as after itself.
		out.WriteString("{}")
	case '-', '\'', ',':
		// Two of these form a ligature: a dash or a quotation mark.
		if c == previous {
			out.WriteString("{}")
		}
	}
	out.WriteRune(c)
}

// latexCommand returns the command for a character that LaTeX prints only by name, or else "".
func latexCommand(c rune) string {
	switch c {
	case '\\':
		return `\textbackslash{}`
	case '~':
		return `\textasciitilde{}`
	case '^':
		return `\textasciicircum{}`
	case '<':
		return `\textless{}`
	case '>':
		return `\textgreater{}`
	case '|':
		return `\textbar{}`
	default:
		return ""
	}
}
