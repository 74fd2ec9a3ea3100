package importer

// With one capacity for all, no table of capacities need say who the institutes
// are. They are then taken from the preferences. No name is known at that point,
// so only headings and flags can show where the names stand.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// EvenSplit is the [Options.Capacity] that shares the applicants' places evenly among the institutes.
const EvenSplit = "even"

// discoverInstitutes defines the institutes from the preferences. Those of the institutes come
// first, as they also have a row for an institute that nobody chose.
func (im *importer) discoverInstitutes() {
	s := im.tables.ApplicantPrefs
	isPrefLib := s.Alternatives != nil
	found := im.institutesThatRank()
	switch {
	case found != nil:
		s = im.tables.InstitutePrefs
	case isPrefLib:
		found = im.alternativesAsInstitutes(s)
	default:
		found = im.institutesThatAreListed()
	}
	for _, c := range found {
		if isBlank(c) && !isPrefLib || im.institutes.knows(c) {
			continue
		}
		if id, isNew := im.introduce(s, c, im.institutes); isNew {
			im.spec.Institutes = append(im.spec.Institutes, market.InstituteSpec{Name: im.institutes.list[id]})
			im.groupOf = append(im.groupOf, -1)
		}
	}
	if im.hasFaults() {
		return
	}
	if len(im.institutes.list) == 0 {
		im.refusef(s, "no heading shows where the institutes' names stand; say --choice-columns for lists, "+
			"--applicant-shape matrix with --cells for a matrix, "+
			"or give their names as a table with --capacities, beside --capacity")
		return
	}
	if isPrefLib {
		return
	}
	im.warnf(s, "took the names of %d institutes from here, so a misspelt one counts as another: %s",
		len(im.institutes.list), im.firstNames(im.ungrouped()))
}

// institutesThatRank returns the names in the institutes' own lists or pairs, or nil.
func (im *importer) institutesThatRank() []sheet.Cell {
	s := im.tables.InstitutePrefs
	if s == nil || len(s.Rows) == 0 {
		return nil
	}
	t := im.rankingsTable(s, im.institutes, im.InstituteShape, im.InstituteCells)
	if names := im.institutesOfPairs(t); names != nil {
		return names
	}
	p := im.listsByHeadings(t)
	if p == nil {
		return nil
	}
	p.pickName(p.free(), mentionedIn(im.tables.ApplicantPrefs))
	return cellsIn(p.body, p.name[:min(1, len(p.name))])
}

// institutesThatAreListed returns the names in the applicants' lists, pairs or matrix, or nil.
func (im *importer) institutesThatAreListed() []sheet.Cell {
	t := im.applicantsTable()
	if len(t.Rows) == 0 {
		return nil
	}
	if names := im.institutesOfPairs(t); names != nil {
		return names
	}
	p := im.listsByHeadings(t)
	if p == nil {
		return im.institutesOfMatrix(t)
	}
	var names []sheet.Cell
	for _, c := range cellsIn(p.body, slices.Concat(p.tiers...)) {
		names = append(names, t.splitCell(c)...)
	}
	return names
}

// institutesOfMatrix returns the headings over numbers, if the flags speak of a matrix with the applicants going down.
func (im *importer) institutesOfMatrix(t *prefsTable) []sheet.Cell {
	headers := im.possibleHeaders(t.Sheet)
	found := slices.IndexFunc(headers, func(k int) bool { return hasSeveralCells(t.Rows[k]) })
	if t.cells == "" || t.shape != "" && t.shape != Matrix || found < 0 {
		return nil
	}
	p := im.newPlan(t.Sheet, Matrix, headers[found])
	// With the sides the other way round the table would look the same, so the corner must say which is down.
	if t.shape == "" && columnMeaning(p.header, applicantWords+" name") < 0 {
		return nil
	}
	var names []sheet.Cell
	for _, k := range p.free() {
		heading := p.heading(k)
		if k > 0 && p.share(k, t.isText) < 0.5 && !t.isLabel(heading) && !im.describesPeople(heading) {
			names = append(names, inBrackets(heading, im.institutes))
		}
	}
	return names
}

// institutesOfPairs returns the cells under a heading such as "Project" that stands beside one such as "Rank", or nil.
func (im *importer) institutesOfPairs(t *prefsTable) []sheet.Cell {
	if t.shape != "" && t.shape != Pairs {
		return nil
	}
	p := im.planPairsByHeadings(&t.grid, headsValue)
	if p == nil || slices.ContainsFunc(p.header, func(c sheet.Cell) bool { return ordinal(c.Text) > 0 }) {
		return nil
	}
	return cellsIn(p.body, p.columnsOf(Institute))
}

// listsByHeadings returns a plan whose choices are known without any name, or nil if there is none.
func (im *importer) listsByHeadings(t *prefsTable) *plan {
	if t.shape != "" && t.shape != Lists || t.shape == "" && t.cells != "" {
		return nil
	}
	headers := im.listHeaders(t)
	if len(headers) > 1 {
		im.refusef(t.Sheet, "no name is known that could show whether row %d is a header; "+
			"say --header yes or --header no", t.Rows[headers[0]][0].Row)
		return nil
	}
	l := listPlanner{plan: im.newPlan(t.Sheet, Lists, headers[0]), im: im, t: t}
	if len(l.tiers) > 0 {
		return l.plan
	}
	choices := l.freeWhere(func(k int) bool { return l.isHeadedAsChoice(k) && !l.describesStanding(k) })
	all := seriesIn(l.header)
	switch {
	case l.header == nil:
		choices = l.free()[min(1, len(l.free())):]
	case len(choices) == 0 && len(all) == 1:
		choices = all[0]
	case len(choices) == 0:
		return nil
	}
	if numbered := where(choices, func(k int) bool { return ordinal(l.heading(k).Text) > 0 }); len(numbered) > 0 {
		choices = where(choices, func(k int) bool { return slices.Contains(numbered, k) || l.completes(k, numbered) })
	}
	l.assign(Choice, choices...)
	l.tiers = singly(choices)
	return l.plan
}

func cellsIn(rows []sheet.Row, columns []int) []sheet.Cell {
	var found []sheet.Cell
	for _, row := range rows {
		for _, k := range columns {
			if k < len(row) {
				found = append(found, row[k])
			}
		}
	}
	return found
}

// giveAllOneCapacity does what --capacity asks. It needs the applicants, for an even split.
func (im *importer) giveAllOneCapacity() {
	if im.Capacity == "" || len(im.spec.Institutes) == 0 {
		return
	}
	capacity, err := strconv.Atoi(im.Capacity)
	reason := ""
	if strings.EqualFold(im.Capacity, EvenSplit) {
		places := 0
		for _, applicant := range im.spec.Applicants {
			places += applicant.Capacity
		}
		// Rounding up gives all the same, where a remainder would have to favour some.
		capacity = (places + len(im.spec.Institutes) - 1) / len(im.spec.Institutes)
		reason = fmt.Sprintf(", which is an even share of %d places, rounded up", places)
	} else if err != nil || capacity < 0 || capacity > market.MaxQuota {
		im.addFault(fmt.Errorf("--capacity takes a whole number of seats or %q, and not %q", EvenSplit, im.Capacity))
		return
	}
	for i := range im.spec.Institutes {
		im.spec.Institutes[i].Capacity = capacity
	}
	im.notef("Each of the %d institutes has the capacity %d%s.", len(im.spec.Institutes), capacity, reason)
}
