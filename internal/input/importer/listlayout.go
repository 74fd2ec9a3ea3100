package importer

// Lists may come without a header, and then each row is a name and its choices.
// They may also be the export of a form, where the choices stand in any order
// among timestamps, addresses and comments, and only the header tells them apart.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// A listLayout says where things stand in a table of lists.
type listLayout struct {
	name    int   // the column of the names
	choices []int // the columns that are headed as choices, best first
	width   int   // of the header; any cells past it are further choices
}

// choicesIn returns the cells of a row that hold its choices, best first.
func (l listLayout) choicesIn(row sheet.Row) []sheet.Cell {
	var cells []sheet.Cell
	for _, k := range l.choices {
		cells = append(cells, row.At(k))
	}
	return append(cells, cellsFrom(row, l.width)...)
}

// findListLayout returns the layout of a table of lists, and the rows that hold them.
func (im *importer) findListLayout(t *prefsTable) (listLayout, []sheet.Row) {
	header := im.listsHeader(t)
	rows := im.body(t.Sheet, header)
	if header < 0 {
		return listLayout{name: 0, width: 1}, im.skipListTitles(t, rows)
	}
	return im.listColumns(t, t.Rows[header], rows), rows
}

// listsHeader returns the index of the header, or -1 if there is none.
func (im *importer) listsHeader(t *prefsTable) int {
	if im.Header == "no" {
		return -1
	}
	if header := t.choiceHeader(); header >= 0 {
		return header
	}
	first := findHeader(t.Sheet, hasSeveralCells)
	if first < 0 {
		return -1
	}

	// No row asks for choices, so the first is either a header in other words, or a list.
	row := t.Rows[first]
	corner := row[0]
	if im.Header == "yes" || corner.Text == "" || (t.isLabel(corner) && !t.own.knows(corner)) {
		return first
	}
	isOwner := im.ownerTest(t)
	if isOwner(corner) || slices.ContainsFunc(row[1:], t.holdsChoice) {
		return -1
	}
	if countsUp(row) {
		im.warnf(t.Sheet, "took row %d for a header, as its cells count up; if it is a list, say --header no",
			corner.Row)
		return first
	}
	im.failf(t.Sheet, corner, "this row names no known %s: it is a header, or its choices are misspelt; "+
		"say --header yes or --header no", t.other.kind)
	return -1
}

// countsUp reports whether the cells after the first are numbered 1, 2 and so on, as in "Wahl 1, Wahl 2".
func countsUp(row sheet.Row) bool {
	for _, c := range row[1:] {
		if ordinal(c.Text) != int(c.Column-row[0].Column) {
			return false
		}
	}
	// A single number is no evidence.
	return len(row) > 2
}

// choiceHeader returns the index of a header that asks for choices, or -1. It
// takes the last such row above the lists, as a title may speak of choices too.
func (t *prefsTable) choiceHeader() int {
	header := -1
	for k, row := range headerCandidates(t.Sheet) {
		if slices.ContainsFunc(row[1:], t.other.knows) {
			break
		}
		if slices.ContainsFunc(row[1:], t.headsChoice) {
			header = k
		} else if len(row) > 2 {
			// The row is too wide for a title.
			break
		}
	}
	return header
}

// headsChoice reports whether a heading asks for a choice: "Choice 1", "Preferences", "2nd".
func (t *prefsTable) headsChoice(c sheet.Cell) bool {
	if t.other.knows(c) {
		return false
	}
	return mentions(c, choiceWords) || (t.numbers.ordinals.MatchString(c.Text) && !isDigits(c.Text))
}

// skipListTitles drops lone cells at the top, unless they may be agents with empty lists.
func (im *importer) skipListTitles(t *prefsTable, rows []sheet.Row) []sheet.Row {
	if t.Headerless || im.Header == "no" {
		return rows
	}
	isOwner := im.ownerTest(t)
	for len(rows) > 1 && len(rows[0]) == 1 {
		lone := rows[0][0]
		if isOwner(lone) {
			break
		}
		lastName := rows[len(rows)-1][0]
		if t.definesApplicants && resemblesName(lone, lastName) {
			im.warnf(t.Sheet, "took row %d (%.40q) for an applicant who lists nothing, and not for a title",
				lone.Row, lone.Text)
			break
		}
		im.skipTitles(t.Sheet, rows[:1])
		rows = rows[1:]
	}
	return rows
}

