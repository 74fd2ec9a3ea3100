package importer

// Not every row of a body is an agent's. People add totals, a row of seats, or
// a note, and in a table that says who the agents are, each would become one more.
//
// A row that plainly is none of theirs is skipped with a warning. One that only
// looks so stops the import, and --ignore-row or --keep-row settles it.

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// isSummary reports whether a row starts with "Total" or the like, and no agent is known by that name.
func (im *importer) isSummary(p *plan, row sheet.Row) bool {
	label := firstFilled(row)
	isAgent := im.applicants.knows(label) || im.institutes.knows(label) || im.groups.knows(label)
	return saysSummary(label) && !isAgent && !im.keeps(p, row)
}

// saysSummary knows "Total", "Grand total", "Total seats" and "Total: 12 students".
func saysSummary(c sheet.Cell) bool {
	c.Text, _, _ = strings.Cut(c.Text, ":")
	return mentions(c, summaryWords) && saysOnly(c, summaryWords, boundRowWords, applicantWords, "grand number of")
}

// keeps reports whether --keep-row names a row.
func (im *importer) keeps(p *plan, row sheet.Row) bool {
	number := strconv.Itoa(int(row[0].Row))
	for _, a := range im.Roles {
		if a.Role == KeptRow && a.aimsAt(p.table) && slices.Contains(rowNumbers(a), number) {
			return true
		}
	}
	return false
}

// settleRows takes out of a chosen plan the rows that are nobody's, and records a fault for each that may not be.
// The test known is for a name that another table has. It reports whether the plan can be read.
func (im *importer) settleRows(p *plan, known func(sheet.Cell) bool) bool {
	if p.Headerless || p.shape == Pairs || len(p.name) == 0 {
		return true
	}
	isNote := p.noteTest()
	p.body = slices.DeleteFunc(slices.Clone(p.body), func(row sheet.Row) bool {
		name := p.nameIn(row)
		switch {
		case im.keeps(p, row):
			return false
		case slices.EqualFunc(row, p.header, func(a, b sheet.Cell) bool { return a.Text == b.Text }) && isLabel(name):
			p.warnf("row %d repeats the header, and is skipped", name.Row)
		case isNote(row) && !known(name):
			p.warnf("took row %d (%.40q) for a note, and skipped it; %s reads it",
				name.Row, name.Text, p.rowFlag(KeptRow, row))
		default:
			return false
		}
		return true
	})

	faultsBefore := im.numFaults()
	for k, row := range p.body {
		name := p.nameIn(row)
		doubt := ""
		switch {
		case saysSummary(name) && !known(name), p.shape == Matrix && saysOnly(name, boundRowWords):
			doubt = "is not named like the others"
		case k == len(p.body)-1:
			doubt = p.arithmeticOfLastRow(im.newNumberReader(p.Sheet), known)
		}
		if doubt != "" && !im.keeps(p, row) {
			im.refusef(p.Sheet, "row %d (%.40q) %s; repeat the command with the flag that skips it, or that reads it"+
				"\n    %s\n    %s", name.Row, name.Text, doubt, p.rowFlag(UnusedRow, row), p.rowFlag(KeptRow, row))
		}
	}
	return im.numFaults() == faultsBefore
}

func (p *plan) rowFlag(role Role, row sheet.Row) string {
	return p.flagWith(role, strconv.Itoa(int(row[0].Row)))
}

// noteTest returns a test for a row with nothing but a text that is wordier than
// the names in the full rows, and has a digit or a colon where they have none.
func (p *plan) noteTest() func(sheet.Row) bool {
	marks := ""
	mostWords := 0
	hasDigits := false
	hasColons := false
	for _, row := range p.body {
		if !row.Lone() {
			name := p.nameIn(row).Text
			mostWords = max(mostWords, len(strings.Fields(name)))
			hasDigits = hasDigits || hasDigit(name)
			hasColons = hasColons || strings.Contains(name, ":")
		}
	}
	if !hasDigits {
		marks += digits
	}
	if !hasColons {
		marks += ":"
	}
	return func(row sheet.Row) bool {
		if !row.Lone() || mostWords == 0 {
			return false
		}
		text := p.nameIn(row).Text
		surplus := len(strings.Fields(text)) - mostWords
		// Among codes such as "S01" a digit says nothing, but several words do.
		return surplus > 1 && (strings.ContainsAny(text, marks) || hasDigits && mostWords == 1)
	}
}

// fewestSummed is how many rows must stand above a total. The sum of two is too often a third by chance.
const fewestSummed = 3

// arithmeticOfLastRow says how the numbers in the last row follow from those above, or returns "" if they do not.
// That shows a summary in any language.
func (p *plan) arithmeticOfLastRow(numbers *numberReader, known func(sheet.Cell) bool) string {
	above := p.body[:len(p.body)-1]
	if len(above) < fewestSummed {
		return ""
	}
	last := p.body[len(above)]
	var columns []tally
	for k, role := range p.roles {
		value, err := numbers.number(last.At(k).Text)
		if err != nil && role == cells && !p.isEmpty(k) {
			// A summary of a matrix leaves no column out, where a short list does.
			return ""
		}
		if err == nil && slices.Contains([]Role{cells, Capacity, Min, attributeRole}, role) {
			columns = append(columns, tallyOf(above, k, numbers, value))
		}
	}
	// A single number may agree by chance, so then the name must be out of place too.
	name := p.nameIn(last)
	isInPlace := known(name) || haveOneStem(name.Text, p.nameIn(above[len(above)-1]).Text)
	if len(columns) == 0 || isInPlace && (len(columns) == 1 || p.shape == "") {
		return ""
	}
	return relationIn(columns)
}

// relationIn says what the last numbers of some columns all are to the others, or returns "".
func relationIn(columns []tally) string {
	all := func(test func(tally) bool) bool {
		return !slices.ContainsFunc(columns, func(t tally) bool { return !test(t) })
	}
	greatest := 0.0
	for _, t := range columns {
		greatest = max(greatest, t.greatest)
	}
	towers := slices.ContainsFunc(columns, func(t tally) bool { return t.last > greatest })
	switch {
	case towers && all(tally.isSum):
		return "holds the sums of the rows above"
	case towers && len(columns) > 1 && all(tally.isCount):
		return "counts the rows above"
	case all(tally.isMean) && slices.ContainsFunc(columns, tally.isOnlyFraction):
		return "holds the means of the rows above"
	}
	return ""
}

// A tally holds the last number of a column against the others.
type tally struct {
	last, sum, count, greatest float64
	hasFraction                bool // among the others
}

func tallyOf(rows []sheet.Row, column int, numbers *numberReader, last float64) tally {
	t := tally{last: last}
	for _, row := range rows {
		if column >= len(row) || row[column].Text == "" {
			continue
		}
		if value, err := numbers.number(row[column].Text); err == nil {
			t.sum += value
			t.count++
			t.greatest = max(t.greatest, value)
			t.hasFraction = t.hasFraction || value != math.Trunc(value)
		}
	}
	return t
}

// shownError is how far a number is off once it is shown with one decimal, with a little to spare.
const shownError = 0.051

func (t tally) isSum() bool { return math.Abs(t.last-t.sum) < shownError }

func (t tally) isCount() bool { return t.last == t.count }

func (t tally) isMean() bool { return t.count > 0 && math.Abs(t.last-t.sum/t.count) < shownError }

func (t tally) isOnlyFraction() bool { return !t.hasFraction && t.last != math.Trunc(t.last) }
