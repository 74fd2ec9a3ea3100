package importer

// Unless a flag gives the shape of a table of preferences, the shapes are tried
// from the most distinctive to the least. Pairs have a header that names both
// sides and a value. A matrix has institutes along one edge, and numbers inside.
// Anything else is lists.
//
// Where the institutes' names are numbers, one table can fit two shapes:
//
//	student,1,2,3
//	s1,2,3,1
//
// As a list, this says that s1 wants 2, then 3, then 1. As a matrix of ranks, it
// says that s1 wants 3, then 1, then 2. The import then asks for a flag.

import "github.com/csm-toolkit/csm/internal/input/sheet"

// settleShape finds the shape, and for pairs or a matrix the header. It reports whether it could.
func (im *importer) settleShape(t *prefsTable) bool {
	faultsBefore := im.numFaults()
	switch t.shape {
	case Lists:
		// Lists need no header, and readLists looks for one itself.
	case Pairs:
		found := im.findPairs(&t.grid, headsValue)
		if !found {
			im.refusef(t.Sheet, `pairs need the columns "applicant", %q, and "rank" or "score"`, t.institutes.kind)
		}
	case Matrix, Transposed:
		found := im.findMatrix(&t.grid)
		if !found {
			// The flag is trusted, so that the faults name the cells that do not fit.
			t.header = max(0, findHeader(t.Sheet, hasSeveralCells))
		}
	default:
		im.detectShape(t)
	}
	if im.numFaults() > faultsBefore {
		return false
	}

	if (t.shape == Matrix || t.shape == Transposed) && t.cells == "" {
		im.refusef(t.Sheet, "this is a matrix; say what its numbers are with --cells ranks (1 is best) "+
			"or --cells scores (high is best); pairs would need a header, and lists %s lists", t.shapeFlag)
		return false
	}
	return true
}

func (im *importer) detectShape(t *prefsTable) {
	isPairs := im.findPairs(&t.grid, headsValue)
	if isPairs {
		t.shape = Pairs
		return
	}
	t.shape = Lists

	// A header that asks for choices makes lists, unless it names institutes, as "Rank [A]" does.
	header := t.choiceHeader()
	if header >= 0 && !t.headsInstitutes(t.Rows[header]) {
		return
	}
	looksLikeMatrix := im.findMatrix(&t.grid)
	if looksLikeMatrix {
		im.chooseMatrixOrLists(t)
	}
}

// chooseMatrixOrLists decides for a table that looks like a matrix. Where the
// names are numbers, lists do too, and the corner must tell a header from a
// first list. The shape stays Lists unless the table is found to be a matrix.
func (im *importer) chooseMatrixOrLists(t *prefsTable) {
	corner := t.Rows[t.header][0]
	cornerIsHeading := corner.Text == "" || t.isLabel(corner)
	cellsGiven := t.cells != ""

	// It is a matrix if it cannot be lists, or if both its corner and the flags speak for one.
	if !t.fitsLists() || (cornerIsHeading && cellsGiven) {
		im.orient(&t.grid)
		return
	}

	// It is lists if the first row is some agent's own.
	if im.Header == "no" {
		return
	}
	isOwner := im.ownerTest(t)
	if !cornerIsHeading && (isOwner(corner) || t.numbers.looksNumeric(corner)) {
		return
	}

	// Otherwise any sign of a matrix leaves a doubt. A corner that is unlike
	// the name below it may be a heading in words that are not known here.
	below := t.Rows[t.header+1][0]
	cornerDiffers := isOwner(below) || (hasDigit(below.Text) && !hasDigit(corner.Text))
	if cornerIsHeading || cellsGiven || cornerDiffers {
		im.refusef(t.Sheet, "the names are numbers, so this could be lists or a matrix; "+
			"say %s lists, or %[1]s matrix with --cells", t.shapeFlag)
	}
}

// fitsLists reports whether the cells could be choices: they are names of the
// other side, and few rows have one twice, which lists do only by mistake.
func (t *prefsTable) fitsLists() bool {
	// This leaves room for some misspelt choices.
	const knownFraction = 0.75
	if fraction(t.Rows[t.header:], 1, t.other.knows) <= knownFraction {
		return false
	}
	rows := t.Rows[t.header+1:]
	repeating := 0
	for _, row := range rows {
		if hasRepeat(row[1:]) {
			repeating++
		}
	}
	return 2*repeating <= len(rows)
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
