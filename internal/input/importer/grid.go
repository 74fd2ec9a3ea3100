package importer

import "github.com/csm-toolkit/csm/internal/input/sheet"

// A grid is a table that relates applicants to institutes: preferences or weights.
// In the groups' preferences, the groups stand wherever the code speaks of institutes.
type grid struct {
	*sheet.Sheet
	institutes *names // the side that faces the applicants
	numbers    *numberReader
	shape      Shape // as a flag gives it, or empty

	// definesApplicants is true for the applicants' preferences. Any other
	// table may name only the applicants that are known.
	definesApplicants bool

	named map[int]bool // the institutes that the table has named so far, even if with nothing beside them
}

func (im *importer) newGrid(s *sheet.Sheet, institutes *names, shape Shape) *grid {
	return &grid{
		Sheet:      s,
		institutes: institutes,
		numbers:    im.newNumberReader(s),
		shape:      shape,
		named:      map[int]bool{},
	}
}

// isLabel is like the function of that name, and also knows the words for the side that g has.
func (g *grid) isLabel(c sheet.Cell) bool {
	return saysOnly(c, labelWords, g.institutes.vocabulary)
}

// instituteIn returns the id of the institute in a cell of g, or records a fault and returns -1.
func (im *importer) instituteIn(g *grid, c sheet.Cell) int {
	id := im.resolve(g.Sheet, c, g.institutes)
	g.named[id] = true
	return id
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
