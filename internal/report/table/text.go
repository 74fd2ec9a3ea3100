package table

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/tw"
)

// widestColumn is the width beyond which a cell of a framed table is broken
// between words, and other columns stop growing. One such column and its frame
// fit a terminal of 80.
const widestColumn = 72

// writeText frames a table. A long one is set in plain columns as its rows
// come, because tablewriter holds all rows and takes about 20 microseconds a cell.
func writeText(w io.Writer, t Table) error {
	if _, err := fmt.Fprintln(w, Visible(t.Title)); err != nil {
		return err
	}
	columns := plainColumns{w: w}
	start := func(preview [][]any, complete bool) error {
		if complete {
			return writeFramed(w, t, preview)
		}
		return columns.start(t, preview)
	}
	return t.stream(start, columns.writeRow)
}

func writeFramed(w io.Writer, t Table, rows [][]any) error {
	// The options keep tablewriter from changing the text, and its widths from depending on the locale.
	framed := tablewriter.NewTable(w,
		tablewriter.WithHeaderAutoFormat(tw.Off),
		tablewriter.WithTrimSpace(tw.Off),
		tablewriter.WithAlignment(alignments(t, rows, tw.AlignLeft, tw.AlignRight)),
		tablewriter.WithRowAutoWrap(tw.WrapNone),
		tablewriter.WithEastAsian(tw.Off),
	)
	limit := cmp.Or(t.Wrap, widestColumn)
	escapeAndWrap := func(text string) string { return wrap(Visible(text), limit) }
	framed.Header(t.formatHeader(Visible))
	for _, row := range rows {
		if err := framed.Append(formatRow(row, escapeAndWrap)); err != nil {
			return err
		}
	}
	return framed.Render()
}

// wrap breaks text into lines of at most limit bytes. From a word that is longer
// than that, the rest of the text stays on one line.
func wrap(text string, limit int) string {
	var lines []string
	for len(text) > limit {
		space := breakingSpace(text, limit)
		if space <= 0 {
			break
		}
		lines = append(lines, text[:space])
		text = text[space+1:]
	}
	lines = append(lines, text)
	return strings.Join(lines, "\n")
}

// breakingSpace returns the index of the space that ends the first line, or at
// most 0 if there is none. It prefers one after a comma, so that the items of a
// list stay whole, unless that would leave over a third of the line empty.
func breakingSpace(text string, limit int) int {
	window := text[:limit+1]
	afterComma := strings.LastIndex(window, ", ") + 1
	if afterComma >= 2*limit/3 {
		return afterComma
	}
	return strings.LastIndexByte(window, ' ')
}

// plainColumns writes a table without a frame, one row at a time.
type plainColumns struct {
	w            io.Writer
	widths       []int
	rightAligned []bool
}

// start fits the columns to the header and the preview, and writes both.
func (c *plainColumns) start(t Table, preview [][]any) error {
	lines := [][]string{t.formatHeader(Visible)}
	for _, row := range preview {
		lines = append(lines, formatRow(row, Visible))
	}

	const spare = 2 // later rows may be a little wider, as when they count upwards
	c.rightAligned = alignments(t, preview, false, true)
	c.widths = make([]int, len(t.Header))
	for column := range c.widths {
		widest := 0
		for _, line := range lines {
			widest = max(widest, width(line[column]))
		}
		c.widths[column] = min(widest+spare, widestColumn)
	}

	for _, line := range lines {
		if err := c.writeLine(line); err != nil {
			return err
		}
	}
	return nil
}

func (c *plainColumns) writeRow(row []any) error {
	return c.writeLine(formatRow(row, Visible))
}

// writeLine pads the texts in their own slice, and writes them. One that is too
// wide is not cut, and pushes the rest of its line to the right.
func (c *plainColumns) writeLine(texts []string) error {
	last := len(texts) - 1
	for column, text := range texts {
		padding := strings.Repeat(" ", max(0, c.widths[column]-width(text)))
		switch {
		case c.rightAligned[column]:
			texts[column] = padding + text
		case column < last:
			texts[column] = text + padding
		}
	}
	_, err := io.WriteString(c.w, strings.Join(texts, "  ")+"\n")
	return err
}
