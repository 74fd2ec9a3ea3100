package importer

// Unless a flag gives the shape of a table of preferences, it is planned in
// each shape, and the plans are held against each other.
//
// Where the institutes' names are numbers, one table can fit two shapes:
//
//	student,1,2,3
//	s1,2,3,1
//
// As a list, this says that s1 wants 2, then 3, then 1. As a matrix of ranks, it
// says that s1 wants 3, then 1, then 2. Both plans then stand, and the import stops.

import (
	"slices"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// knownFraction is the part of some cells that must be known names, for them to
// be taken as such. It leaves room for some that are misspelt.
const knownFraction = 0.75

// planPrefs returns the plan of a table of preferences. If there is not just one, it records a fault and returns nil.
func (im *importer) planPrefs(t *prefsTable) *plan {
	switch {
	case t.shape != "":
	case im.gives(t.Sheet, Choice, Tier):
		t.shape = Lists
	case im.gives(t.Sheet, Institute, Value):
		t.shape = Pairs
	}

	var plans []*plan
	switch t.shape {
	case Lists:
		plans = im.planLists(t)
	case Pairs:
		plans = im.planPairs(t)
		if plans == nil {
			plans = im.planPairsByCells(&t.grid)
		}
	case Matrix, Transposed:
		if matrix := im.planMatrix(&t.grid); matrix != nil {
			plans = []*plan{matrix}
		}
	default:
		plans = im.planAllShapes(t)
	}
	if len(plans) > 0 {
		return im.choose(plans)
	}
	if t.shape == Pairs {
		im.refusef(t.Sheet, `pairs need the columns "applicant", %q, and "rank" or "score"; `+
			"--name-column, --institute-column and --value-column give others", t.institutes.kind)
	} else {
		im.refusef(t.Sheet, "a matrix needs a header")
	}
	return nil
}

func (im *importer) planAllShapes(t *prefsTable) []*plan {
	// Headings for both sides and their value are the surest evidence there is.
	pairs := im.planPairs(t)
	if len(pairs) > 0 && pairs[0].objection == "" {
		return pairs
	}

	lists := im.planLists(t)
	matrix := im.planMatrix(&t.grid)
	if matrix != nil && im.isCredible(t, matrix, lists[0]) {
		switch im.weighMatrix(t, matrix, lists) {
		case onlyMatrix:
			return []*plan{matrix}
		case eitherShape:
			return append(lists, matrix)
		case onlyLists:
		}
	}

	name := lists[0].name
	if len(name) == 0 || im.Repeated != "" || lists[0].distinct(name...) == len(lists[0].body) {
		return lists
	}
	byCells := im.planPairsByCells(&t.grid)
	if lists[0].hasOneRowEach(name...) {
		// A few names come twice. That is a slip in lists, unless a heading speaks of a rank.
		byCells = slices.DeleteFunc(byCells, func(p *plan) bool { return !headsValue(p.heading(p.column(Value))) })
		return slices.Concat(lists, byCells)
	}
	if len(byCells) == 0 {
		return lists
	}
	for _, p := range lists {
		p.objectf("many names have several rows")
	}
	return slices.Concat(lists, byCells)
}

// isCredible rules out a matrix that is only some rows or columns of lists or pairs, with numbers in them.
func (im *importer) isCredible(t *prefsTable, matrix, lists *plan) bool {
	if len(matrix.name) > 0 && im.Repeated == "" && !matrix.hasOneRowEach(matrix.name...) {
		return false
	}
	if t.startsAbove(matrix, lists) {
		return false
	}
	if across, _ := im.instituteHeadings(&t.grid, matrix.header, matrix.body); len(across) > 0 {
		return true
	}
	// Applicants go across, so the header must not ask for choices, and must name them if they are known.
	if !t.definesApplicants {
		return slices.ContainsFunc(matrix.header, im.applicants.knows)
	}
	// Institutes in several columns are choices, and the numbers beside them something about each applicant.
	holdsNames := func(k int) bool { return matrix.mostly(k, t.holdsChoice) && matrix.mostly(k, t.isText) }
	others := slices.Concat(matrix.free(), matrix.columnsOf(cells))
	// So is a single column, if it follows one that is headed as the applicants'.
	followsApplicants := t.cells == "" && means(matrix.header[0], applicantWords+" "+nameWords)
	if len(matrix.name) > 0 && matrix.name[0] > 0 && (followsApplicants || slices.ContainsFunc(others, holdsNames)) {
		return false
	}
	isCounting := t.hasCountingHeadings(matrix.header) || hasForeignOrdinals(matrix.header)
	countsChoices := isCounting && t.cells == "" && lists.objection == ""
	return !countsChoices && !slices.ContainsFunc(matrix.header[1:], t.headsChoice)
}

// startsAbove reports whether the row that would head a matrix is already part of some lists.
func (t *prefsTable) startsAbove(matrix, lists *plan) bool {
	if len(matrix.name) > 0 && matrix.name[0] > 0 && t.holdsChoice(matrix.heading(matrix.name[0])) {
		return true
	}
	if len(matrix.titles) == 0 {
		return false
	}
	above := matrix.titles[len(matrix.titles)-1]
	hasHeaderAbove := lists.header != nil && lists.header[0].Row <= above[0].Row && len(lists.header) >= len(matrix.header)
	return hasHeaderAbove || t.cells == "" && slices.ContainsFunc(above[1:], t.holdsChoice)
}

// hasOneRowEach reports whether some columns tell the rows apart, but for a few repeated by mistake.
func (p *plan) hasOneRowEach(columns ...int) bool {
	const slips = 1
	return float64(p.distinct(columns...)+slips) > knownFraction*float64(len(p.body))
}

// A verdict says how a credible matrix stands against the lists.
type verdict int

const (
	onlyLists verdict = iota
	eitherShape
	onlyMatrix
)

func eitherIf(doubt bool) verdict {
	if doubt {
		return eitherShape
	}
	return onlyLists
}

// weighMatrix holds the evidence for a matrix against that for some lists.
func (im *importer) weighMatrix(t *prefsTable, matrix *plan, lists []*plan) verdict {
	across, reworded := im.instituteHeadings(&t.grid, matrix.header, matrix.body)
	if t.fitsLists(matrix) {
		if reworded {
			return im.weighNumberedHeadings(t, matrix, len(across))
		}
		return im.weighCorner(t, matrix, lists)
	}
	// Institutes that stand after another column may be each applicant's only choice.
	if matrix.shape == Transposed && t.cells == "" && len(matrix.name) > 0 && matrix.name[0] > 0 {
		return eitherShape
	}
	// Headings such as "Wahl 1" over slips are still lists, unless there is a sign of a matrix.
	isNumbered := reworded && isDigits(across[matrix.column(cells)].Text)
	if isNumbered && t.cells == "" && len(across) < len(t.institutes.list) {
		return onlyLists
	}
	return onlyMatrix
}

// weighCorner decides where the names are numbers, so that only the corner can tell a header from a first list.
func (im *importer) weighCorner(t *prefsTable, matrix *plan, lists []*plan) verdict {
	corner := matrix.header[0]
	cornerIsHeading := corner.Text == "" || t.isLabel(corner) || len(lists) == 1 && lists[0].header != nil
	namesStandInside := len(matrix.name) > 0 && matrix.name[0] > 0
	if cornerIsHeading || namesStandInside && im.Header != "no" {
		if t.cells != "" {
			return onlyMatrix
		}
		return eitherIf(im.Header != "no")
	}
	isOwner := im.ownerTest(t)
	if im.Header == "no" || isOwner(corner) || t.numbers.looksNumeric(corner) {
		return onlyLists
	}
	// A corner that is unlike the name below it may be a heading in words that are not known here.
	below := matrix.body[0][0]
	return eitherIf(t.cells != "" || isOwner(below) || hasDigit(below.Text) && !hasDigit(corner.Text))
}

// weighNumberedHeadings decides for some headings such as "Project 1", over numbers that are names.
// They count either the choices or the institutes.
func (im *importer) weighNumberedHeadings(t *prefsTable, matrix *plan, headings int) verdict {
	first := matrix.column(cells)
	if first < 0 {
		return onlyLists
	}
	heading := matrix.heading(first)
	coversAll := headings == len(t.institutes.list)
	// With a single table of preferences, --cells can be meant for no other.
	isOnlyTable := im.tables.InstitutePrefs == nil && im.tables.GroupPrefs == nil
	if t.cells != "" && coversAll && isOnlyTable {
		return onlyMatrix
	}
	namesInstitutes := mentions(heading, t.institutes.vocabulary, "option", t.institutes.noun)
	isQuestion := inBrackets(heading, t.institutes).Text != heading.Text
	mayBeMatrix := coversAll && namesInstitutes && !endsEarlyLikeLists(matrix)
	return eitherIf(isQuestion || mayBeMatrix || t.cells != "" && (coversAll || isOnlyTable))
}

// endsEarlyLikeLists reports whether the blanks in a would-be matrix all stand at the ends of rows,
// and some such row has a number too great for a rank. In a matrix, blanks are scattered.
func endsEarlyLikeLists(matrix *plan) bool {
	const fewestShort = 3 // fewer rows end early by chance
	columns := matrix.columnsOf(cells)
	short := 0
	exceeds := false
	for _, row := range sample(matrix.body) {
		filled := where(columns, func(k int) bool { return !isBlank(row.At(k)) })
		if !slices.Equal(filled, columns[:len(filled)]) {
			return false
		}
		if len(filled) == 0 || len(filled) == len(columns) {
			continue
		}
		short++
		exceeds = exceeds || slices.ContainsFunc(filled, func(k int) bool { return ordinal(row[k].Text) > len(filled) })
	}
	return short >= fewestShort && exceeds
}

// fitsLists reports whether the numbers of a matrix could be choices: they are names of
// the other side, and few rows have one twice, which lists do only by mistake.
func (t *prefsTable) fitsLists(matrix *plan) bool {
	var rows []sheet.Row
	repeating := 0
	for _, row := range matrix.body[:min(len(matrix.body), sampleCells)] {
		var numbers sheet.Row
		for k, c := range row {
			isStray := matrix.shape == Matrix && !t.institutes.knows(matrix.agents[k])
			if matrix.roles[k] == cells && !isStray || k >= len(matrix.header) {
				numbers = append(numbers, c)
			}
		}
		rows = append(rows, numbers)
		if hasRepeat(numbers) {
			repeating++
		}
	}
	return shareOfCells(rows, t.holdsChoice) > knownFraction && 2*repeating <= len(rows)
}

// hasRepeat reports whether two cells that are not blank have the same text.
func hasRepeat(cells []sheet.Cell) bool {
	seen := map[string]bool{}
	for _, c := range cells {
		if seen[c.Text] && !isBlank(c) {
			return true
		}
		seen[c.Text] = true
	}
	return false
}
