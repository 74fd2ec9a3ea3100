package table

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"github.com/olekukonko/tablewriter/tw"
)

// wrapAt is the width beyond which a cell of a framed table is broken between words.
const wrapAt = 72

// writeText frames a table. A long one is set in plain columns as its rows
// come, because tablewriter holds all rows and takes about 20 microseconds a cell.
func writeText(w io.Writer, t Table) error {
	fmt.Fprintln(w, Visible(t.Title))
	columns := plainColumns{w: w}
	return t.stream(func(rows [][]any, complete bool) error {
		if complete {
			return writeFramed(w, t, rows)
		}
		return columns.start(t, rows)
	}, columns.write)
}

func writeFramed(w io.Writer, t Table, rows [][]any) error {
	alignment := make(tw.Alignment, len(t.Header))
	for k := range alignment {
		if alignment[k] = tw.AlignLeft; numeric(rows, k) {
			alignment[k] = tw.AlignRight
		}
	}
	framed := tablewriter.NewTable(w, tablewriter.WithHeaderAutoFormat(tw.Off), tablewriter.WithTrimSpace(tw.Off),
		tablewriter.WithAlignment(alignment), tablewriter.WithRowAutoWrap(tw.WrapNone), tablewriter.WithEastAsian(tw.Off))
	framed.Header(t.header(Visible))
	for _, row := range rows {
		if err := framed.Append(cells(row, func(text string) string { return wrap(Visible(text), cmp.Or(t.Wrap, wrapAt)) })); err != nil {
			return err
		}
	}
	return framed.Render()
}

// wrap breaks lines after a comma if it can, so that the items of a list stay whole, and otherwise between words.
func wrap(text string, limit int) string {
	var lines []string
	for len(text) > limit {
		space := strings.LastIndex(text[:limit+1], ", ") + 1
		if space < 2*limit/3 {
			space = strings.LastIndexByte(text[:limit+1], ' ')
		}
		if space <= 0 {
			break
		}
		lines, text = append(lines, text[:space]), text[space+1:]
	}
	return strings.Join(append(lines, text), "\n")
}

type plainColumns struct {
	w      io.Writer
	widths []int
	right  []bool
}

func (c *plainColumns) start(t Table, rows [][]any) error {
	lines := [][]string{t.header(Visible)}
	for _, row := range rows {
		lines = append(lines, cells(row, Visible))
	}
	for k := range t.Header {
		widest := 0
		for _, line := range lines {
			widest = max(widest, width(line[k]))
		}
		c.widths, c.right = append(c.widths, min(widest+2, wrapAt)), append(c.right, numeric(rows, k))
	}
	for _, line := range lines {
		if err := c.writeLine(line); err != nil {
			return err
		}
	}
	return nil
}

func width(text string) int {
	if strings.ContainsFunc(text, func(c rune) bool { return c > '~' }) {
		return twwidth.Width(text)
	}
	return len(text)
}

func (c *plainColumns) write(row []any) error { return c.writeLine(cells(row, Visible)) }

func (c *plainColumns) writeLine(texts []string) error {
	for k, text := range texts {
		if padding := strings.Repeat(" ", max(0, c.widths[k]-width(text))); c.right[k] {
			texts[k] = padding + text
		} else if k < len(texts)-1 {
			texts[k] = text + padding
		}
	}
	_, err := io.WriteString(c.w, strings.Join(texts, "  ")+"\n")
	return err
}
