package importer

// Forbidden and fixed pairs are written into the lists, so that every command
// honours them without knowing of them. A forbidden pair leaves both lists. A
// fixed one goes to the front of both, and fixed.go sees to it that this is
// enough. The edits come before the classes and the weights are made, and so
// those follow the edited lists. Each list is rewritten at most three times.

import (
	"cmp"
	"slices"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// A couple is an applicant and an institute, who need not list each other.
type couple struct {
	applicant market.Applicant
	institute market.Institute
}

// A coupleTable is a table of fixed or of forbidden pairs.
type coupleTable struct {
	list   []couple              // in the order of the table, without repeats
	cellOf map[couple]sheet.Cell // the institute's, for messages
}

func (t coupleTable) has(c couple) bool {
	_, found := t.cellOf[c]
	return found
}

// editPairs applies --forbidden and --fixed to the lists, and returns the fixed pairs.
func (im *importer) editPairs() coupleTable {
	if im.tables.Fixed == nil && im.tables.Forbidden == nil {
		return coupleTable{}
	}
	forbidden := im.readCouples(im.tables.Forbidden)
	fixed := im.readCouples(im.tables.Fixed)
	im.checkFixedCouples(fixed, forbidden)
	if im.hasFaults() {
		return coupleTable{}
	}

	if s := im.tables.Forbidden; s != nil {
		listed := im.unlist(forbidden.list)
		im.notef("%s: %s; %d forbidden pair(s) are off both sides' lists; the applicants had listed %d of them.",
			s.Name, s.Form, len(forbidden.list), listed)
	}
	if im.tables.Fixed != nil {
		im.fixCouples(fixed)
	}
	im.notef("This edits the preferences, so a matching that is stable now may not be for the lists as given. " +
		"To choose among the stable matchings of the unedited market, use `csm solve --constraints` instead.")
	return fixed
}

// readCouples reads a table of pairs, which may be nil.
func (im *importer) readCouples(s *sheet.Sheet) coupleTable {
	t := coupleTable{cellOf: map[couple]sheet.Cell{}}
	if s == nil {
		return t
	}
	table := im.rankingsTable(s, im.institutes, Pairs, "")
	table.own = im.applicants
	table.other = im.institutes
	p := im.planCouples(table)
	if p == nil {
		return t
	}
	im.adopt(p, table.holdsChoice)
	var skipped []sheet.Cell
	for _, row := range p.body {
		a := im.resolve(s, p.nameIn(row), im.applicants)
		named := im.institutesInRow(table, p, row)
		if len(named) == 0 {
			skipped = append(skipped, p.nameIn(row))
		}
		for _, cell := range named {
			i := im.resolve(s, cell, im.institutes)
			c := couple{market.Applicant(a), market.Institute(i)}
			if a >= 0 && i >= 0 && !t.has(c) {
				t.list = append(t.list, c)
				t.cellOf[c] = cell
			}
		}
	}
	if len(skipped) > 0 {
		im.warnf(s, "%d row(s) name no institute and change nothing, such as that of %q in row %d",
			len(skipped), skipped[0].Text, skipped[0].Row)
	}
	return t
}

// institutesInRow returns the names in a row's columns of institutes, of which one cell may hold several.
func (im *importer) institutesInRow(t *prefsTable, p *plan, row sheet.Row) []sheet.Cell {
	var named []sheet.Cell
	for k, c := range row {
		if p.roles[k] == Institute {
			named = append(named, im.splitChoices(t, c, true)...)
		}
	}
	return slices.DeleteFunc(named, im.saysUnmatched)
}

// checkFixedCouples refuses a fixed pair that is forbidden too, or for which its applicant has no room.
func (im *importer) checkFixedCouples(fixed, forbidden coupleTable) {
	places := map[market.Applicant]int{}
	for _, c := range fixed.list {
		applicant := im.spec.Applicants[c.applicant]
		places[c.applicant]++
		if forbidden.has(c) {
			im.failf(im.tables.Fixed, fixed.cellOf[c], "%q at %q is fixed, but row %d of %s forbids it",
				applicant.Name, im.institutes.list[c.institute], forbidden.cellOf[c].Row, im.tables.Forbidden.Name)
		}
		if places[c.applicant] == applicant.Capacity+1 {
			im.failf(im.tables.Fixed, fixed.cellOf[c], "%q may hold %d place(s), and is fixed at more; "+
				"--applicant-capacity says how many", applicant.Name, applicant.Capacity)
		}
	}
}

// unlist takes some couples off both sides' lists, and returns how many of them the applicants had listed.
// A group drops an applicant only if they list none of its institutes any longer.
func (im *importer) unlist(couples []couple) (listed int) {
	gone := map[couple]bool{}
	for _, c := range couples {
		gone[c] = true
	}
	leavers := map[int]map[market.Applicant]bool{} // by group
	for k := range im.spec.Applicants {
		a := market.Applicant(k)
		applicant := &im.spec.Applicants[a]
		before := applicant.Prefs
		isGone := func(i market.Institute) bool { return gone[couple{a, i}] }
		applicant.Prefs, applicant.Tied = withoutEntries(before, applicant.Tied, isGone)
		if len(applicant.Prefs) == len(before) {
			continue
		}
		listed += len(before) - len(applicant.Prefs)
		remaining := im.groupsAbove(applicant.Prefs...)
		for g := range im.groupsAbove(before...) {
			if leavers[g] == nil {
				leavers[g] = map[market.Applicant]bool{}
			}
			leavers[g][a] = !remaining[g]
		}
	}
	for i := range im.spec.Institutes {
		institute := &im.spec.Institutes[i]
		isGone := func(a market.Applicant) bool { return gone[couple{a, market.Institute(i)}] }
		institute.Prefs, institute.Tied = withoutEntries(institute.Prefs, institute.Tied, isGone)
	}
	for g, leaves := range leavers {
		group := &im.spec.Groups[g]
		isGone := func(a market.Applicant) bool { return leaves[a] }
		group.Prefs, group.Tied = withoutEntries(group.Prefs, group.Tied, isGone)
	}
	return listed
}

// groupsAbove returns the groups that have any of some institutes.
func (im *importer) groupsAbove(institutes ...market.Institute) map[int]bool {
	groups := map[int]bool{}
	for _, i := range institutes {
		for g := range im.upFrom(im.groupOf[i]) {
			groups[g] = true
		}
	}
	return groups
}

// fixCouples puts the fixed pairs first on both sides, and says what that changed.
func (im *importer) fixCouples(fixed coupleTable) {
	s := im.tables.Fixed
	accepted := im.acceptance()
	var added []couple
	for _, c := range fixed.list {
		if !accepted(c) || !slices.Contains(im.spec.Applicants[c.applicant].Prefs, c.institute) {
			added = append(added, c)
		}
	}

	surplus := im.promoteAtApplicants(fixed)
	cut := im.unlist(surplus)
	im.promoteAtInstitutes(fixed)
	im.promoteInGroups(fixed, accepted)

	im.notef("%s: %s; %d fixed pair(s) now stand first on both sides' lists. "+
		"%d other choice(s) are cut from applicants whose places are all fixed.", s.Name, s.Form, len(fixed.list), cut)
	if len(added) > 0 {
		im.warnf(s, "%d fixed pair(s) were not on both sides' lists, and are added, such as %q at %q",
			len(added), im.applicants.list[added[0].applicant], im.institutes.list[added[0].institute])
	}
}

// acceptance returns a test of whether the institutes' side, as its lists are now, accepts a couple.
func (im *importer) acceptance() func(couple) bool {
	listed := map[couple]bool{}
	open := make([]bool, len(im.spec.Institutes))
	for i, institute := range im.spec.Institutes {
		open[i] = institute.Prefs == nil && im.groupOf[i] >= 0
		for _, a := range institute.Prefs {
			listed[couple{a, market.Institute(i)}] = true
		}
	}
	groupsAccept := im.groupAcceptance()
	return func(c couple) bool {
		return (open[c.institute] || listed[c]) && groupsAccept(int(c.institute), c.applicant)
	}
}

// promoteAtApplicants puts each applicant's fixed places first, and returns the choices that they leave no room for.
func (im *importer) promoteAtApplicants(fixed coupleTable) (surplus []couple) {
	places := make([][]market.Institute, len(im.spec.Applicants))
	for _, c := range fixed.list {
		places[c.applicant] = append(places[c.applicant], c.institute)
	}
	for a, front := range places {
		if len(front) == 0 {
			continue
		}
		applicant := &im.spec.Applicants[a]
		applicant.Prefs, applicant.Tied = withFront(applicant.Prefs, applicant.Tied, inOrderOf(applicant.Prefs, front))
		if len(front) == applicant.Capacity {
			for _, i := range applicant.Prefs[len(front):] {
				surplus = append(surplus, couple{market.Applicant(a), i})
			}
		}
	}
	return surplus
}

// promoteAtInstitutes puts the fixed applicants first at each institute outside the groups.
func (im *importer) promoteAtInstitutes(fixed coupleTable) {
	fronts := map[market.Institute][]market.Applicant{}
	for _, c := range fixed.list {
		if im.groupOf[c.institute] < 0 {
			fronts[c.institute] = append(fronts[c.institute], c.applicant)
		}
	}
	for i, front := range fronts {
		institute := &im.spec.Institutes[i]
		institute.Prefs, institute.Tied = withFront(institute.Prefs, institute.Tied, inOrderOf(institute.Prefs, front))
	}
}

// promoteInGroups puts the fixed applicants first in each outermost group's
// ranking. The lists inside it must agree, so they move up in those too.
func (im *importer) promoteInGroups(fixed coupleTable, acceptedBefore func(couple) bool) {
	if len(im.spec.Groups) == 0 {
		return
	}
	fronts := im.groupFronts(fixed, acceptedBefore)
	promote := func(prefs []market.Applicant, tied []bool, g int, institutes ...market.Institute) (
		[]market.Applicant, []bool,
	) {
		front := fronts[im.outermost(g)]
		if prefs == nil || len(front) == 0 {
			return prefs, tied
		}
		positions := positionsIn(prefs)
		front = slices.DeleteFunc(slices.Clone(front), func(a market.Applicant) bool {
			_, listed := positions[a]
			isFixedAt := func(i market.Institute) bool { return fixed.has(couple{a, i}) }
			return !listed && !slices.ContainsFunc(institutes, isFixedAt)
		})
		return withFront(prefs, tied, front)
	}
	for g := range im.spec.Groups {
		group := &im.spec.Groups[g]
		group.Prefs, group.Tied = promote(group.Prefs, group.Tied, g, group.Institutes...)
	}
	for i := range im.spec.Institutes {
		institute := &im.spec.Institutes[i]
		institute.Prefs, institute.Tied = promote(institute.Prefs, institute.Tied, im.groupOf[i], market.Institute(i))
	}
	im.unlistNewlyAccepted(fixed, acceptedBefore)
}

// groupFronts returns the fixed applicants of each outermost group, in the order in which it is to rank them.
// One who has other pairs in the group takes those up the ranking too, and so stands behind those who have none.
func (im *importer) groupFronts(fixed coupleTable, accepted func(couple) bool) map[int][]market.Applicant {
	members := make([][]market.Applicant, len(im.spec.Groups))
	for _, c := range fixed.list {
		if g := im.outermost(im.groupOf[c.institute]); g >= 0 {
			members[g] = append(members[g], c.applicant)
		}
	}
	fronts := map[int][]market.Applicant{}
	for g, group := range im.spec.Groups {
		var settled, gainers []market.Applicant
		for _, a := range inOrderOf(group.Prefs, members[g]) {
			gains := slices.ContainsFunc(im.spec.Applicants[a].Prefs, func(i market.Institute) bool {
				return im.outermost(im.groupOf[i]) == g && !fixed.has(couple{a, i}) && accepted(couple{a, i})
			})
			if gains {
				gainers = append(gainers, a)
			} else {
				settled = append(settled, a)
			}
		}
		fronts[g] = slices.Concat(settled, gainers)
		if len(gainers) > 0 {
			im.warnf(im.tables.Fixed, "group %q has one ranking, so %d fixed applicant(s) with room for more, such as %q, "+
				"now come first at its other institutes too", group.Name, len(gainers), im.applicants.list[gainers[0]])
		}
	}
	return fronts
}

// unlistNewlyAccepted keeps one who was added to a group's list out of its institutes that refused them before.
func (im *importer) unlistNewlyAccepted(fixed coupleTable, acceptedBefore func(couple) bool) {
	accepted := im.acceptance()
	var opened []couple
	for a, applicant := range im.spec.Applicants {
		for _, i := range applicant.Prefs {
			c := couple{market.Applicant(a), i}
			if accepted(c) && !acceptedBefore(c) && !fixed.has(c) {
				opened = append(opened, c)
			}
		}
	}
	if len(opened) > 0 {
		im.unlist(opened)
		im.notef("%d choice(s) of fixed applicants are cut, as a group that now lists them had refused them there.",
			len(opened))
	}
}

// withoutEntries returns a list without some entries, and with the ties among the rest: "A B=C"
// without B is "A C", and not "A=C". Only a nil list gives nil, which in a group accepts everybody.
func withoutEntries[T ~int32](prefs []T, tied []bool, isGone func(T) bool) (kept []T, keptTied []bool) {
	if !slices.ContainsFunc(prefs, isGone) {
		return prefs, tied
	}
	kept = []T{}
	tieHasKept := false
	for k, entry := range prefs {
		if tied == nil || !tied[k] {
			tieHasKept = false
		}
		if !isGone(entry) {
			kept = append(kept, entry)
			keptTied = append(keptTied, tieHasKept)
			tieHasKept = true
		}
	}
	return kept, keptTied
}

// withFront returns a list that starts with some entries, which tie with nothing, and goes on with its others.
func withFront[T ~int32](prefs []T, tied []bool, front []T) ([]T, []bool) {
	if len(front) == 0 {
		return prefs, tied
	}
	positions := positionsIn(front)
	rest, restTied := withoutEntries(prefs, tied, func(entry T) bool {
		_, inFront := positions[entry]
		return inFront
	})
	marks := make([]bool, len(front)+len(rest))
	copy(marks[len(front):], restTied)
	return slices.Concat(front, rest), marks
}

// inOrderOf returns some entries, once each, in the order of a list. Those that it lacks follow, by their ids.
func inOrderOf[T ~int32](prefs, entries []T) []T {
	positions := positionsIn(prefs)
	key := func(entry T) int {
		if position, listed := positions[entry]; listed {
			return position
		}
		return len(prefs) + int(entry)
	}
	sorted := slices.SortedFunc(slices.Values(entries), func(x, y T) int { return cmp.Compare(key(x), key(y)) })
	return slices.Compact(sorted)
}

func positionsIn[T ~int32](list []T) map[T]int {
	positions := make(map[T]int, len(list))
	for position, entry := range list {
		positions[entry] = position
	}
	return positions
}
