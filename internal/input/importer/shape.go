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
	if matrix != nil && im.isCredible(t, matrix, lists[0]) && im.weighMatrixAgainstLists(t, matrix, lists) {
		return append(lists, matrix)
	}

	if len(lists[0].name) == 0 || lists[0].hasOneRowEach(lists[0].name...) {
		return lists
	}
	byCells := im.planPairsByCells(&t.grid)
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
	if len(matrix.name) > 0 && !matrix.hasOneRowEach(matrix.name...) {
		return false
	}
	if lists.header != nil && lists.header[0].Row < matrix.header[0].Row && len(lists.header) >= len(matrix.header) {
		return false
	}
	if across, _ := im.instituteHeadings(&t.grid, matrix.header, matrix.body); len(across) > 0 {
		return true
	}
	// Applicants go across, so the header must not ask for choices, and must name them if they are known.
	if !t.definesApplicants {
		return slices.ContainsFunc(matrix.header, im.applicants.knows)
	}
	countsChoices := t.hasCountingHeadings(matrix.header) && t.cells == "" && lists.objection == ""
	return !countsChoices && !slices.ContainsFunc(matrix.header[1:], t.headsChoice)
}

// hasOneRowEach reports whether some columns tell the rows apart, but for a few repeated by mistake.
func (p *plan) hasOneRowEach(columns ...int) bool {
	const slips = 1
	return float64(p.distinct(columns...)+slips) > knownFraction*float64(len(p.body))
}

// weighMatrixAgainstLists objects to the lists where the evidence is against them.
// It reports whether the matrix is a reading worth showing.
func (im *importer) weighMatrixAgainstLists(t *prefsTable, matrix *plan, lists []*plan) bool {
	rejectLists := func(reason string) bool {
		for _, p := range lists {
			p.objectf("%s", reason)
		}
		return true
	}
	across, reworded := im.instituteHeadings(&t.grid, matrix.header, matrix.body)
	fitsLists := t.fitsLists(matrix)
	if reworded && fitsLists {
		return im.weighNumberedHeadings(t, matrix, across, rejectLists)
	}
	if !fitsLists {
		// Headings such as "Wahl 1" over slips are still lists, unless there is a sign of a matrix.
		isNumbered := reworded && isDigits(across[matrix.column(cells)].Text)
		if isNumbered && t.cells == "" && len(across) < len(t.institutes.list) {
			return false
		}
		return rejectLists("its cells are no lists of known names")
	}

	// The names are numbers, so the corner must tell a header from a first list.
	corner := matrix.header[0]
	cornerIsHeading := corner.Text == "" || t.isLabel(corner) || len(lists) == 1 && lists[0].header != nil
	if cornerIsHeading && t.cells != "" {
		return rejectLists("--cells speaks of a matrix")
	}
	isOwner := im.ownerTest(t)
	if im.Header == "no" || !cornerIsHeading && (isOwner(corner) || t.numbers.looksNumeric(corner)) {
		return false
	}
	// A corner that is unlike the name below it may be a heading in words that are not known here.
	below := matrix.body[0][0]
	cornerDiffers := isOwner(below) || (hasDigit(below.Text) && !hasDigit(corner.Text))
	return cornerIsHeading || t.cells != "" || cornerDiffers
}

// weighNumberedHeadings decides for headings such as "Project 1" over numbers that are names.
// They count either the choices or the institutes.
func (im *importer) weighNumberedHeadings(
	t *prefsTable, matrix *plan, across map[int]sheet.Cell, rejectLists func(string) bool,
) bool {
	first := matrix.column(cells)
	if first < 0 {
		return false
	}
	heading := matrix.heading(first)
	coversAll := len(across) == len(t.institutes.list)
	// With a single table of preferences, --cells can be meant for no other.
	isOnlyTable := im.tables.InstitutePrefs == nil && im.tables.GroupPrefs == nil
	if t.cells != "" && coversAll && isOnlyTable {
		return rejectLists("--cells speaks of a matrix")
	}
	namesInstitutes := mentions(heading, t.institutes.vocabulary, "option", t.institutes.noun)
	isQuestion := inBrackets(heading, t.institutes).Text != heading.Text
	return isQuestion || coversAll && namesInstitutes || t.cells != "" && (coversAll || isOnlyTable)
}

// fitsLists reports whether the numbers of a matrix could be choices: they are names of
// the other side, and few rows have one twice, which lists do only by mistake.
func (t *prefsTable) fitsLists(matrix *plan) bool {
	var rows []sheet.Row
	repeating := 0
	for _, row := range matrix.body[:min(len(matrix.body), sampleCells)] {
		var numbers sheet.Row
		for k, c := range row {
			if matrix.roles[k] == cells || k >= len(matrix.header) {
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
