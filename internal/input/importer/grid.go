package importer

import "github.com/csm-toolkit/csm/internal/input/sheet"

// A grid is a table that relates applicants to institutes: preferences or weights.
type grid struct {
	*sheet.Sheet
	numbers   *numberReader
	shape     Shape
	shapeFlag string // the flag that sets the shape, for messages

	// definesApplicants is true for the applicants' preferences. Any other
	// table may name only the applicants that are known.
	definesApplicants bool

	header                           int // the index of that row in a table of pairs or a matrix
	applicantColumn, instituteColumn int // in a table of pairs
}

// An entry is the number that a table of pairs or a matrix has for an applicant and an institute.
type entry struct {
	applicant, institute int
	cell                 sheet.Cell
}

// applicantIn returns the id of the applicant in a cell of g, or records a fault and returns -1.
func (im *importer) applicantIn(g *grid, c sheet.Cell) int {
	if !g.definesApplicants {
		return im.resolve(g.Sheet, c, im.applicants)
	}
	id, _ := im.introduce(g.Sheet, c, im.applicants)
	return id
}
