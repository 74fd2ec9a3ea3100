package importer

// A matrix has one side's names along its header, the other's down a column,
// and a rank, a score or a weight where they meet. Its layout does not depend on
// whose preferences it holds: both sides may have the applicants going down.

import (
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// nameInHeading returns the name in a matrix's heading. A form puts it in
// brackets after the question, as in "Your rank [Robotics]".
func nameInHeading(c sheet.Cell, known *names) sheet.Cell {
	open := strings.Index(c.Text, "[")
	if open >= 0 && strings.HasSuffix(c.Text, "]") && !known.knows(c) {
		c.Text = sheet.Tidy(c.Text[open+1 : len(c.Text)-1])
	}
	return c
}

func (g *grid) headsInstitute(c sheet.Cell) bool {
	return g.institutes.knows(nameInHeading(c, g.institutes))
}

// headsInstitutes reports whether a row names some institute after its first cell.
func (g *grid) headsInstitutes(header sheet.Row) bool {
	return slices.ContainsFunc(header[1:], g.headsInstitute)
}

// findMatrix looks for the header of a matrix. It stores its index in g, and reports whether there is one.
func (im *importer) findMatrix(g *grid) bool {
	for k, row := range headerCandidates(g.Sheet) {
		if im.headsMatrix(g, row, g.Rows[k+1:]) {
			g.header = k
			return true
		}
	}
	return false
}

// headsMatrix reports whether a row stands over numbers, with institutes along it or down the side.
func (im *importer) headsMatrix(g *grid, header sheet.Row, rows []sheet.Row) bool {
	if len(header) < 2 || len(rows) == 0 {
		return false
	}
	firstAcross := slices.IndexFunc(header[1:], g.headsInstitute)
	if firstAcross < 0 {
		// A row that is narrower than the next is a title.
		if len(header) < len(rows[0]) {
			return false
		}
		isInstituteAtSide := func(c sheet.Cell) bool { return c.Column == header[0].Column && g.institutes.knows(c) }
		if fraction(rows, 0, isInstituteAtSide) == 0 {
			return false
		}
	}
	// The columns before the first institute may be a form's own, and hold text.
	firstNumber := 1 + max(firstAcross, 0)
	return fraction(rows, firstNumber, g.numbers.looksNumeric) >= 0.5
}

// orient settles which way round a matrix is: by the names if they can, and otherwise applicants down.
func (im *importer) orient(g *grid) {
	corner := g.Rows[g.header][0]
	across := g.Rows[g.header][1:]
	down := firstCells(g.Rows[g.header+1:])
	upright := agreement(across, g.institutes) + agreement(down, im.applicants)
	turned := agreement(down, g.institutes) + agreement(across, im.applicants)

	switch {
	case turned > upright:
		g.shape = Transposed
	case turned < upright:
		g.shape = Matrix
	case g.startsWithInstitute(corner):
		// A corner such as "Project \ Student" speaks against the default.
		g.shape = Matrix
		im.refusef(g.Sheet, "both sides have the same names, and the corner says %q; "+
			"say %s matrix if the applicants go down, or %[2]s transposed", corner.Text, g.shapeFlag)
	default:
		g.shape = Matrix
		im.warnf(g.Sheet, "both sides have the same names, so the applicants are taken to go down; "+
			"if not, say %s transposed", g.shapeFlag)
	}
}

func (g *grid) startsWithInstitute(c sheet.Cell) bool {
	all := words(c.Text)
	return len(all) > 0 && among(all[0], g.institutes.vocabulary)
}

// agreement measures, from 0 to 1, how far some cells are exactly the known
// names. It divides the names that are in both by those that are in either.
//
// Unknown names must count against the cells when all names are numbers. With
// the institutes 1 and 2, both an edge "1, 2" and an edge "1, 2, 3, 4" have
// every institute, but their agreements are 1 and 1/2.
func agreement(cells []sheet.Cell, known *names) float64 {
	found := map[int]bool{}
	unknown := 0
	for _, c := range cells {
		id, _ := known.find(nameInHeading(c, known).Text)
		if id >= 0 {
			found[id] = true
		} else if c.Text != "" {
			unknown++
		}
	}
	return float64(len(found)) / float64(max(1, len(known.list)+unknown))
}

func firstCells(rows []sheet.Row) []sheet.Cell {
	var cells []sheet.Cell
	for _, row := range rows {
		cells = append(cells, row[0])
	}
	return cells
}

// matrixEntries reads the filled cells of a matrix, row by row.
func (im *importer) matrixEntries(g *grid) []entry {
	header := g.Rows[g.header]
	rows := im.body(g.Sheet, g.header)
	nameColumn, dataColumns := im.matrixColumns(g, header, rows)

	readDown := func(c sheet.Cell) int { return im.applicantIn(g, c) }
	readAcross := func(c sheet.Cell) int { return im.instituteIn(g, nameInHeading(c, g.institutes)) }
	if g.shape == Transposed {
		readDown, readAcross = readAcross, readDown
	}

	// Find whose each column is. One with neither a heading nor a number is only a gap.
	agentOfColumn := slices.Repeat([]int{-1}, len(header))
	seenAcross := map[int]bool{}
	for _, k := range dataColumns {
		if header[k].Text == "" && isBlankColumn(rows, k) {
			continue
		}
		id := readAcross(header[k])
		agentOfColumn[k] = im.once(g.Sheet, header[k], id, seenAcross)
	}

	// Find whose each row is, and take its numbers.
	var entries []entry
	seenDown := map[int]bool{}
	for _, row := range rows {
		im.checkWidth(g.Sheet, row, len(header))
		name := row.At(nameColumn)
		id := readDown(name)
		agentOfRow := im.once(g.Sheet, name, id, seenDown)
		if agentOfRow < 0 {
			continue
		}
		for k, c := range row[:min(len(row), len(header))] {
			if agentOfColumn[k] < 0 || isBlank(c) {
				continue
			}
			e := entry{applicant: agentOfRow, institute: agentOfColumn[k], cell: c}
			if g.shape == Transposed {
				e.applicant, e.institute = e.institute, e.applicant
			}
			entries = append(entries, e)
		}
	}
	return entries
}

func isBlankColumn(rows []sheet.Row, column int) bool {
	return !slices.ContainsFunc(rows, func(row sheet.Row) bool { return !isBlank(row.At(column)) })
}

// matrixColumns returns the column of the names, and those of the numbers. It
// leaves out the ones that a form adds, such as a timestamp or comments.
func (im *importer) matrixColumns(g *grid, header sheet.Row, rows []sheet.Row) (name int, data []int) {
	// A form has a row for each applicant, so a transposed matrix does not come from one.
	if g.shape == Transposed {
		return 0, im.columnsExcept(header, 0)
	}

	// A column of numbers under an unknown heading counts as data, so that a misspelt institute is a fault.
	isText := func(c sheet.Cell) bool { return !g.numbers.looksNumeric(c) }
	others := im.columnsWhere(header, func(k int) bool {
		if g.headsInstitute(header[k]) {
			return false
		}
		return k == 0 || columnFraction(rows, k, isText) > 0.5 || g.isLabel(header[k])
	})
	name = im.nameColumn(g.Sheet, header, rows, others, im.applicantTest())
	for _, k := range others {
		if k != name && header[k].Text != "" && !g.isLabel(header[k]) {
			im.warnOfIgnoredColumn(g.Sheet, header[k])
		}
	}
	data = im.columnsWhere(header, func(k int) bool { return k != name && !slices.Contains(others, k) })
	return name, data
}
