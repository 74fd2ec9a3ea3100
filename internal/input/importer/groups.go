package importer

// The groups are defined by their table of capacities. An institute's row names
// the lowest group that it is in, and a group's row may name its parent. A
// market has no parents, and wants every institute of a group listed, so each
// institute is entered in all the groups above it.

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/text/suggest"
	"github.com/csm-toolkit/csm/market"
)

// groupVocabulary returns the words that head a column of groups. The heading
// that --group-column gives is among them, as the other tables are likely to use it too.
func groupVocabulary(column string) string {
	own := slices.DeleteFunc(words(column), isDigits)
	return groupWords + " department " + strings.Join(own, " ")
}

// readGroups defines the groups, if there is a table of them.
func (im *importer) readGroups() {
	s := im.tables.GroupCapacities
	if s == nil {
		return
	}
	t := &capacityTable{
		Sheet:   s,
		side:    im.groups,
		numbers: im.newNumberReader(s),
		known:   mentionedIn(im.tables.Capacities),
		group:   columnFlag{name: "--parent-column", value: im.ParentColumn},

		nameHeading: im.GroupColumn,
	}
	rows := im.readCapacityRows(t)
	im.parentOf = slices.Repeat([]int{-1}, len(rows))
	for g, row := range rows {
		im.spec.Groups = append(im.spec.Groups, market.GroupSpec{Name: row.name, Min: row.min, Capacity: row.capacity})
		im.setParent(s, g, row.group)
	}
}

// setParent puts g in the group that a cell names, unless that would close a circle.
func (im *importer) setParent(s *sheet.Sheet, g int, c sheet.Cell) {
	parent := im.groupIn(s, c)
	above := slices.Collect(im.upFrom(parent))
	switch {
	case slices.Contains(above, g):
		im.failf(s, c, "group %q would lie inside itself; leave the parent of an outermost group blank",
			im.groups.list[g])
	case len(above) > market.MaxDepth:
		im.failf(s, c, "%w", failure.Limitf("groups nest deeper than the limit of %d", market.MaxDepth))
	default:
		im.parentOf[g] = parent
	}
}

// groupIn returns the group that a cell names, or -1 if it is blank. For an unknown name it also records a fault.
func (im *importer) groupIn(s *sheet.Sheet, c sheet.Cell) int {
	// A group may really be called "NA".
	if isBlank(c) && !im.groups.knows(c) {
		return -1
	}
	if !im.groups.knows(c) && im.numFaults() < maxListed && im.tables.GroupCapacities != nil {
		im.failf(s, c, "unknown group %q%s; each group needs a row with its capacity in %s",
			c.Text, suggest.Hint(c.Text, slices.Values(im.groups.list)), im.tables.GroupCapacities.Name)
		return -1
	}
	return im.resolve(s, c, im.groups)
}

// upFrom yields a group and then those above it. For -1 it yields nothing.
func (im *importer) upFrom(group int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for g := group; g >= 0; g = im.parentOf[g] {
			if !yield(g) {
				return
			}
		}
	}
}

// outermost returns the highest group above a group, or the group itself. For -1 it returns -1.
func (im *importer) outermost(group int) int {
	highest := -1
	for g := range im.upFrom(group) {
		highest = g
	}
	return highest
}

// fillGroups enters each institute in its groups, and warns of those in s that get none.
func (im *importer) fillGroups(s *sheet.Sheet) {
	for i, lowest := range im.groupOf {
		for g := range im.upFrom(lowest) {
			group := &im.spec.Groups[g]
			group.Institutes = append(group.Institutes, market.Institute(i))
		}
	}
	if im.hasFaults() {
		return
	}
	for _, group := range im.spec.Groups {
		switch {
		case len(group.Institutes) > 0:
		case group.Min > 0:
			im.warnf(s, "group %q has no institutes, so its min of %d cannot be met", group.Name, group.Min)
		default:
			im.warnf(s, "group %q has no institutes, and will stay empty", group.Name)
		}
	}
}

// ungrouped returns the institutes that are in no group.
func (im *importer) ungrouped() []market.Institute {
	var institutes []market.Institute
	for i, g := range im.groupOf {
		if g < 0 {
			institutes = append(institutes, market.Institute(i))
		}
	}
	return institutes
}

// outerGroupsFirst returns the groups in order of depth. Where a group and its
// parent have the same institutes, a market takes the earlier for the outer.
func (im *importer) outerGroupsFirst() []market.GroupSpec {
	depth := map[string]int{}
	for g, group := range im.spec.Groups {
		for range im.upFrom(g) {
			depth[group.Name]++
		}
	}
	groups := slices.Clone(im.spec.Groups)
	slices.SortStableFunc(groups, func(g, h market.GroupSpec) int { return cmp.Compare(depth[g.Name], depth[h.Name]) })
	return groups
}

// maxShown is how many groups the report shows, and how many institutes of
// each. That is enough to see that the columns were understood.
const maxShown = 8

// noteGroups shows the first groups, with their bounds and their institutes.
func (im *importer) noteGroups() {
	groups := im.spec.Groups
	if len(groups) == 0 {
		return
	}
	for g, group := range groups[:min(len(groups), maxShown)] {
		about := fmt.Sprintf("capacity %d", group.Capacity)
		if group.Min > 0 {
			about += fmt.Sprintf(", min %d", group.Min)
		}
		if parent := im.parentOf[g]; parent >= 0 {
			about += fmt.Sprintf(", inside %q", groups[parent].Name)
		}
		im.notef("Group %q (%s): %s.", group.Name, about, im.firstNames(group.Institutes))
	}
	if len(groups) > maxShown {
		im.notef("There are %d more groups; `csm info` shows them all.", len(groups)-maxShown)
	}
	ungrouped := im.ungrouped()
	if len(ungrouped) > 0 {
		im.notef("In no group: %s.", im.firstNames(ungrouped))
	}
}

// firstNames lists some institutes for the report.
func (im *importer) firstNames(institutes []market.Institute) string {
	if len(institutes) == 0 {
		return "no institutes"
	}
	var shown []string
	for _, i := range institutes[:min(len(institutes), maxShown)] {
		shown = append(shown, im.institutes.list[i])
	}
	text := strings.Join(shown, ", ")
	if len(institutes) > maxShown {
		text += fmt.Sprintf(" and %d more", len(institutes)-maxShown)
	}
	return text
}
