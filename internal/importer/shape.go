package importer

import (
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/sheet"
)

// A grid is a table that relates applicants to institutes: preferences or weights.
type grid struct {
	*sheet.Sheet
	numbers *numberReader
	flag    string // the one that names its shape
	shape   Shape
	header  int  // the index of that row in a table of pairs or a matrix
	defines bool // its applicants are new
}

// An entry is one cell of a table of pairs or of a matrix.
type entry struct {
	applicant, institute int
	cell                 sheet.Cell
}

// findPairs looks for a header with columns for both sides and one of the values.
func (g *grid) findPairs(valueWords string) bool {
	g.header = findHeader(g.Sheet, func(row sheet.Row) bool {
		a, i := pairColumns(row)
		return a >= 0 && i >= 0 && slices.ContainsFunc(row, func(c sheet.Cell) bool { return mentions(c, valueWords) })
	})
	return g.header >= 0
}

func pairColumns(header sheet.Row) (applicant, institute int) {
	applicant, institute = column(header, "applicant"), column(header, "institute")
	if applicant < 0 {
		applicant = column(header, applicantWords)
	}
	if institute < 0 {
		institute = column(header, instituteWords)
	}
	if applicant < 0 && institute >= 0 {
		applicant = column(header, nameWords)
	}
	return applicant, institute
}

func (im *importer) applicantIn(g *grid, c sheet.Cell) int {
	if !g.defines {
		return im.resolve(g.Sheet, c, im.applicants)
	}
	id, _ := im.introduce(g.Sheet, c, im.applicants)
	return id
}

// pairEntries reads a table of pairs. A row with only an applicant names one who lists nothing.
func (im *importer) pairEntries(g *grid, value int) (entries []entry) {
	header := g.Rows[g.header]
	applicant, institute := pairColumns(header)
	for _, row := range im.below(g.Sheet, g.header) {
		im.checkWidth(g.Sheet, header, row)
		a := im.applicantIn(g, row.At(applicant))
		if row.At(institute).Text == "" && isBlank(row.At(value)) {
			continue
		}
		if i := im.resolve(g.Sheet, row.At(institute), im.institutes); a >= 0 && i >= 0 && !isBlank(row.At(value)) {
			entries = append(entries, entry{a, i, row.At(value)})
		}
	}
	return entries
}

// heading returns the name in a matrix's heading. A form puts it in brackets after the question.
func heading(c sheet.Cell, known *names) sheet.Cell {
	if open := strings.Index(c.Text, "["); open >= 0 && strings.HasSuffix(c.Text, "]") && !known.knows(c) {
		c.Text = sheet.Tidy(c.Text[open+1 : len(c.Text)-1])
	}
	return c
}

// agreement measures, from 0 to 1, how far some cells are exactly the known names.
func agreement(cells []sheet.Cell, known *names) float64 {
	found, strangers := map[int]bool{}, 0
	for _, c := range cells {
		if id, _ := known.find(heading(c, known).Text); id >= 0 {
			found[id] = true
		} else if c.Text != "" {
			strangers++
		}
	}
	return float64(len(found)) / float64(max(1, len(known.list)+strangers))
}

func firstCells(rows []sheet.Row) (cells []sheet.Cell) {
	for _, row := range rows {
		cells = append(cells, row[0])
	}
	return cells
}

// share returns the part of the filled cells, right of the first column, that pass a test. It looks at the first rows only.
func share(rows []sheet.Row, from int, test func(sheet.Cell) bool) float64 {
	const sampleRows = 50
	passed, all := 0, 0
	for _, row := range rows[:min(len(rows), sampleRows)] {
		for _, c := range row[min(from, len(row)):] {
			if !isBlank(c) {
				if all++; test(c) {
					passed++
				}
			}
		}
	}
	return float64(passed) / float64(max(all, 1))
}

// findMatrix looks for a header over numbers, with the institutes along it or down the side.
func (im *importer) findMatrix(g *grid) bool {
	number := -1
	g.header = findHeader(g.Sheet, func(row sheet.Row) bool {
		number++
		body := g.Rows[number+1:]
		if len(row) < 2 || len(body) == 0 || len(row) < len(body[0]) {
			return false
		}
		across := slices.IndexFunc(row[1:], func(c sheet.Cell) bool { return im.institutes.knows(heading(c, im.institutes)) })
		down := share(body, 0, func(c sheet.Cell) bool { return c.Column == row[0].Column && im.institutes.knows(c) })
		return (across >= 0 || down > 0) && share(body, max(across, 0)+1, g.numbers.looksNumeric) >= 0.5
	})
	return g.header >= 0
}

