package importer

// A table of fixed or forbidden pairs has a column of applicants, and one or
// several of institutes. Both sides are known by then, so the cells show which is which.

import (
	"slices"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// planCouples returns the plan of such a table, or records a fault and returns nil.
func (im *importer) planCouples(t *prefsTable) *plan {
	p := im.planPairsByHeadings(&t.grid, nil)
	if p == nil {
		p = im.planCouplesByCells(t)
	}
	if len(p.name) == 0 || p.column(Institute) < 0 {
		im.refusef(t.Sheet, `pairs need the columns "applicant" and "institute"; %s and %s give others`,
			p.flagWith(Name, "@1"), p.flagWith(Institute, "@2"))
		return nil
	}
	if !im.gives(t.Sheet, Institute) {
		t.addFurtherInstitutes(p)
	}
	return im.choose([]*plan{p})
}

// addFurtherInstitutes takes "Project 2" beside "Project" or "Project 1", and known names that have no heading.
func (t *prefsTable) addFurtherInstitutes(p *plan) {
	first, _ := stem(p.heading(p.column(Institute)).Text)
	for _, k := range p.free() {
		rest, _ := stem(p.heading(k).Text)
		isBare := p.heading(k).Text == ""
		switch {
		case isBare && p.share(k, t.holdsChoice) == 0:
		case isBare && p.mostly(k, t.numbers.looksNumeric):
			p.objectf("column %s has no heading to say if its numbers are institutes; "+
				"give each pair a row, or say %s", p.label(k), p.flagFor(Unused, k))
		case isBare || rest == first:
			p.assign(Institute, k)
		}
	}
}

// planCouplesByCells takes the last row above the first known name for the header, unless it is a lone title.
func (im *importer) planCouplesByCells(t *prefsTable) *plan {
	header, given := im.givenHeader(t.Sheet)
	first := 0
	if !given {
		first = max(0, findHeader(t.Sheet, func(row sheet.Row) bool {
			return slices.ContainsFunc(row, im.applicants.knows) || slices.ContainsFunc(row, t.holdsChoice)
		}))
		// A pair in which both names are misspelt is no header.
		if first > 0 && hasSeveralCells(t.Rows[first-1]) && !slices.ContainsFunc(t.Rows[first-1], im.isNearAgent) {
			header = first - 1
		}
	}
	p := im.newPlan(t.Sheet, Pairs, header)
	if header < 0 && !slices.ContainsFunc(t.Rows[:first], hasSeveralCells) {
		p.takeTitles(first)
	}

	// Numbers are known names by chance, so without a header they are taken in the usual order.
	isInUsualOrder := p.header == nil && len(p.body) > 0 && p.mostly(0, t.numbers.looksNumeric)
	p.pickSide(Name, func(k int) bool { return isInUsualOrder || p.mostly(k, im.applicants.knows) })
	p.pickSide(Institute, func(k int) bool { return isInUsualOrder || p.mostly(k, t.holdsChoice) })
	return p
}

// pickSide gives a role to the first free column that passes a test, unless a flag has given it.
// If none passes, it takes the first of all, so that the faults name its cells.
func (p *plan) pickSide(role Role, test func(column int) bool) {
	columns := prefer(p.free(), test)
	if p.column(role) >= 0 || len(columns) == 0 {
		return
	}
	if len(columns) > 1 && p.header != nil {
		p.objectf("several columns could hold the %ss; say which, as in %s", role, p.flagFor(role, columns[0]))
	}
	p.assign(role, columns[0])
}

func (im *importer) isNearAgent(c sheet.Cell) bool {
	return im.applicants.isNear(c) || im.institutes.isNear(c)
}
