package importer

// A matrix has one side's names along its header, the other's down a column,
// and a rank, a score or a weight where they meet. Its layout does not depend on
// whose preferences it holds: both sides may have the applicants going down.

import (
	"slices"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// planMatrix returns the plan of a table as a matrix, or nil if no row heads one.
// If a flag gives the shape there is always a plan, so that the faults name the cells that do not fit.
func (im *importer) planMatrix(g *grid) *plan {
	headers := im.possibleHeaders(g.Sheet)
	found := slices.IndexFunc(headers, func(k int) bool { return im.headsMatrix(g, g.Rows[k], g.Rows[k+1:]) })
	shapeGiven := g.shape == Matrix || g.shape == Transposed
	if found < 0 && shapeGiven {
		found = slices.IndexFunc(headers, func(k int) bool { return hasSeveralCells(g.Rows[k]) })
	}
	if found < 0 {
		return nil
	}

	p := im.newPlan(g.Sheet, Matrix, headers[found])
	if shapeGiven {
		p.shape = g.shape
	} else if _, reworded := im.instituteHeadings(g, p.header, p.body); !reworded {
		im.orient(g, p)
	}
	if p.shape == Transposed {
		im.planApplicantsAcross(g, p)
	} else {
		im.planInstitutesAcross(g, p)
	}
	return p
}

// headsMatrix reports whether a row stands over numbers, with institutes along it or down the side.
func (im *importer) headsMatrix(g *grid, header sheet.Row, rows []sheet.Row) bool {
	if len(header) < 2 || len(rows) == 0 {
		return false
	}
	across, _ := im.instituteHeadings(g, header, rows)
	if len(across) > 0 {
		var numbers []sheet.Row
		for _, row := range sample(rows) {
			for k := range across {
				numbers = append(numbers, sheet.Row{row.At(k)})
			}
		}
		return shareOfCells(numbers, g.numbers.looksNumeric) >= 0.5
	}
	// A row that is narrower than the next is a title.
	if len(header) < len(rows[0]) {
		return false
	}
	side, _ := g.sideOf(header, rows, g.institutes)
	isNamed := columnFraction(rows, side, g.institutes.knows) > 0
	// The numbers follow the names, unless those come last.
	firstNumber := (side + 1) % len(header)
	return isNamed && fraction(rows, firstNumber, g.numbers.looksNumeric) >= 0.5
}

// sideOf returns the column that agrees best with the names of a side, and how well.
// Any column of numbers could do so by chance, so it must be the first or have a label.
func (g *grid) sideOf(header sheet.Row, rows []sheet.Row, side *names) (column int, best float64) {
	for k, heading := range header {
		isLabelled := g.isLabel(heading) || mentions(heading, side.noun)
		if k > 0 && !isLabelled && columnFraction(rows, k, g.numbers.looksNumeric) > 0.5 {
			continue
		}
		names := cellsIn(rows, []int{k})
		if columnFraction(rows, k, side.knows) == 0 || k > 0 && (hasRepeat(names) || mentions(heading, resultWords)) {
			continue
		}
		if score := agreement(names, side); score > best {
			column = k
			best = score
		}
	}
	return column, best
}

// planInstitutesAcross sorts the columns of a matrix that may come from a form, with columns of its own.
func (im *importer) planInstitutesAcross(g *grid, p *plan) {
	across, _ := im.instituteHeadings(g, p.header, p.body)
	// The first column is an institute's too, if it holds numbers and the names stand elsewhere.
	first := inBrackets(p.header[0], g.institutes)
	namesElsewhere := slices.ContainsFunc(p.free()[min(1, len(p.free())):], func(k int) bool {
		return across[k].Text == "" && p.distinct(k) == len(p.body)
	})
	if g.institutes.knows(first) && (namesElsewhere || len(p.name) > 0) && p.share(0, g.isText) == 0 {
		across[0] = first
	}
	named := p.freeWhere(func(k int) bool { return across[k].Text != "" })
	p.agents = across
	p.assign(cells, named...)
	p.objectToSecondQuestion(named)

	// A column of numbers under an unknown heading counts too, so that a misspelt institute is a fault.
	unknown := p.freeWhere(func(k int) bool {
		isText := !p.mostly(k, g.numbers.looksNumeric) && !p.isEmpty(k)
		isGap := p.isEmpty(k) && p.heading(k).Text == ""
		isNameOrPastHeader := k == 0 || k >= len(p.header)
		return !isText && !isGap && !isNameOrPastHeader && im.mayBeInstitute(g, p, k, named)
	})
	for _, k := range unknown {
		p.agents[k] = inBrackets(p.heading(k), g.institutes)
	}
	p.assign(cells, unknown...)
	p.pickName(p.freeWhere(func(k int) bool { return k < len(p.header) }), im.applicantTest())
}

// objectToSecondQuestion objects if a form has asked two questions about one institute, each in a grid of its own.
func (p *plan) objectToSecondQuestion(columns []int) {
	question := func(k int) string { return questionIn(p.heading(k), p.agents[k]) }
	columnOf := map[string]int{}
	for _, k := range columns {
		earlier, taken := columnOf[p.agents[k].Text]
		if taken && question(earlier) != question(k) {
			first := where(columns, func(j int) bool { return question(j) == question(earlier) })
			second := where(columns, func(j int) bool { return question(j) == question(k) })
			p.objectf("%s and %s answer two questions; say %s or %s",
				p.label(earlier), p.label(k), p.flagFor(Unused, second...), p.flagFor(Unused, first...))
			return
		}
		columnOf[p.agents[k].Text] = k
	}
}

func (g *grid) isText(c sheet.Cell) bool { return !g.numbers.looksNumeric(c) }

// mayBeInstitute reports whether a column of numbers may be that of an institute that is misspelt, or has no capacity.
func (im *importer) mayBeInstitute(g *grid, p *plan, column int, named []int) bool {
	heading := p.heading(column)
	switch {
	case g.isLabel(heading), im.describesPeople(heading), mentions(heading, resultWords):
		return false
	case len(named) == 0:
		return true
	}
	// If the institutes' headings start with a question, so would this one.
	if question := questionIn(p.heading(named[0]), p.agents[named[0]]); question != "" {
		return startsWith(heading, question)
	}
	isAttribute := im.tables.Attributes != nil && im.tables.Attributes.Name == p.Name
	allHaveColumns := len(named) >= len(g.institutes.list)
	standsApart := column < named[0] || isAttribute || g.institutes.isUnlike(heading) || g.towersOver(p, column, named)
	return !allHaveColumns || !standsApart || g.institutes.sharesStem(heading.Text)
}

// towersOver reports whether most numbers in a column are greater than all in some others, as marks are beside ranks.
func (g *grid) towersOver(p *plan, column int, others []int) bool {
	greatest := 0.0
	for _, k := range others {
		for _, c := range p.sample(k) {
			if value, err := g.numbers.rank(c.Text); err == nil && k != column {
				greatest = max(greatest, value)
			}
		}
	}
	return len(others) > 1 && p.mostly(column, func(c sheet.Cell) bool {
		value, err := g.numbers.rank(c.Text)
		return err == nil && value > 2*greatest
	})
}

// planApplicantsAcross sorts the columns of a transposed matrix. Its headings are mostly new
// names, so a column of capacities or of titles would pass for one more applicant.
func (im *importer) planApplicantsAcross(g *grid, p *plan) {
	side, _ := g.sideOf(p.header, p.body, g.institutes)
	p.pickName(p.freeWhere(func(k int) bool { return k == side }), g.institutes.knows)
	isApplicant := im.applicantTest()
	columns := p.freeWhere(func(k int) bool {
		heading := p.heading(k)
		isGap := p.isEmpty(k) && heading.Text == ""
		isBound := mentions(heading, capacityWords, minWords) && saysOnly(heading, capacityWords, minWords, applicantWords)
		// A column without a single number is a title or a comment. One with some is an applicant's, with slips.
		isRemark := p.share(k, g.isText) == 1 && p.share(k, func(c sheet.Cell) bool { return len(c.Text) > 2 }) == 1
		isStranger := !g.definesApplicants && im.applicants.isUnlike(heading) && !im.applicants.isNear(heading)
		isOther := isBound || isRemark || isStranger || mentions(heading, resultWords) || saysOnly(heading, remarkWords)
		// Another table may have the heading "Year" too, which does not make it a name.
		isNumberAbout := im.describesPeople(heading) && !im.applicants.knows(heading)
		return k < len(p.header) && !isGap && !isNumberAbout && (isApplicant(heading) || !isOther)
	})
	p.agents = map[int]sheet.Cell{}
	for _, k := range columns {
		p.agents[k] = p.heading(k)
	}
	p.assign(cells, columns...)

	if g.definesApplicants && g.shape == "" {
		im.checkNewApplicants(g, p, columns)
	}
}

// checkNewApplicants objects to a heading that no other table names, if it or its numbers are unlike the rest.
func (im *importer) checkNewApplicants(g *grid, p *plan, columns []int) {
	isApplicant := im.applicantTest()
	strangers := where(columns, func(k int) bool { return !isApplicant(p.heading(k)) })
	if len(strangers) > 0 && len(strangers) < len(columns) {
		p.warnf("took %s for applicants, although no other table names them; --ignore-column skips a column",
			p.labels(strangers, ", "))
	}
	withoutDigits := where(columns, func(k int) bool { return !hasDigit(p.heading(k).Text) })
	// Stray columns stand near the start, or are few. That keeps the test linear in a wide table.
	for _, k := range strangers[:min(len(strangers), sampleRows)] {
		isUnlike := slices.Contains(withoutDigits, k) && 3*len(withoutDigits) <= len(columns)
		if isUnlike || g.towersOver(p, k, columns[:min(len(columns), sampleRows)]) {
			p.objectf("column %s is unlike the others; say %s, or %s transposed if it is an applicant's",
				p.label(k), p.flagFor(Unused, k), p.table.shapeFlag())
		}
	}
}

// orient settles which way round a matrix is: by the names if they can, and otherwise applicants down.
func (im *importer) orient(g *grid, p *plan) {
	corner := p.header[0]
	// A column such as "Year" among numbered names is no evidence for either way round.
	across := func(side *names) []sheet.Cell {
		return slices.DeleteFunc(slices.Clone(p.header[1:]), func(c sheet.Cell) bool {
			return side.isUnlike(c) && !side.knows(c)
		})
	}
	_, applicantsDown := g.sideOf(p.header, p.body, im.applicants)
	_, institutesDown := g.sideOf(p.header, p.body, g.institutes)
	upright := agreement(across(g.institutes), g.institutes) + applicantsDown
	turned := institutesDown + agreement(across(im.applicants), im.applicants)
	// Institutes that are named in other words than their own, or after a form's own columns, still go across.
	if turned == 0 {
		return
	}

	switch {
	case turned > upright:
		p.shape = Transposed
	case turned < upright:
	case g.startsWithInstitute(corner):
		// A corner such as "Project \ Student" speaks against the default.
		p.objectf("both sides have the same names, and the corner says %q; "+
			"say %s matrix if the applicants go down, or %[2]s transposed", corner.Text, p.table.shapeFlag())
	default:
		p.warnf("both sides have the same names, so the applicants are taken to go down; "+
			"if not, say %s transposed", p.table.shapeFlag())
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
		id, _ := known.find(inBrackets(c, known).Text)
		if id >= 0 {
			found[id] = true
		} else if c.Text != "" {
			unknown++
		}
	}
	return float64(len(found)) / float64(max(1, len(known.list)+unknown))
}
