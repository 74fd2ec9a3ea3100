package importer

import "github.com/csm-toolkit/csm/internal/input/sheet"

// A grid is a table that relates applicants to institutes: preferences or weights.
type grid struct {
	*sheet.Sheet
	numbers              *numberReader
	flag                 string // the one that names its shape
	shape                Shape
	header               int  // the index of that row in a table of pairs or a matrix
	applicant, institute int  // those columns of a table of pairs
	defines              bool // its applicants are new
}

// An entry is one cell of a table of pairs or of a matrix.
type entry struct {
	applicant, institute int
	cell                 sheet.Cell
}

func (im *importer) applicantIn(g *grid, c sheet.Cell) int {
	if !g.defines {
		return im.resolve(g.Sheet, c, im.applicants)
	}
	id, _ := im.introduce(g.Sheet, c, im.applicants)
	return id
}

// sampleRows is how many rows show what a column holds.
const sampleRows = 50

// share returns the part of the filled cells, from a column on, that pass a test. It looks at the first rows only.
func share(rows []sheet.Row, from int, test func(sheet.Cell) bool) float64 {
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
	if im.mentioned == nil {
		im.mentioned = mentionedIn(im.tables.InstitutePrefs, im.tables.Attributes)
	}
	return im.mentioned
}
