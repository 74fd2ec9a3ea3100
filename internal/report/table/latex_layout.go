package table

// This file fits rows to the width of a page. The widest columns are narrowed,
// and their cells go on in further lines. If that would break ordinary words,
// the columns are dealt out to several tabulars, which all repeat the leading ones.
//
// The font is unknown, so widths are estimates from Computer Modern, in ems.

import (
	"slices"
	"strings"
	"unicode"
)

const (
	pageWidth = 34  // the text of the class article at 10 points, and a little more than at 12
	columnGap = 1.2 // twice \tabcolsep
	// longestWord is the width of a word that may be broken to save a tabular. Two
	// such columns must fit a page, as the first column is repeated beside any other.
	longestWord = 14

	// A cell's later lines are indented, which tells them from new rows.
	indent      = `\quad `
	indentWidth = 1
)

// A grid is the content of a tabular: lines of cells in LaTeX.
type grid struct {
	alignment    string // a letter for each column
	header, body [][]string
}

// A column has the widths that its texts need.
type column struct {
	index        int
	natural      float64 // with no line broken
	least        float64 // with no ordinary word broken
	rightAligned bool
}

// layOut returns one grid, or several if the columns do not fit side by side.
func layOut(header []string, rows [][]string, rightAligned []bool) []grid {
	columns := make([]column, len(header))
	for k, name := range header {
		columns[k] = column{index: k, rightAligned: rightAligned[k]}
		columns[k].include(name)
		for _, row := range rows {
			columns[k].include(row[k])
		}
	}
	var grids []grid
	for _, group := range groupColumns(columns) {
		limit := widthLimit(group)
		g := grid{alignment: alignmentOf(group), header: breakRow(header, group, limit)}
		for _, row := range rows {
			g.body = append(g.body, breakRow(row, group, limit)...)
		}
		grids = append(grids, g)
	}
	return grids
}

func (c *column) include(text string) {
	c.natural = max(c.natural, ems(text))
	margin := 0.0
	for word := range strings.SplitSeq(text, " ") {
		c.least = max(c.least, min(margin+ems(word), longestWord))
		margin = indentWidth
	}
	c.least = min(c.least, c.natural)
}

// width returns the width of the column under a limit.
func (c column) width(limit float64) float64 {
	return max(c.least, min(c.natural, limit))
}

func totalWidth(columns []column, limit float64) float64 {
	total := 0.0
	for _, c := range columns {
		total += c.width(limit) + columnGap
	}
	return total
}

func groupColumns(columns []column) [][]column {
	keys := keyColumns(columns)
	var groups [][]column
	group := slices.Clone(keys)
	for _, c := range columns[len(keys):] {
		if !fitsBeside(group, c) {
			groups = append(groups, group)
			group = slices.Clone(keys)
		}
		group = append(group, c)
	}
	return append(groups, group)
}

func fitsBeside(group []column, c column) bool {
	return totalWidth(group, 0)+c.least+columnGap <= pageWidth
}

// keyColumns returns the columns that say what a row is about: the first, and
// the names after it, as long as they leave room for each of the others.
func keyColumns(columns []column) []column {
	const mostKeys = 3 // as a group, an institute and a class
	n := 1
	for n < min(mostKeys, len(columns)) && !columns[n].rightAligned {
		crowdedOut := func(c column) bool { return !fitsBeside(columns[:n+1], c) }
		if !fitsBeside(columns[:n], columns[n]) || slices.ContainsFunc(columns[n+1:], crowdedOut) {
			break
		}
		n++
	}
	return columns[:n]
}

// widthLimit returns the greatest limit, in whole ems, under which the columns fit the page.
func widthLimit(columns []column) float64 {
	limit := float64(pageWidth)
	for limit > 0 && totalWidth(columns, limit) > pageWidth {
		limit--
	}
	return limit
}

func alignmentOf(columns []column) string {
	letters := slices.Repeat([]byte{'l'}, len(columns))
	for k, c := range columns {
		if c.rightAligned {
			letters[k] = 'r'
		}
	}
	return string(letters)
}

// breakRow returns the lines that a row takes in some of its columns.
func breakRow(row []string, columns []column, limit float64) [][]string {
	var lines [][]string
	for k, c := range columns {
		for number, text := range breakText(row[c.index], c.width(limit)) {
			if number == len(lines) {
				lines = append(lines, make([]string, len(columns)))
			}
			if number > 0 {
				lines[number][k] = indent
			}
			lines[number][k] += escapeLaTeX(text)
		}
	}
	return lines
}

// breakText returns at least one line. It breaks at spaces, and within a word only if that fills a line.
func breakText(text string, room float64) []string {
	var lines []string
	for {
		end := prefixFitting(text, room)
		if end == len(text) {
			return append(lines, text)
		}
		next := end
		if space := breakingSpace(text, end); space > 0 {
			end = space
			next = space + 1
		}
		if len(lines) == 0 {
			room -= indentWidth
		}
		lines = append(lines, text[:end])
		text = text[next:]
	}
}

// prefixFitting returns the length in bytes of the longest start of text that fits, and has at least one character.
func prefixFitting(text string, room float64) int {
	const rounding = 1e-9 // the room may be the width of this very text, added up in another order
	used := 0.0
	for offset, c := range text {
		used += runeEms(c)
		if used > room+rounding && offset > 0 {
			return offset
		}
	}
	return len(text)
}

func ems(text string) float64 {
	total := 0.0
	for _, c := range text {
		total += runeEms(c)
	}
	return total
}

func runeEms(c rune) float64 {
	const firstSymbol = 0x2000 // from here on come dashes, arrows and the scripts of East Asia
	switch {
	case strings.ContainsRune(" !'(),.:;I[]fijlrst|-", c):
		return 0.35
	case c >= firstSymbol || strings.ContainsRune("MWÆŒ", c):
		return 1
	case unicode.IsUpper(c) || strings.ContainsRune("mw#%&+<=>@æœ", c):
		return 0.8
	case c > unicode.MaxLatin1:
		return 0.65
	default:
		return 0.52
	}
}
