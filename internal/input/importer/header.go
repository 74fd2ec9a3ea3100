package importer

// From top to bottom, a table may have titles, a header, a body and rows of
// totals. Each kind of table knows its own header; the rest is the same for all.

import (
	"slices"
	"strconv"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// headerRows is how far down a header is looked for. It leaves room for a block
// of titles and instructions, while a row deep in the body cannot pass for a header.
const headerRows = 20

// headerCandidates returns the rows at the top that could be a header.
func headerCandidates(s *sheet.Sheet) []sheet.Row {
	if s.Headerless {
		return nil
	}
	return s.Rows[:min(len(s.Rows), headerRows)]
}

// findHeader returns the index of the first row near the top that passes a test, or -1.
func findHeader(s *sheet.Sheet, isHeader func(sheet.Row) bool) int {
	return slices.IndexFunc(headerCandidates(s), isHeader)
}

// givenHeader returns the index of the row that --header-row names, or -1 if it
// says that there is none. It reports false if the flag is not given, or names no row that has text.
func (im *importer) givenHeader(s *sheet.Sheet) (index int, given bool) {
	for _, a := range slices.Backward(im.Roles) {
		if a.Role != Header || !a.aimsAt(im.tables.nameOf(s)) {
			continue
		}
		number, err := strconv.Atoi(a.Where)
		index = slices.IndexFunc(s.Rows, func(row sheet.Row) bool { return int(row[0].Row) == number })
		if err == nil && (number == 0 || index >= 0) {
			im.used[a] = true
			return index, true
		}
	}
	return -1, false
}

// possibleHeaders returns the indices of the rows to try as the header: just the one, if a flag names it.
func (im *importer) possibleHeaders(s *sheet.Sheet) []int {
	index, given := im.givenHeader(s)
	if given && index >= 0 {
		return []int{index}
	}
	var indices []int
	for k := 0; !given && k < len(headerCandidates(s)); k++ {
		indices = append(indices, k)
	}
	return indices
}

// frame returns a plan in which only the rows have roles. A header of -1 means that there is none.
func (im *importer) frame(s *sheet.Sheet, header int) *plan {
	p := &plan{Sheet: s, table: im.tables.nameOf(s)}
	if header >= 0 {
		p.titles = s.Rows[:header]
		p.header = s.Rows[header]
	}
	rows := s.Rows[header+1:]
	end := len(rows)
	for end > 1 && !s.Headerless && im.isSummary(p, rows[end-1]) {
		end--
	}
	p.body = rows[:end]
	p.summaries = rows[end:]
	return p
}

// takeTitles makes titles of the first rows of a plan that has no header.
func (p *plan) takeTitles(count int) {
	p.titles = p.body[:count]
	p.body = p.body[count:]
}

// body returns the rows under a header, for a table that is read without a plan. It warns of what it skips.
func (im *importer) body(s *sheet.Sheet, header int) []sheet.Row {
	p := im.frame(s, header)
	im.warnOfSkippedRows(p)
	return p.body
}

func (im *importer) warnOfSkippedRows(p *plan) {
	im.skipTitles(p.Sheet, p.titles)
	for _, row := range p.summaries {
		label := firstFilled(row)
		im.warnf(p.Sheet, "took row %d (%q) for a summary of the others, and skipped it", label.Row, label.Text)
	}
}

// skipTitles warns that some rows are left unread.
func (im *importer) skipTitles(s *sheet.Sheet, rows []sheet.Row) {
	for _, row := range rows {
		title := firstFilled(row)
		im.warnf(s, "took row %d (%.40q) for a title, and skipped it", title.Row, title.Text)
	}
}

// checkWidth records a fault for a row that goes on past its header, which is how a stray delimiter shows.
func (im *importer) checkWidth(s *sheet.Sheet, row sheet.Row, width int) {
	if len(row) > width {
		last := row[len(row)-1]
		im.failf(s, last, "%q stands under no heading; is a comma in this row part of a name or a number?", last.Text)
	}
}

// width returns how many cells a row may have: those under the header, and any further ones that have a role.
func (p *plan) width() int {
	width := len(p.roles)
	for width > len(p.header) && p.roles[width-1] == "" {
		width--
	}
	return width
}

// leftMargin returns how many empty columns have been dropped on the left of a sheet.
func leftMargin(s *sheet.Sheet) int {
	for _, row := range headerCandidates(s) {
		// In YAML and JSON, a cell's column counts letters.
		if !row.Lone() && row[1].Column == row[0].Column+1 {
			return int(row[0].Column) - 1
		}
	}
	return 0
}