// orient settles which way round a matrix is: by the names if they can, and otherwise applicants down.
func (im *importer) orient(g *grid) {
	header, side := g.Rows[g.header], firstCells(g.Rows[g.header+1:])
	upright := agreement(header[1:], im.institutes) + agreement(side, im.applicants)
	turned := agreement(side, im.institutes) + agreement(header[1:], im.applicants)
	switch g.shape = Matrix; {
	case turned > upright:
		g.shape = Transposed
	case turned == upright && among(append(words(header[0].Text), "")[0], instituteWords):
		im.refusef(g.Sheet, "both sides have the same names, and the corner says %q; say %s matrix if the applicants go down, or %[2]s transposed", header[0].Text, g.flag)
	case turned == upright:
		im.warnf(g.Sheet, "both sides have the same names, so the applicants are taken to go down; if not, say %s transposed", g.flag)
	}
}

// matrixEntries reads the filled cells of a matrix, row by row.
func (im *importer) matrixEntries(g *grid) (entries []entry) {
	header, rows := g.Rows[g.header], im.below(g.Sheet, g.header)
	readRow := func(c sheet.Cell) int { return im.applicantIn(g, c) }
	readColumn := func(c sheet.Cell) int { return im.resolve(g.Sheet, heading(c, im.institutes), im.institutes) }
	first, name := 1, 0
	if g.shape == Transposed {
		readRow, readColumn = readColumn, readRow
	} else {
		first = im.firstDataColumn(g, header, rows)
		name = im.nameColumn(g.Sheet, header[:first], rows, im.isApplicant())
	}
	columns, across, down := slices.Repeat([]int{-1}, len(header)), map[int]bool{}, map[int]bool{}
	for k := first; k < len(header); k++ {
		if !im.ignored(header[k]) && (header[k].Text != "" || slices.ContainsFunc(rows, func(row sheet.Row) bool { return !isBlank(row.At(k)) })) {
			columns[k] = im.once(g.Sheet, header[k], readColumn(header[k]), across)
		}
	}
	for _, row := range rows {
		im.checkWidth(g.Sheet, header, row)
		id := im.once(g.Sheet, row.At(name), readRow(row.At(name)), down)
		for k, c := range row[:min(len(row), len(header))] {
			if id < 0 || columns[k] < 0 || isBlank(c) {
				continue
			}
			if entries = append(entries, entry{id, columns[k], c}); g.shape == Transposed {
				entries[len(entries)-1] = entry{columns[k], id, c}
			}
		}
	}
	return entries
}

// firstDataColumn passes the columns, such as a timestamp and an address, that a form puts before the numbers.
func (im *importer) firstDataColumn(g *grid, header sheet.Row, rows []sheet.Row) int {
	first := 1
	for ; first < len(header)-1 && !im.institutes.knows(heading(header[first], im.institutes)); first++ {
		numeric := slices.ContainsFunc(rows, func(row sheet.Row) bool { return g.numbers.looksNumeric(row.At(first)) })
		if numeric && !mentions(header[first], applicantWords, nameWords, clockWords) {
			break // a misspelt institute
		}
	}
	return first
}

// once passes on id unless it was seen before.
func (im *importer) once(s *sheet.Sheet, c sheet.Cell, id int, seen map[int]bool) int {
	if id >= 0 && seen[id] {
		im.failf(s, c, "%q appears a second time; keep the one that counts", c.Text)
		return -1
	}
	seen[id] = true
	return id
}

// isApplicant tests for an applicant's name. Before they are defined, it goes by what the other tables mention.
func (im *importer) isApplicant() func(sheet.Cell) bool {
	if len(im.applicants.list) > 0 {
		return im.applicants.knows
	}
	mentioned := map[string]bool{}
	for _, s := range []*sheet.Sheet{im.tables.InstitutePrefs, im.tables.Attributes} {
		for k := 0; s != nil && k < len(s.Rows); k++ {
			for _, c := range s.Rows[k] {
				mentioned[canonical(c.Text)] = true
			}
		}
	}
	return func(c sheet.Cell) bool { return c.Text != "" && mentioned[canonical(c.Text)] }
}
