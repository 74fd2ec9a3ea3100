package importer

import (
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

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

// findMatrix looks for a header over numbers, with the institutes along it or down the side.
func (im *importer) findMatrix(g *grid) bool {
	number := -1
	g.header = findHeader(g.Sheet, func(row sheet.Row) bool {
		number++
		body := g.Rows[number+1:]
		if len(row) < 2 || len(body) == 0 || len(row) < len(body[0]) && !im.headsInstitutes(row) {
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
	name, data := 0, im.columnsWhere(header, func(k int) bool { return k > 0 })
	if g.shape == Transposed {
		readRow, readColumn = readColumn, readRow
	} else {
		name, data = im.matrixColumns(g, header, rows)
	}
	columns, across, down := slices.Repeat([]int{-1}, len(header)), map[int]bool{}, map[int]bool{}
	for _, k := range data {
		if header[k].Text != "" || slices.ContainsFunc(rows, func(row sheet.Row) bool { return !isBlank(row.At(k)) }) {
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

// matrixColumns tells the institutes' columns from those that a form adds, such as a timestamp or comments.
func (im *importer) matrixColumns(g *grid, header sheet.Row, rows []sheet.Row) (name int, data []int) {
	known := func(k int) bool { return im.institutes.knows(heading(header[k], im.institutes)) }
	wordy := func(k int) bool {
		return columnShare(rows, k, func(c sheet.Cell) bool { return !g.numbers.looksNumeric(c) }) > 0.5
	}
	others := im.columnsWhere(header, func(k int) bool { return !known(k) && (k == 0 || wordy(k) || isLabel(header[k])) })
	name = im.nameColumn(g.Sheet, header, others, rows, im.isApplicant())
	for _, k := range others {
		if k != name && header[k].Text != "" && !isLabel(header[k]) {
			im.warnf(g.Sheet, "ignored column %q", header[k].Text)
		}
	}
	return name, im.columnsWhere(header, func(k int) bool { return k != name && !slices.Contains(others, k) })
}
