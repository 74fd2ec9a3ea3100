package importer

// A header over lists is hard to tell from a first list whose choices are all
// misspelt, and a title from someone who lists nothing.

import (
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// listHeaders returns the index of the header, which is -1 if there is none. If that is in doubt, it returns both.
func (im *importer) listHeaders(t *prefsTable) []int {
	if index, given := im.givenHeader(t.Sheet); given {
		return []int{index}
	}
	if im.Header == "no" {
		return []int{-1}
	}
	if header := t.choiceHeader(); header >= 0 {
		return []int{header}
	}
	for _, a := range im.Roles {
		if header := rowNamedBy(t.Sheet, a); header >= 0 && hasSeveralCells(t.Rows[header]) {
			return []int{header}
		}
	}
	first := findHeader(t.Sheet, hasSeveralCells)
	if first < 0 {
		return []int{-1}
	}
	return im.judgeFirstRow(t, first)
}

// judgeFirstRow is listHeaders where no row asks for choices. The first is then a header in other words, or a list.
func (im *importer) judgeFirstRow(t *prefsTable, first int) []int {
	row := t.Rows[first]
	corner := row[0]
	if im.Header == "yes" || corner.Text == "" || (t.isLabel(corner) && !t.own.knows(corner)) {
		return []int{first}
	}
	isOwner := im.ownerTest(t)
	isUnlikeTheRest := t.isUnlikeTheRest(row, t.Rows[first+1:], isOwner)
	if !isOwner(corner) && isUnlikeTheRest && t.hasCountingHeadings(row) {
		return []int{first}
	}
	// "1, 2, 3" may be a list of numbered institutes, or count the choices beside some other heading.
	counts := func(series []int) bool { return isDigits(row[series[0]].Text) && countsUp(row, series) }
	if t.cells == "" && !isOwner(corner) && isUnlikeTheRest && slices.ContainsFunc(seriesIn(row), counts) {
		return []int{first, -1}
	}
	if isOwner(corner) || slices.ContainsFunc(row[1:], t.holdsChoice) {
		return []int{-1}
	}
	isHeading := isUnlikeTheRest || hasForeignOrdinals(row)
	if isHeading && !slices.ContainsFunc(row[1:], t.other.isNear) {
		return []int{first}
	}
	return []int{first, -1}
}

// isUnlikeTheRest reports whether a row differs from those below in a column other
// than the choices: they all have digits there, or known names, and it has not.
func (t *prefsTable) isUnlikeTheRest(row sheet.Row, below []sheet.Row, isOwner func(sheet.Cell) bool) bool {
	if len(below) < 2 {
		return false
	}
	withDigit := func(c sheet.Cell) bool { return hasDigit(c.Text) }
	for k, c := range row {
		if k > 0 && columnFraction(below, k, t.holdsChoice) > 0 || c.Text == "" {
			continue
		}
		for _, test := range []func(sheet.Cell) bool{withDigit, isOwner} {
			if columnFraction(below, k, test) == 1 && !test(c) {
				return true
			}
		}
	}
	return false
}

// choiceHeader returns the index of a header that asks for choices, or -1.
func (t *prefsTable) choiceHeader() int {
	header := -1
	for k, row := range headerCandidates(t.Sheet) {
		if slices.ContainsFunc(row[1:], t.other.knows) || header >= 0 && slices.ContainsFunc(row[1:], t.holdsChoice) {
			break
		}
		if !slices.ContainsFunc(row[1:], t.headsChoice) && !t.hasCountingHeadings(row) {
			if len(row) > 2 && !t.numbersChoicesBelow(k) {
				// The row is too wide for a title.
				break
			}
			continue
		}
		// A title may speak of choices too, and so may someone who answers "No preference".
		startsLikeHeader := row[0].Text == "" || t.isLabel(row[0])
		if header < 0 || len(row) > len(t.Rows[header]) || startsLikeHeader || t.numbersChoicesBelow(k-1) {
			header = k
		}
	}
	return header
}

// numbersChoicesBelow reports whether the next row has headings such as "First choice". A survey tool
// may put its own codes above those.
func (t *prefsTable) numbersChoicesBelow(row int) bool {
	return row+1 < len(t.Rows) && slices.ContainsFunc(t.Rows[row+1], func(c sheet.Cell) bool {
		return mentions(c, choiceWords) && ordinal(c.Text) == 1 && !t.other.isNear(c)
	})
}

// headsChoice reports whether a heading asks for a choice: "Choice 1", "Preferences", "2nd".
func (t *prefsTable) headsChoice(c sheet.Cell) bool {
	if t.other.knows(c) {
		return false
	}
	return mentions(c, choiceWords) || (t.numbers.ordinals.MatchString(c.Text) && !isDigits(c.Text))
}

// hasCountingHeadings reports whether a row has cells such as "Wahl 1" and "Wahl 2", that are not like any name.
func (t *prefsTable) hasCountingHeadings(row sheet.Row) bool {
	return slices.ContainsFunc(seriesIn(row), func(series []int) bool {
		first := row[series[0]]
		if isDigits(first.Text) {
			// Bare numbers must fill the row, as a person's own may go up by chance.
			return len(series) == len(row)-1 && countsUp(row, series)
		}
		return countsUp(row, series) && !t.other.sharesStem(first.Text)
	})
}

// hasForeignOrdinals reports whether a row has cells such as "Erstwunsch" and "Zweitwunsch".
func hasForeignOrdinals(row sheet.Row) bool {
	has := func(number int) bool {
		return slices.ContainsFunc(row, func(c sheet.Cell) bool { return foreignOrdinal(c.Text) == number })
	}
	return has(1) && has(2)
}

// takeLoneTitles makes titles of lone cells at the top, unless they may be agents with empty lists.
func (l listPlanner) takeLoneTitles() {
	_, headerGiven := l.im.givenHeader(l.Sheet)
	if l.Headerless || l.im.Header == "no" || headerGiven {
		return
	}
	isOwner := l.im.ownerTest(l.t)
	lastName := l.body[len(l.body)-1][0]
	count := 0
	for ; count < len(l.body)-1 && len(l.body[count]) == 1; count++ {
		lone := l.body[count][0]
		if isOwner(lone) {
			break
		}
		if l.t.definesApplicants && resemblesName(lone, lastName) {
			l.warnf("took row %d (%.40q) for an applicant who lists nothing, and not for a title", lone.Row, lone.Text)
			break
		}
	}
	l.takeTitles(count)
}

// warnOfCountingRow speaks up if the first list reads "1, 2, 3", as it may be a header.
func (l listPlanner) warnOfCountingRow() {
	_, headerGiven := l.im.givenHeader(l.Sheet)
	first := l.body[0]
	if l.Headerless || l.im.Header == "no" || headerGiven || isDigits(first[0].Text) || l.im.ownerTest(l.t)(first[0]) {
		return
	}
	if l.t.hasCountingHeadings(first) {
		l.warnf("took row %d (%.40q) for a list; if it is the header, say %s",
			first[0].Row, first[0].Text, l.rowFlag(Header, first))
	}
}

// resemblesName reports whether a cell is more like a given name than like a title or a comment.
func resemblesName(c, name sheet.Cell) bool {
	if strings.HasPrefix(c.Text, "#") || isLabel(c) || mentions(c, choiceWords) {
		return false
	}
	noLonger := len(strings.Fields(c.Text)) <= len(strings.Fields(name.Text))
	return noLonger && hasDigit(c.Text) == hasDigit(name.Text)
}
