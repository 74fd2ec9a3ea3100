package market

import (
	"cmp"
	"slices"

	"github.com/csm-toolkit/csm/internal/system/large"
)

// An applicant and an institute in a group form a pair if the applicant lists
// the institute, and is on every list that there is from the institute up to
// its outermost group. That group's list alone orders the pairs.

// A rankedListing is a listing with the index of its applicant in an outermost group's Prefs.
type rankedListing struct {
	application
	institute Institute
	entry     int32
}

// findGroupListings is findMutualListings for the institutes of all groups.
// It also keeps the listings of each outermost group, in the order of its list.
func (b *builder) findGroupListings(byInstitute [][]application, lists [][]Pair) {
	b.groupLists = make([][]Pair, len(b.spec.Groups))
	inner := b.hierarchy.innerGroups()
	for g := range b.spec.Groups {
		if b.hierarchy.parent[g] != noGroup {
			continue
		}
		outer := &b.spec.Groups[g]
		for _, i := range outer.Institutes {
			b.m.dropped += len(byInstitute[i])
			b.keepListed(byInstitute, b.spec.Institutes[i].Prefs, i)
		}
		for _, k := range inner[g] {
			b.keepListed(byInstitute, b.spec.Groups[k].Prefs, b.spec.Groups[k].Institutes...)
		}
		ranked := b.rankListings(byInstitute, outer)
		for _, r := range ranked {
			b.pairOf[r.listing] = unnumbered
			b.groupLists[g] = append(b.groupLists[g], Pair(r.listing))
			lists[r.institute] = append(lists[r.institute], Pair(r.listing))
		}
		b.m.dropped -= len(ranked)
	}
}

// keepListed removes the applications to some institutes whose applicants are not on a list, if there is one.
func (b *builder) keepListed(byInstitute [][]application, prefs []Applicant, institutes ...Institute) {
	if prefs == nil {
		return
	}
	const listed, applied = 0, 1
	b.notes.clear()
	for _, a := range prefs {
		b.notes.set(a, listed)
	}
	b.m.dropped += len(prefs)
	for _, i := range institutes {
		byInstitute[i] = slices.DeleteFunc(byInstitute[i], func(app application) bool {
			state, found := b.notes.get(app.applicant)
			if found && state == listed {
				b.notes.set(app.applicant, applied)
				b.m.dropped--
			}
			return !found
		})
	}
}

// rankListings returns the applications to a group from those on its list, in
// the order of that list, and each applicant's in their own.
func (b *builder) rankListings(byInstitute [][]application, group *GroupSpec) []rankedListing {
	b.notes.clear()
	for entry, a := range group.Prefs {
		b.notes.set(a, int32(entry))
	}
	var ranked []rankedListing
	kept := make([]bool, len(group.Prefs))
	for _, i := range group.Institutes {
		for _, app := range byInstitute[i] {
			if entry, listed := b.notes.get(app.applicant); listed {
				ranked = append(ranked, rankedListing{application: app, institute: i, entry: entry})
				kept[entry] = true
			}
		}
	}
	slices.SortFunc(ranked, func(x, y rankedListing) int {
		return cmp.Or(cmp.Compare(x.entry, y.entry), cmp.Compare(x.listing, y.listing))
	})
	for _, isKept := range kept {
		if !isKept {
			b.m.dropped++
		}
	}
	b.noteTies("group", group.Name, countTies(group.Tied, func(entry int) bool { return kept[entry] }))
	return ranked
}

// addGroup adds a group and all below it. The members of the groups come later, from addGroupMembers.
func (b *builder) addGroup(g int, parent Class, below [][]branch, lists [][]Pair) error {
	m := b.m
	group := &b.spec.Groups[g]
	c := b.appendClass(class{name: group.Name, min: group.Min, max: group.Capacity, institute: NoInstitute}, parent)
	for _, branch := range below[g] {
		if err := b.addBranch(branch, c, below, lists); err != nil {
			return err
		}
	}
	m.classes[c].end = Class(len(m.classes))
	if parent == NoClass {
		b.addGroupMembers(b.groupLists[g])
	}
	return nil
}

// addGroupMembers goes down the listings of an outermost group. It gives each
// pair its position there, and enters it in the groups above its institute.
func (b *builder) addGroupMembers(listings []Pair) {
	m := b.m
	for position, listing := range listings {
		p := b.pairOf[listing]
		m.pairs[p].position = int32(position)
		for c := m.Parent(m.Root(m.Institute(p))); c != NoClass; c = m.Parent(c) {
			m.classes[c].members = append(m.classes[c].members, p)
		}
	}
}

// rankApplicants gives each pair the rank of its applicant on the strict list
// of its tree. That is not its position, where an applicant has several pairs.
func (b *builder) rankApplicants() {
	m := b.m
	m.strictRanks = large.Make[int32](m.NumPairs())
	for _, tree := range m.trees {
		var rank int32
		list := m.Members(tree)
		for k, p := range list {
			if k == 0 || m.Applicant(p) != m.Applicant(list[k-1]) {
				rank++
			}
			m.strictRanks[p] = rank
		}
	}
	m.instituteRanks = m.strictRanks
}
