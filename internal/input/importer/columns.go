package importer

// Columns are picked by the flags that name them, by their headings, and by what they hold.

import (
	"slices"
	"strconv"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/text/suggest"
)

// flagNames reports whether the value of a flag names a heading. If so, it
// records that the flag has found its column, for checkFlagsUsed.
func (im *importer) flagNames(value string, heading sheet.Cell) bool {
	if value == "" || looseKey(value) != looseKey(heading.Text) {
		return false
	}
	im.columnsFound[value] = true
	return true
}

// ignored reports whether --ignore-column names a heading.
func (im *importer) ignored(heading sheet.Cell) bool {
	return slices.ContainsFunc(im.IgnoreColumns, func(value string) bool { return im.flagNames(value, heading) })
}

// flaggedNameColumn returns the column that --name-column names, or -1.
func (im *importer) flaggedNameColumn(header sheet.Row) int {
	return slices.IndexFunc(header, func(c sheet.Cell) bool { return im.flagNames(im.NameColumn, c) })
}

// A columnFlag is a flag that names one column of one table, by its heading or by its number from 1.
type columnFlag struct {
	name, value string
}

// flaggedColumn returns the column that a flag names, or -1 if the flag is not
// given. If there is no such column, it records a fault and reports false.
func (im *importer) flaggedColumn(s *sheet.Sheet, flag columnFlag) (column int, ok bool) {
	if flag.value == "" {
		return -1, true
	}
	if number, err := strconv.Atoi(flag.value); err == nil {
		// Empty columns have been dropped, so the number is sought in the cells, which count as the file does.
		for _, row := range s.Rows {
			column = slices.IndexFunc(row, func(c sheet.Cell) bool { return int(c.Column) == number })
			if column >= 0 {
				return column, true
			}
		}
		im.refusef(s, "%s: there is nothing in column %d", flag.name, number)
		return -1, false
	}

	var texts []string
	for _, row := range headerCandidates(s) {
		column = columnHeaded(row, flag.value)
		// A lone cell is a title.
		if column >= 0 && hasSeveralCells(row) {
			return column, true
		}
		for _, c := range row {
			texts = append(texts, c.Text)
		}
	}
	im.refusef(s, "%s: no column is headed %q%s; without a header, give the column's number",
		flag.name, flag.value, suggest.Hint(flag.value, slices.Values(texts)))
	return -1, false
}

// columnHeaded returns the first column with a heading, or -1. An empty heading matches none.
func columnHeaded(header sheet.Row, heading string) int {
	return slices.IndexFunc(header, func(c sheet.Cell) bool {
		return heading != "" && looseKey(c.Text) == looseKey(heading)
	})
}

// columnsWhere returns the columns that pass a test and are not ignored.
func (im *importer) columnsWhere(header sheet.Row, test func(column int) bool) []int {
	var columns []int
	for k, heading := range header {
		if !im.ignored(heading) && test(k) {
			columns = append(columns, k)
		}
	}
	return columns
}

// columnsExcept returns the columns that are neither taken nor ignored.
func (im *importer) columnsExcept(header sheet.Row, taken ...int) []int {
	return im.columnsWhere(header, func(k int) bool { return !slices.Contains(taken, k) })
}

// columnMeaning returns the first column whose heading means a word of a vocabulary, or -1.
func columnMeaning(header sheet.Row, vocabulary string) int {
	return slices.IndexFunc(header, func(c sheet.Cell) bool { return means(c, vocabulary) })
}

// columnMentioning returns the first column whose heading has a word of a vocabulary, or -1.
func columnMentioning(header sheet.Row, vocabulary string) int {
	return slices.IndexFunc(header, func(c sheet.Cell) bool { return mentions(c, vocabulary) })
}

func headings(header sheet.Row, columns []int) []string {
	var texts []string
	for _, k := range columns {
		texts = append(texts, header[k].Text)
	}
	return texts
}

// nameColumn returns the column that names the rows. Unless --name-column says
// which, it is the first of the candidates with the best nameScore, or column 0
// if there is no candidate. The test known is for a name that other tables have.
func (im *importer) nameColumn(
	s *sheet.Sheet, header sheet.Row, rows []sheet.Row, candidates []int, known func(sheet.Cell) bool,
) int {
	if k := im.flaggedNameColumn(header); k >= 0 {
		return k
	}
	best := 0
	bestScore := -1
	for _, k := range candidates {
		score := nameScore(header, rows, k, known)
		if score > bestScore {
			best = k
			bestScore = score
		}
	}
	// Attributes always have several candidates, so there the first column needs no remark.
	wasInDoubt := len(candidates) > 1 && s != im.tables.Attributes
	if best > 0 || wasInDoubt {
		im.notef("%s: the names are in column %q; --name-column picks another.", s.Name, header[best].Text)
	}
	return best
}

// The points that a column gets as the column of names. Their sizes put the
// evidence in order: names that other tables know count most, then a different
// name in each row, and the heading settles what is left.
const (
	knownPoints    = 100 // if all its cells are known, and otherwise in proportion
	distinctPoints = 8   // if all its cells differ, and otherwise in proportion

	nameHeadingPoints  = 3 // for a heading such as "Full name"
	agentHeadingPoints = 2 // for one such as "Student"
	otherHeadingPoints = 1
)

// nameScore says how much a column looks like the one that names the rows.
func nameScore(header sheet.Row, rows []sheet.Row, column int, known func(sheet.Cell) bool) int {
	score := headingPoints(header, rows, column)
	if score == 0 {
		return 0
	}
	distinct := map[string]bool{}
	for _, row := range rows {
		if text := row.At(column).Text; text != "" {
			distinct[text] = true
		}
	}
	score += int(knownPoints * columnFraction(rows, column, known))
	score += distinctPoints * len(distinct) / max(1, len(rows))
	return score
}

// headingPoints returns 0 for timestamps and for the row numbers that a script
// adds, which differ in every row and yet are no names.
func headingPoints(header sheet.Row, rows []sheet.Row, column int) int {
	heading := header[column]
	switch {
	case heading.Text == "":
		// An empty corner stands over names, unless there are only numbers under it.
		isWord := func(c sheet.Cell) bool { return !isDigits(c.Text) }
		if columnFraction(rows, column, isWord) > 0 {
			return agentHeadingPoints
		}
		return 0
	case mentions(heading, clockWords):
		return 0
	case mentions(heading, "name"):
		return nameHeadingPoints
	case mentions(heading, applicantWords, instituteWords):
		return agentHeadingPoints
	}
	return otherHeadingPoints
}