// resemblesName reports whether a cell is more like a given name than like a title or a comment.
func resemblesName(c, name sheet.Cell) bool {
	if strings.HasPrefix(c.Text, "#") || isLabel(c) || mentions(c, choiceWords) {
		return false
	}
	noLonger := len(strings.Fields(c.Text)) <= len(strings.Fields(name.Text))
	return noLonger && hasDigit(c.Text) == hasDigit(name.Text)
}

// listColumns finds the names and the choices under a header.
func (im *importer) listColumns(t *prefsTable, header sheet.Row, rows []sheet.Row) listLayout {
	asksForChoices := slices.ContainsFunc(header[1:], t.headsChoice)
	isChoice := func(k int) bool {
		if asksForChoices && header[k].Text != "" {
			return t.isHeadedAsChoice(header, rows, k)
		}
		// Where the heading is no guide, all columns after the first are choices, but for a form's own.
		return k > 0 && (!t.isLabel(header[k]) || t.holdsChoices(rows, k))
	}

	others := im.columnsWhere(header, func(k int) bool { return !isChoice(k) })
	name := im.nameColumn(t.Sheet, header, rows, others, im.ownerTest(t))
	for _, k := range others {
		if k != name {
			im.reportUnreadColumn(t, header, rows, k)
		}
	}

	choices := im.columnsWhere(header, func(k int) bool { return k != name && isChoice(k) })
	if asksForChoices {
		choices = inOrderOfHeadings(header, choices)
		quoted := fmt.Sprintf("%q", headings(header, choices))
		im.notef("%s: the choices, best first, are in %.300s.", t.Name, quoted)
	}
	return listLayout{name: name, choices: choices, width: len(header)}
}

// isHeadedAsChoice reports whether a column's heading asks for a choice, and
// neither for one to avoid nor for the reason behind one.
func (t *prefsTable) isHeadedAsChoice(header sheet.Row, rows []sheet.Row, column int) bool {
	heading := header[column]
	if !t.headsChoice(heading) || mentions(heading, "not least avoid") {
		return false
	}
	if t.holdsChoices(rows, column) {
		return true
	}
	return column > 0 && !mentions(heading, "comment reason why note explain")
}

// holdsChoices reports whether at least half of a column's filled cells have a choice in them.
func (t *prefsTable) holdsChoices(rows []sheet.Row, column int) bool {
	return columnFraction(rows, column, t.holdsChoice) >= 0.5
}

// reportUnreadColumn speaks of a column that is neither the names nor a choice.
// It is a fault if the column holds choices, as they would be lost.
func (im *importer) reportUnreadColumn(t *prefsTable, header sheet.Row, rows []sheet.Row, column int) {
	heading := header[column]
	isRoutine := t.isLabel(heading) && !mentions(heading, instituteWords)
	if heading.Text == "" || isRoutine {
		return
	}
	if t.holdsChoices(rows, column) {
		im.failf(t.Sheet, heading, "column %q holds %ss, but is not headed as a choice; "+
			"head it so, or say --ignore-column %[1]q", heading.Text, t.other.kind)
		return
	}
	im.warnOfIgnoredColumn(t.Sheet, heading)
}

// inOrderOfHeadings sorts columns by the numbers in their headings, for "choice
// 10" may stand before "choice 2". Unless each has a number of its own, their order stays.
func inOrderOfHeadings(header sheet.Row, columns []int) []int {
	number := func(k int) int { return ordinal(header[k].Text) }
	sorted := slices.Clone(columns)
	slices.SortStableFunc(sorted, func(j, k int) int { return cmp.Compare(number(j), number(k)) })
	for position, k := range sorted {
		repeated := position > 0 && number(k) == number(sorted[position-1])
		if number(k) == 0 || repeated {
			return columns
		}
	}
	return sorted
}
