package importer

// Every shape of preferences is read into listings, each with a key by which it
// sorts. The key is a count of the choices in a list, a rank as it is written,
// or a score with its sign turned. So the scores A 5, B 9 and C 5 give the keys
// -5, -9 and -5, and the list B, A=C. The sort is stable, which leaves a tie in
// the order of the table. A list of n takes O(n log n) comparisons.

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// A listing is one agent on another's list. Lower keys are better, and equal keys tie.
type listing struct {
	other int // the id of the agent who is listed
	key   float64
	cell  sheet.Cell // where it was read, for messages
}

func byKey(a, b listing) int { return cmp.Compare(a.key, b.key) }

// ordered sorts listings, and returns them as a list in which tied marks those that tie with the one before.
func ordered[T ~int32](list []listing) (prefs []T, tied []bool) {
	slices.SortStableFunc(list, byKey)
	for k, l := range list {
		prefs = append(prefs, T(l.other))
		tied = append(tied, k > 0 && l.key == list[k-1].key)
	}
	return prefs, tied
}

// A prefsTable is one side's preferences.
type prefsTable struct {
	grid
	own, other *names // the side that ranks, and the side that is ranked
	cells      Cells
	lists      map[int][]listing // by the id of their owner

	warnedOfSplit bool // the user has been told that a cell held several choices
}

func (im *importer) applicantsTable() *prefsTable {
	g := im.newGrid(im.tables.ApplicantPrefs, im.institutes, im.ApplicantShape)
	g.definesApplicants = true
	return &prefsTable{grid: *g, own: im.applicants, other: im.institutes, cells: im.Cells, lists: map[int][]listing{}}
}

// rankingsTable returns the preferences of a side that ranks the applicants: the institutes or the groups.
func (im *importer) rankingsTable(s *sheet.Sheet, side *names, shape Shape, cells Cells) *prefsTable {
	if cells == "" && !im.CellsApart {
		cells = im.Cells
	}
	return &prefsTable{
		grid:  *im.newGrid(s, side, shape),
		own:   side,
		other: im.applicants,
		cells: cells,
		lists: map[int][]listing{},
	}
}

// ownerTest returns a test for the name of an agent on the side that ranks.
func (im *importer) ownerTest(t *prefsTable) func(sheet.Cell) bool {
	if t.definesApplicants {
		return im.applicantTest()
	}
	return t.own.knows
}

// rowTest returns a test for a name that may stand at the start of a row.
func (im *importer) rowTest(t *prefsTable, p *plan) func(sheet.Cell) bool {
	switch p.shape {
	case Matrix:
		return im.applicantTest()
	case Transposed:
		return t.institutes.knows
	}
	return im.ownerTest(t)
}

// readPrefs returns each agent's listings.
func (im *importer) readPrefs(t *prefsTable) map[int][]listing {
	if len(t.Rows) == 0 {
		im.refusef(t.Sheet, "the table is empty")
		return nil
	}
	p := im.planPrefs(t)
	if p == nil || !im.settleRows(p, im.rowTest(t, p)) {
		return nil
	}
	t.shape = p.shape
	im.adopt(p, t.holdsChoice)
	im.dropRepeatedRows(p)
	im.readListings(t, p)
	im.dropRepeats(t)
	im.notePrefs(t)
	return t.lists
}

// readListings fills t.lists, whatever the shape of the table.
func (im *importer) readListings(t *prefsTable, p *plan) {
	switch {
	case p.shape == Lists:
		im.readLists(t, p)
	case p.shape == Pairs:
		if im.settleCells(t, p) {
			im.addEntries(t, im.pairEntries(&t.grid, p))
		}
	case t.cells == "":
		im.refusef(t.Sheet, "this is a matrix; say what its numbers are with --cells ranks (1 is best) "+
			"or --cells scores (high is best); pairs would need %s pairs, and lists %[1]s lists", p.table.shapeFlag())
	default:
		im.addEntries(t, im.matrixEntries(&t.grid, p))
	}
}

