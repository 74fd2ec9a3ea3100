package importer

import (
	"cmp"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// A listing is one agent on another's list. Lower keys are better, and equal keys tie.
type listing struct {
	other int
	key   float64
	cell  sheet.Cell
}

// ordered turns listings into a list with its ties, each in the order of the table.
func ordered[T ~int32](list []listing) (prefs []T, tied []bool) {
	slices.SortStableFunc(list, byKey)
	for k, l := range list {
		prefs, tied = append(prefs, T(l.other)), append(tied, k > 0 && l.key == list[k-1].key)
	}
	return prefs, tied
}

func byKey(a, b listing) int { return cmp.Compare(a.key, b.key) }

// A prefsTable is one side's preferences.
type prefsTable struct {
	grid
	own, other *names
	cells      Cells
	lists      map[int][]listing
	splitCells bool // some cell held several choices
}

// readPrefs returns each agent's listings. The applicants' table defines the applicants.
func (im *importer) readPrefs(s *sheet.Sheet, ofApplicants bool) map[int][]listing {
	t := &prefsTable{
		grid: grid{Sheet: s, numbers: im.newNumberReader(s), flag: "--applicant-shape", shape: im.ApplicantShape, defines: true},
		own:  im.applicants, other: im.institutes, cells: im.Cells, lists: map[int][]listing{},
	}
	if !ofApplicants {
		t.flag, t.shape, t.defines = "--institute-shape", im.InstituteShape, false
		t.own, t.other, t.cells = im.institutes, im.applicants, cmp.Or(im.InstituteCells, im.Cells)
	}
	if len(s.Rows) == 0 {
		im.refusef(s, "the table is empty")
	} else if im.settleShape(t) {
		im.readShape(t)
	}
	total := im.dropRepeats(t)
	form := string(t.shape)
	if t.shape != Lists {
		im.cellsUsed = true
		form += " of " + string(t.cells)
	}
	im.notef("%s: %s; %s, with %d listings by %d %ss.", s.Name, s.Form, form, total, len(t.lists), t.own.kind)
	return t.lists
}

// settleShape finds the shape and the header, and reports whether it could.
func (im *importer) settleShape(t *prefsTable) bool {
	problems := len(im.problems) + im.unlisted
	switch t.shape {
	case Lists:
	case Pairs:
		if !im.findPairs(&t.grid, headsValue) {
			im.refusef(t.Sheet, "pairs need the columns \"applicant\", \"institute\", and \"rank\" or \"score\"")
		}
	case Matrix, Transposed:
		if !im.findMatrix(&t.grid) {
			t.header = max(0, findHeader(t.Sheet, func(row sheet.Row) bool { return len(row) > 1 }))
		}
	default:
		im.detectShape(t)
	}
	if (t.shape == Matrix || t.shape == Transposed) && t.cells == "" && problems == len(im.problems)+im.unlisted {
		im.refusef(t.Sheet, "this is a matrix; say what its numbers are with --cells ranks (1 is best) or --cells scores (high is best); "+
			"pairs would need a header, and lists %s lists", t.flag)
	}
	return problems == len(im.problems)+im.unlisted
}

func (im *importer) detectShape(t *prefsTable) {
	if im.findPairs(&t.grid, headsValue) {
		t.shape = Pairs
		return
	}
	t.shape = Lists
	if choices := t.choiceHeader(); (choices < 0 || im.headsInstitutes(t.Rows[choices])) && im.findMatrix(&t.grid) {
		im.matrixOrLists(t)
	}
}

// matrixOrLists decides for a table that looks like a matrix. Where the names are
// numbers, lists do too, and the corner must tell a header from a first list.
func (im *importer) matrixOrLists(t *prefsTable) {
	corner, body := t.Rows[t.header][0], t.Rows[t.header+1:]
	labelled := corner.Text == "" || isLabel(corner)
	fitsLists := share(t.Rows[t.header:], 1, t.other.knows) > 0.75 && !t.repeatsWithinRows()
	switch {
	case !fitsLists || labelled && t.cells != "":
		im.orient(&t.grid)
	case im.Header == "no" || !labelled && (im.isOwn(t)(corner) || t.numbers.looksNumeric(corner)):
	case labelled || t.cells != "" || hasDigit(body[0][0].Text) && !hasDigit(corner.Text) || im.isOwn(t)(body[0][0]):
		im.refusef(t.Sheet, "the names are numbers, so this could be lists or a matrix; say %s lists, or %[1]s matrix with --cells", t.flag)
	}
}

func hasDigit(text string) bool { return strings.ContainsAny(text, "0123456789") }

func (im *importer) headsInstitutes(header sheet.Row) bool {
	return slices.ContainsFunc(header[1:], func(c sheet.Cell) bool { return im.institutes.knows(heading(c, im.institutes)) })
}

// repeatsWithinRows reports whether most rows have some cell twice, which lists do only by mistake.
func (t *prefsTable) repeatsWithinRows() bool {
	repeating := 0
	for _, row := range t.Rows[t.header+1:] {
		seen := map[string]bool{}
		if slices.ContainsFunc(row[1:], func(c sheet.Cell) (again bool) {
			again, seen[c.Text] = seen[c.Text] && !isBlank(c), true
			return again
		}) {
			repeating++
		}
	}
	return 2*repeating > len(t.Rows)-t.header-1
}

func (im *importer) isOwn(t *prefsTable) func(sheet.Cell) bool {
	if t.defines {
		return im.isApplicant()
	}
	return t.own.knows
}

func (im *importer) readShape(t *prefsTable) {
	switch t.shape {
	case Lists:
		im.readLists(t)
	case Pairs:
		if value := im.valueColumn(t); value >= 0 {
			im.addEntries(t, im.pairEntries(&t.grid, value))
		}
	default:
		im.addEntries(t, im.matrixEntries(&t.grid))
	}
}

func (im *importer) addEntries(t *prefsTable, entries []entry) {
	for _, e := range entries {
		own, other := e.applicant, e.institute
		if !t.defines {
			own, other = other, own
		}
		if key, acceptable := im.key(t, e.cell); acceptable {
			t.lists[own] = append(t.lists[own], listing{other, key, e.cell})
		}
	}
}

func (im *importer) key(t *prefsTable, c sheet.Cell) (key float64, acceptable bool) {
	read, sign := t.numbers.rank, 1.0
	if t.cells == Scores {
		read, sign = t.numbers.number, -1
	}
	switch v, err := read(c.Text); {
	case err != nil:
		im.failf(t.Sheet, c, "%w", err)
	case v > 0 || im.NonPositive == "acceptable" && (v < 0 || t.cells == Ranks):
		return sign * v, true
	case im.NonPositive == "" && (v < 0 || t.cells == Ranks):
		im.failf(t.Sheet, c, "among %s, %s could be a place on the list or a refusal; say --non-positive acceptable or --non-positive unacceptable", t.cells, c.Text)
	}
	return 0, false
}

// dropRepeats keeps the first place of a choice that is repeated, and counts the listings.
func (im *importer) dropRepeats(t *prefsTable) (total int) {
	var repeats []sheet.Cell
	for own := range t.own.list {
		list, places := t.lists[own], map[int]float64{}
		if len(list) == 0 {
			continue
		}
		slices.SortStableFunc(list, byKey)
		t.lists[own] = slices.DeleteFunc(list, func(l listing) bool {
			key, again := places[l.other]
			if !again {
				places[l.other] = l.key
			} else if repeats = append(repeats, l.cell); t.cells == Scores && t.shape != Lists && key != l.key {
				im.failf(t.Sheet, l.cell, "%q has a second, different score for %q", t.own.list[own], t.other.list[l.other])
			}
			return again
		})
		total += len(t.lists[own])
	}
	if len(repeats) > 0 {
		im.warnf(t.Sheet, "%d repeated choice(s) keep their first place, such as that in row %d, column %d", len(repeats), repeats[0].Row, repeats[0].Column)
	}
	return total
}
