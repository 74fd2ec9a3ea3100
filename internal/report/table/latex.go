package table

// LaTeX tables need no package, so that any document can take them in. But a
// tabular does not break, and what overflows the page is lost without an error.
// So a long table is written as a run of short tabulars, each with the header,
// between which a page can end. latex_layout.go fits each to the page's width.

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

// The height of a tabular, in lines below its header. A page of the class
// article at 12 points holds the longest. Pieces are shorter, so that two fit a
// page at 10 points, and one fits a page on its side.
const (
	longestTabular = 32
	pieceLines     = 20
)

// longestComment is in bytes. TeX stops at a line of 200,000.
const longestComment = 4000

func writeLaTeX(w io.Writer, tables []Table) error {
	out := &letterNoter{w: w}
	if err := writeApart(out, tables, func(t Table) error { return writeTabulars(out, t) }); err != nil {
		return err
	}
	return out.release()
}

// latexComment returns text as lines that LaTeX passes over.
func latexComment(text string) string {
	return "% " + strings.ReplaceAll(wrap(Visible(text), longestComment), "\n", "\n% ") + "\n"
}

// A tabularWriter writes one table as tabulars.
type tabularWriter struct {
	out          *letterNoter
	header       []string
	rightAligned []bool
	pending      [][]string // rows that do not yet fill a piece
}

// writeTabulars writes a table, with its title as a comment above it.
func writeTabulars(out *letterNoter, t Table) error {
	if _, err := io.WriteString(out, latexComment(t.Title)); err != nil {
		return err
	}
	w := &tabularWriter{out: out, header: t.formatHeader(printable)}
	start := func(preview [][]any, complete bool) error {
		w.rightAligned = alignments(t, preview, false, true)
		if complete && len(preview) <= longestTabular {
			return w.writeShort(preview)
		}
		for _, row := range preview {
			if err := w.add(row); err != nil {
				return err
			}
		}
		return nil
	}
	if err := t.stream(start, w.add); err != nil {
		return err
	}
	return w.writePending()
}

// writeShort writes all the rows of a table as a single tabular if they fit a page, and otherwise leaves them pending.
func (w *tabularWriter) writeShort(rows [][]any) error {
	for _, row := range rows {
		w.pending = append(w.pending, formatRow(row, printable))
	}
	grids := layOut(w.header, w.pending, w.rightAligned)
	if len(grids) > 1 || len(grids[0].body) > longestTabular {
		return nil
	}
	w.pending = nil
	return w.writeTabular(grids[0], "", "")
}

func (w *tabularWriter) add(row []any) error {
	w.pending = append(w.pending, formatRow(row, printable))
	if len(w.pending) < pieceLines {
		return nil
	}
	return w.writePending()
}

// writePending writes the pending rows in pieces, each of which is a paragraph.
func (w *tabularWriter) writePending() error {
	if len(w.pending) == 0 {
		return nil
	}
	grids := layOut(w.header, w.pending, w.rightAligned)
	w.pending = nil
	for _, whole := range grids {
		for lines := range slices.Chunk(whole.body, pieceLines) {
			piece := whole
			piece.body = lines
			if err := w.writeTabular(piece, "\\par\\noindent\n", "\\par\\medskip\n"); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *tabularWriter) writeTabular(g grid, before, after string) error {
	text := tabular(g)
	if at := strings.IndexFunc(text, isRareLetter); at >= 0 {
		letter, _ := utf8.DecodeRuneInString(text[at:])
		if err := w.out.note(letter); err != nil {
			return err
		}
	}
	_, err := io.WriteString(w.out, before+text+after)
	return err
}

func tabular(g grid) string {
	const rule = "\\hline\n"
	var text strings.Builder
	fmt.Fprintf(&text, "\\begin{tabular}{%s}\n%s", g.alignment, rule)
	for _, lines := range [][][]string{g.header, g.body} {
		for _, line := range lines {
			text.WriteString(strings.Join(line, " & ") + " \\\\\n")
		}
		text.WriteString(rule)
	}
	text.WriteString("\\end{tabular}\n")
	return text.String()
}
