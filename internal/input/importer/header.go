package importer

// From top to bottom, a table may have titles, a header, a body and rows of
// totals. Each kind of table knows its own header; the rest is the same for all.

import (
	"slices"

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

// body returns the rows under a header, without any last ones that sum them up,
// and warns of what it skips. A header of -1 means that there is none.
func (im *importer) body(s *sheet.Sheet, header int) []sheet.Row {
	im.skipTitles(s, s.Rows[:max(header, 0)])
	rows := s.Rows[header+1:]
	for len(rows) > 1 && !s.Headerless {
		last := rows[len(rows)-1][0]
		if !im.startsSummary(last) {
			break
		}
		im.warnf(s, "took row %d (%q) for a summary of the others, and skipped it", last.Row, last.Text)
		rows = rows[:len(rows)-1]
	}
	return rows
}

// startsSummary reports whether a cell says "Total" or the like, and no agent is known by that name.
func (im *importer) startsSummary(c sheet.Cell) bool {
	isAgent := im.applicants.knows(c) || im.institutes.knows(c) || im.groups.knows(c)
	return among(looseKey(c.Text), "total sum average mean") && !isAgent
}

// skipTitles warns that some rows are left unread.
func (im *importer) skipTitles(s *sheet.Sheet, rows []sheet.Row) {
	for _, row := range rows {
		filled := slices.IndexFunc(row, func(c sheet.Cell) bool { return c.Text != "" })
		title := row[filled]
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
