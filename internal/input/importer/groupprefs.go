package importer

// An outermost group ranks the applicants for all its institutes. Its ranking is
// the first of these that there is:
//
//  1. its list in the table of the groups' preferences;
//  2. the order of --priority;
//  3. a tie, if neither the groups nor the institutes have a table of preferences;
//  4. the one ranking that follows from the lists inside it (merge.go).
//
// Any list inside it says whom its owner accepts, and a nil one accepts everybody.

import (
	"cmp"
	"fmt"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// writtenList is ordered for a list that someone gave. The result is never nil, which in a group would accept all.
func writtenList(list []listing) (prefs []market.Applicant, tied []bool) {
	if len(list) == 0 {
		return []market.Applicant{}, nil
	}
	return ordered[market.Applicant](list)
}

// readGroupPrefs gives every outermost group a ranking, and an inner group any list that it has.
func (im *importer) readGroupPrefs() {
	if len(im.spec.Groups) == 0 {
		return
	}
	if im.tables.GroupPrefs != nil {
		im.readGroupLists()
	}
	// A list that was not read in full would be blamed for what it lacks.
	if im.hasFaults() {
		return
	}

	var unranked []int
	for g, group := range im.spec.Groups {
		if im.parentOf[g] < 0 && group.Prefs == nil && len(group.Institutes) > 0 {
			unranked = append(unranked, g)
		}
	}
	hasLists := im.tables.GroupPrefs != nil || im.tables.InstitutePrefs != nil
	switch {
	case len(unranked) == 0:
	case im.Priority != "" || !hasLists:
		im.rankByPriority(unranked)
	default:
		im.rankByInnerLists(unranked)
	}
	im.warnOfUnlistedInstitutes()
	im.checkInnerLists()
}

func (im *importer) readGroupLists() {
	s := im.tables.GroupPrefs
	t := im.rankingsTable(s, im.groups, im.GroupShape, im.GroupCells)
	lists := im.readPrefs(t)
	for g := range im.spec.Groups {
		if !t.named[g] {
			continue
		}
		group := &im.spec.Groups[g]
		group.Prefs, group.Tied = writtenList(lists[g])
		if len(group.Prefs) == 0 && len(group.Institutes) > 0 {
			im.warnOfEmptyList(s, im.groups, g)
		}
	}
}

// rankByPriority has some outermost groups rank all who list one of their institutes.
func (im *importer) rankByPriority(groups []int) {
	im.rankApplicantsOf(groups, im.priorities())
	if im.Priority == "" {
		im.notef("The groups have no preferences, so each ties all who list its institutes; " +
			"--ties lottery draws among them when solving.")
		return
	}
	im.notef("%d group(s) rank those who list their institutes by %s.", len(groups), im.priorityRule())
}

// rankApplicantsOf is rankByPriority for given priorities, and says nothing.
func (im *importer) rankApplicantsOf(groups []int, priorities []float64) {
	lists := map[int][]listing{}
	for a, applicant := range im.spec.Applicants {
		for _, i := range applicant.Prefs {
			g := im.outermost(im.groupOf[i])
			list := lists[g]
			isListed := len(list) > 0 && list[len(list)-1].other == a
			if g >= 0 && !isListed {
				lists[g] = append(list, listing{other: a, key: -priorities[a]})
			}
		}
	}
	for _, g := range groups {
		group := &im.spec.Groups[g]
		group.Prefs, group.Tied = writtenList(lists[g])
	}
}

// rankByInnerLists gives each of some outermost groups the ranking that follows
// from the lists inside it. Where none follows, it records a fault.
func (im *importer) rankByInnerLists(groups []int) {
	inner := im.innerLists()
	var merged []int
	for _, g := range groups {
		group := &im.spec.Groups[g]
		if len(inner[g]) == 0 {
			group.Prefs = []market.Applicant{}
			im.warnOfEmptyList(cmp.Or(im.tables.GroupPrefs, im.tables.InstitutePrefs), im.groups, g)
			continue
		}
		ranking, err := mergeLists(inner[g], im.applicants.list)
		if err != nil {
			im.refusef(inner[g][0].table, "group %q: %w; a group needs one ranking to decide who gets its seats, "+
				"so give it one with --group-prefs or --priority", group.Name, err)
			continue
		}
		im.closeUnlistedInstitutes(g, inner[g][0].table)
		group.Prefs, group.Tied = writtenList(ranking)
		merged = append(merged, g)
	}
	if len(merged) > 0 {
		im.notef("%d group(s), such as %q, have no list of their own; each takes the one ranking "+
			"that follows from the lists inside it.", len(merged), im.groups.list[merged[0]])
	}
}

// innerLists returns, by outermost group, the lists of the groups and institutes inside it.
func (im *importer) innerLists() map[int][]innerList {
	lists := map[int][]innerList{}
	add := func(lowest int, list innerList) {
		if list.prefs != nil {
			g := im.outermost(lowest)
			lists[g] = append(lists[g], list)
		}
	}
	for g, group := range im.spec.Groups {
		owner := fmt.Sprintf("group %q", group.Name)
		add(im.parentOf[g], innerList{owner: owner, table: im.tables.GroupPrefs, prefs: group.Prefs, tied: group.Tied})
	}
	for i, institute := range im.spec.Institutes {
		add(im.groupOf[i], innerList{
			owner: fmt.Sprintf("institute %q", institute.Name),
			table: im.tables.InstitutePrefs,
			prefs: institute.Prefs,
			tied:  institute.Tied,
		})
	}
	return lists
}

// closeUnlistedInstitutes gives an empty list to each institute of g that has no list at or above
// it. Otherwise it would accept whom its neighbours do, once their lists have become the group's.
func (im *importer) closeUnlistedInstitutes(g int, s *sheet.Sheet) {
	for _, i := range im.spec.Groups[g].Institutes {
		institute := &im.spec.Institutes[i]
		hasList := institute.Prefs != nil
		for above := range im.upFrom(im.groupOf[i]) {
			hasList = hasList || im.spec.Groups[above].Prefs != nil
		}
		if !hasList {
			institute.Prefs = []market.Applicant{}
			im.warnOfEmptyList(s, im.institutes, int(i))
		}
	}
}

// warnOfUnlistedInstitutes speaks of the institutes in groups that the table of the institutes' preferences lacks.
func (im *importer) warnOfUnlistedInstitutes() {
	s := im.tables.InstitutePrefs
	if s == nil || im.hasFaults() {
		return
	}
	var unlisted []string
	for _, institute := range im.spec.Institutes {
		if institute.Prefs == nil {
			unlisted = append(unlisted, institute.Name)
		}
	}
	if len(unlisted) > 0 {
		im.warnf(s, "%d institute(s), such as %q, are not in this table, and accept all whom their group does",
			len(unlisted), unlisted[0])
	}
}

// checkInnerLists records a fault for a list that contradicts its outermost group's ranking.
// The market has that check, but does not know the files, so it is shown one table's lists at a time.
func (im *importer) checkInnerLists() {
	spec := market.Spec{Groups: im.outerGroupsFirst()}
	for _, name := range im.applicants.list {
		spec.Applicants = append(spec.Applicants, market.ApplicantSpec{Name: name})
	}
	for _, name := range im.institutes.list {
		spec.Institutes = append(spec.Institutes, market.InstituteSpec{Name: name})
	}
	blame := func(s *sheet.Sheet) {
		if s == nil || im.hasFaults() {
			return
		}
		if _, err := market.New(&spec, market.Options{}); err != nil {
			im.refusef(s, "%w", err)
		}
	}
	blame(im.tables.GroupPrefs)
	spec.Institutes = im.spec.Institutes
	blame(im.tables.InstitutePrefs)
}

// groupAcceptance returns a test of whether an applicant is on every list of the groups above an institute.
func (im *importer) groupAcceptance() func(institute int, a market.Applicant) bool {
	type entry struct {
		group     int
		applicant market.Applicant
	}
	listed := map[entry]bool{}
	for g, group := range im.spec.Groups {
		for _, a := range group.Prefs {
			listed[entry{g, a}] = true
		}
	}
	return func(institute int, a market.Applicant) bool {
		for g := range im.upFrom(im.groupOf[institute]) {
			if im.spec.Groups[g].Prefs != nil && !listed[entry{g, a}] {
				return false
			}
		}
		return true
	}
}