// notePrefs reports how much was read, and the first list as it was understood.
func (im *importer) notePrefs(t *prefsTable) {
	form := string(t.shape)
	if t.shape != Lists {
		im.cellsUsed = true
		form += " of " + string(t.cells)
	}
	total := 0
	for _, list := range t.lists {
		total += len(list)
	}
	im.notef("%s: %s; %s, with %d listings by %d %ss.", t.Name, t.Form, form, total, len(t.lists), t.own.kind)
	for own, name := range t.own.list {
		if list := t.lists[own]; len(list) > 0 {
			im.notef("%s: %s %q lists %s.", t.Name, t.own.kind, name, t.describeList(list))
			return
		}
	}
}

// describeList writes the start of a sorted list, with "=" for a tie.
func (t *prefsTable) describeList(list []listing) string {
	var text strings.Builder
	for k, l := range list[:min(len(list), maxLabels)] {
		switch {
		case k == 0:
		case l.key == list[k-1].key:
			text.WriteString(" = ")
		default:
			text.WriteString(", ")
		}
		fmt.Fprintf(&text, "%q", t.other.list[l.other])
	}
	if len(list) > maxLabels {
		fmt.Fprintf(&text, " and %d more", len(list)-maxLabels)
	}
	return text.String()
}

// addEntries makes a listing of each entry that is acceptable.
func (im *importer) addEntries(t *prefsTable, entries []entry) {
	for _, e := range entries {
		key, acceptable := im.keyOf(t, e.cell)
		if !acceptable {
			continue
		}
		own := e.applicant
		other := e.institute
		if !t.definesApplicants {
			own, other = other, own
		}
		t.lists[own] = append(t.lists[own], listing{other: other, key: key, cell: e.cell})
	}
}

// keyOf reads a rank or a score as the key of a listing.
func (im *importer) keyOf(t *prefsTable, c sheet.Cell) (key float64, acceptable bool) {
	var value float64
	var err error
	if t.cells == Scores {
		value, err = t.numbers.number(c.Text)
		key = -value
	} else {
		value, err = t.numbers.rank(c.Text)
		key = value
	}
	if err != nil {
		im.failf(t.Sheet, c, "%w", err)
		return 0, false
	}
	if value > 0 {
		return key, true
	}
	if value == 0 && t.cells != Ranks {
		return 0, false
	}

	// Some people count ranks from 0 or score below it, and others mean a refusal by that.
	if im.NonPositive == "" {
		im.failf(t.Sheet, c, "among %s, %s could be a place on the list or a refusal; "+
			"say --non-positive acceptable or --non-positive unacceptable", t.cells, c.Text)
	}
	return key, im.NonPositive == "acceptable"
}

// dropRepeats keeps only the best listing of a choice that is repeated, and warns once for the table.
func (im *importer) dropRepeats(t *prefsTable) {
	var repeats []sheet.Cell
	for own := range t.own.list {
		if len(t.lists[own]) > 0 {
			dropped := im.dropRepeatsOf(t, own)
			repeats = append(repeats, dropped...)
		}
	}
	if len(repeats) > 0 {
		im.warnf(t.Sheet, "%d repeated choice(s) keep their first place, such as that in row %d, column %d",
			len(repeats), repeats[0].Row, repeats[0].Column)
	}
}

// dropRepeatsOf does so for one agent, and returns the cells that it dropped.
// To name a choice twice is a harmless slip, but two scores for it contradict each other.
func (im *importer) dropRepeatsOf(t *prefsTable, own int) (dropped []sheet.Cell) {
	hasScores := t.cells == Scores && t.shape != Lists
	list := t.lists[own]
	slices.SortStableFunc(list, byKey)

	kept := list[:0]
	bestKey := map[int]float64{}
	for _, l := range list {
		key, repeated := bestKey[l.other]
		if !repeated {
			bestKey[l.other] = l.key
			kept = append(kept, l)
			continue
		}
		dropped = append(dropped, l.cell)
		if hasScores && key != l.key {
			im.failf(t.Sheet, l.cell, "%q has a second, different score for %q", t.own.list[own], t.other.list[l.other])
		}
	}
	t.lists[own] = kept
	return dropped
}
