package importer

// A table of pairs has a column of applicants, one of institutes, and one of
// values: ranks, scores or weights. A matching is such a table without the values.

import (
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// findPairs looks for a header with a column for each side and, unless isValue
// is nil, one for their value. It stores what it finds in g, and reports whether there is one.
func (im *importer) findPairs(g *grid, isValue func(sheet.Cell) bool) bool {
	for k, header := range headerCandidates(g.Sheet) {
		applicant, institute, ok := im.pairColumns(g, header, g.Rows[k+1:], isValue)
		if ok {
			g.header = k
			g.applicantColumn = applicant
			g.instituteColumn = institute
			return true
		}
	}
	return false
}

// pairColumns tries one row as the header of a table of pairs, and returns the columns of the two sides.
func (im *importer) pairColumns(
	g *grid, header sheet.Row, rows []sheet.Row, isValue func(sheet.Cell) bool,
) (applicant, institute int, ok bool) {
	needsValue := isValue != nil
	values := im.columnsWhere(header, func(k int) bool { return needsValue && isValue(header[k]) })
	if needsValue && len(values) == 0 {
		return -1, -1, false
	}
	// A row that names an institute is a list, a pair, or the header of a matrix.
	if slices.ContainsFunc(header, g.institutes.knows) {
		return -1, -1, false
	}

	// Institutes under a heading such as "Preference" are choices and not values.
	// The table may then be lists, so what a column holds is no evidence of pairs.
	valuesAreChoices := slices.ContainsFunc(values, func(k int) bool {
		return columnFraction(rows, k, g.institutes.knows) > 0.5
	})
	byContent := g.shape == Pairs || !valuesAreChoices
	candidates := im.columnsExcept(header, values...)
	institute = sideColumn(header, rows, candidates, g.institutes.vocabulary, g.institutes.knows, byContent)

	candidates = slices.DeleteFunc(candidates, func(k int) bool { return k == institute })
	applicant = im.flaggedNameColumn(header)
	if applicant < 0 {
		applicant = sideColumn(header, rows, candidates, applicantWords+" "+nameWords, im.applicantTest(), true)
	}
	if applicant < 0 && needsValue && len(candidates) == 1 {
		applicant = candidates[0]
	}
	if applicant < 0 || institute < 0 {
		return -1, -1, false
	}

	// Without the heading of a value, only a label tells a header from a first row that is misspelt.
	return applicant, institute, needsValue || g.isLabel(header[applicant]) || g.isLabel(header[institute])
}

// sideColumn returns the candidate that best holds one side, or -1. Its heading
// must say so, unless byContent allows going by the names in it alone.
//
// A column scores the fraction of its cells that are known names, and a bonus
// for its heading. The bonus for csm's own word, the first of the vocabulary,
// outweighs all else. That for a synonym does not, since a column "School" may
// say where the applicants come from.
func sideColumn(
	header sheet.Row, rows []sheet.Row, candidates []int,
	vocabulary string, known func(sheet.Cell) bool, byContent bool,
) int {
	const (
		ownWordBonus = 2
		synonymBonus = 0.5
	)
	ownWord, _, _ := strings.Cut(vocabulary, " ")
	best := -1
	bestScore := 0.0
	for _, k := range candidates {
		score := columnFraction(rows, k, known)
		switch {
		case means(header[k], ownWord):
			score += ownWordBonus
		case means(header[k], vocabulary) && (score > 0 || byContent):
			score += synonymBonus
		case score < 0.5 || !byContent:
			continue
		}
		if score > bestScore {
			best = k
			bestScore = score
		}
	}
	return best
}

// pairEntries reads a table of pairs. A row with only an applicant names one who lists nothing.
func (im *importer) pairEntries(g *grid, valueColumn int) []entry {
	header := g.Rows[g.header]
	columns := []int{g.applicantColumn, g.instituteColumn, valueColumn}
	im.notef("%s: the columns are %q.", g.Name, headings(header, columns))

	var entries []entry
	for _, row := range im.body(g.Sheet, g.header) {
		im.checkWidth(g.Sheet, row, len(header))
		a := im.applicantIn(g, row.At(g.applicantColumn))
		institute := row.At(g.instituteColumn)
		value := row.At(valueColumn)
		if institute.Text == "" && isBlank(value) {
			continue
		}
		i := im.instituteIn(g, institute)
		if a >= 0 && i >= 0 && !isBlank(value) {
			entries = append(entries, entry{applicant: a, institute: i, cell: value})
		}
	}
	return entries
}

// valueColumn returns the column of the rank or score in a table of pairs, and
// sets t.cells to which of them it holds. If either is in doubt, it records a fault and returns -1.
func (im *importer) valueColumn(t *prefsTable) int {
	header := t.Rows[t.header]
	candidates := im.valueCandidates(t, header)
	if len(candidates) != 1 {
		im.refusef(t.Sheet, "the columns %q could all hold the rank or score; "+
			"pick one with --cells or --ignore-column, or say %s lists", headings(header, candidates), t.shapeFlag)
		return -1
	}
	column := candidates[0]
	heading := header[column]

	// The heading wins over --cells, which may be meant for the other side's table.
	if cells := cellsUnder(heading); cells != "" {
		t.cells = cells
		return column
	}
	if t.cells == "" {
		im.failf(t.Sheet, heading, "say what the numbers under %q are, with --cells ranks or --cells scores",
			heading.Text)
		return -1
	}
	im.warnf(t.Sheet, "read the numbers under %q as %s, as --cells says; --%s-cells sets the %[3]ss' apart",
		heading.Text, t.cells, t.institutes.kind)
	return column
}

// valueCandidates returns the columns that best fit as this side's rank or
// score. One table may serve both sides, with a column for each.
func (im *importer) valueCandidates(t *prefsTable, header sheet.Row) []int {
	ownWords := applicantWords
	otherWords := t.institutes.vocabulary
	if !t.definesApplicants {
		ownWords, otherWords = otherWords, ownWords
	}
	candidates := im.columnsWhere(header, func(k int) bool { return headsValue(header[k]) })
	candidates = prefer(candidates, func(k int) bool { return !givenBy(header[k], otherWords, ownWords) })
	candidates = prefer(candidates, func(k int) bool { return givenBy(header[k], ownWords, otherWords) })
	return prefer(candidates, func(k int) bool { return cellsUnder(header[k]) == t.cells })
}

// prefer returns the columns that pass a test, or all of them if none does.
func prefer(columns []int, test func(column int) bool) []int {
	var passed []int
	for _, k := range columns {
		if test(k) {
			passed = append(passed, k)
		}
	}
	if len(passed) == 0 {
		return columns
	}
	return passed
}

// headsValue reports whether a heading is that of a rank or a score, and not of a numbered choice.
func headsValue(c sheet.Cell) bool {
	return mentions(c, "rank ranking score rating preference choice priority") && ordinal(c.Text) == 0
}

// givenBy reports whether a heading names a side as the one that ranks:
// "student rank" and "rank of project" are both the applicant's.
func givenBy(c sheet.Cell, ownWords, otherWords string) bool {
	if mentions(c, "of for") {
		return mentions(c, otherWords)
	}
	return mentions(c, ownWords)
}

// cellsUnder returns what a heading says its numbers are, or "" if it could be either, as "Priority" could.
func cellsUnder(heading sheet.Cell) Cells {
	switch {
	case mentions(heading, "score rating"):
		return Scores
	case mentions(heading, "rank ranking choice"):
		return Ranks
	}
	return ""
}
