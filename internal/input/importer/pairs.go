package importer

import (
	"cmp"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// findPairs looks for a header with a column for each side and, unless isValue is nil, one for their value.
func (im *importer) findPairs(g *grid, isValue func(sheet.Cell) bool) bool {
	number := -1
	g.header = findHeader(g.Sheet, func(header sheet.Row) bool {
		number++
		body := g.Rows[number+1:]
		values := im.columnsWhere(header, func(k int) bool { return isValue != nil && isValue(header[k]) })
		if len(values) == 0 && isValue != nil || slices.ContainsFunc(header, im.institutes.knows) {
			return false
		}
		others := im.columnsWhere(header, func(k int) bool { return !slices.Contains(values, k) })
		// Choices under a heading such as "Preference" are not values, and make lists.
		sure := g.shape == Pairs || !slices.ContainsFunc(values, func(k int) bool { return columnShare(body, k, im.institutes.knows) > 0.5 })
		g.institute = sideColumn(header, others, body, instituteWords, im.institutes.knows, sure)
		others = slices.DeleteFunc(others, func(k int) bool { return k == g.institute })
		g.applicant = slices.IndexFunc(header, func(c sheet.Cell) bool { return im.named(im.NameColumn, c) })
		if g.applicant < 0 {
			g.applicant = sideColumn(header, others, body, applicantWords+" "+nameWords, im.isApplicant(), true)
		}
		if g.applicant < 0 && len(others) == 1 && isValue != nil {
			g.applicant = others[0]
		}
		return g.applicant >= 0 && g.institute >= 0 && (isValue != nil || isLabel(header[g.applicant]) || isLabel(header[g.institute]))
	})
	return g.header >= 0
}

// sideColumn returns the candidate that best holds one side, or -1. Its heading
// must say so, unless byContent allows going by the names in it alone.
func sideColumn(header sheet.Row, candidates []int, body []sheet.Row, vocabulary string, known func(sheet.Cell) bool, byContent bool) int {
	best, most := -1, 0.0
	side, _, _ := strings.Cut(vocabulary, " ")
	for _, k := range candidates {
		score := columnShare(body, k, known)
		switch {
		case means(header[k], side):
			score += 2
		case means(header[k], vocabulary) && (score > 0 || byContent):
			score += 0.5
		case score < 0.5 || !byContent:
			continue
		}
		if score > most {
			best, most = k, score
		}
	}
	return best
}

// pairEntries reads a table of pairs. A row with only an applicant names one who lists nothing.
func (im *importer) pairEntries(g *grid, value int) (entries []entry) {
	header := g.Rows[g.header]
	im.notef("%s: the columns are %q.", g.Name, headings(header, []int{g.applicant, g.institute, value}))
	for _, row := range im.below(g.Sheet, g.header) {
		im.checkWidth(g.Sheet, header, row)
		a := im.applicantIn(g, row.At(g.applicant))
		if row.At(g.institute).Text == "" && isBlank(row.At(value)) {
			continue
		}
		if i := im.resolve(g.Sheet, row.At(g.institute), im.institutes); a >= 0 && i >= 0 && !isBlank(row.At(value)) {
			entries = append(entries, entry{a, i, row.At(value)})
		}
	}
	return entries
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

func meaning(c sheet.Cell) Cells {
	if mentions(c, "score rating") {
		return Scores
	} else if mentions(c, "rank ranking choice") {
		return Ranks
	}
	return ""
}

// valueColumn finds the rank or score in a table of pairs. One table may serve both sides, with a column for each.
func (im *importer) valueColumn(t *prefsTable) int {
	header, ownWords, otherWords := t.Rows[t.header], applicantWords, instituteWords
	if !t.defines {
		ownWords, otherWords = otherWords, ownWords
	}
	candidates := im.columnsWhere(header, func(k int) bool { return headsValue(header[k]) })
	for _, unfit := range []func(int) bool{
		func(k int) bool { return givenBy(header[k], otherWords, ownWords) },
		func(k int) bool { return !givenBy(header[k], ownWords, otherWords) },
		func(k int) bool { return meaning(header[k]) != t.cells },
	} {
		if fit := slices.DeleteFunc(slices.Clone(candidates), unfit); len(fit) > 0 {
			candidates = fit
		}
	}
	if len(candidates) != 1 {
		im.refusef(t.Sheet, "the columns %q could all hold the rank or score; pick one with --cells or --ignore-column, or say %s lists",
			headings(header, candidates), t.flag)
		return -1
	}
	c := header[candidates[0]]
	if t.cells = cmp.Or(meaning(c), t.cells); t.cells == "" {
		im.failf(t.Sheet, c, "say what the numbers under %q are, with --cells ranks or --cells scores", c.Text)
		return -1
	}
	if meaning(c) == "" {
		im.warnf(t.Sheet, "read the numbers under %q as %s, as --cells says; --institute-cells sets the institutes' apart", c.Text, t.cells)
	}
	return candidates[0]
}
