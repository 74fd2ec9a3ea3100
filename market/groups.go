package market

import "slices"

// A group is a set of institutes with a quota and one ranking of applicants,
// such as a supervisor with several projects. It is a class like any other,
// only above the institutes' roots. So the classes form trees, each of which
// hangs from an outermost group, or from an institute that is in no group.
//
// Each tree has one list: the members of its highest class. An applicant may
// have several pairs on it. They stand side by side, in the applicant's own
// order, so a supervisor never stands in the way of a student who would rather
// move to another of their projects. With that, the paper's model holds as it
// is, read for trees in place of institutes and for pairs in place of applicants.

// NoInstitute is the [Market.Owner] of a group.
const NoInstitute Institute = -1

// NumGroups counts the groups, which are among the classes.
func (m *Market) NumGroups() int { return m.groups }

// IsGroup reports whether c is a group of institutes.
func (m *Market) IsGroup(c Class) bool { return m.Owner(c) == NoInstitute }

// Trees returns the classes that have no parent, in rising order. Without groups, they are the institutes' roots.
func (m *Market) Trees() []Class { return m.trees }

// Tree returns the highest class above c, or c itself if there is none.
func (m *Market) Tree(c Class) Class { return m.classes[c].tree }

// End returns the class after the descendants of c: those are c+1, ..., End(c)-1.
func (m *Market) End(c Class) Class { return m.classes[c].end }

// groupSpecs writes out the groups. Only the outermost have lists, as the institutes' say whom the rest accept.
func (m *Market) groupSpecs() []GroupSpec {
	var groups []GroupSpec
	for c := range Class(m.NumClasses()) {
		if !m.IsGroup(c) {
			continue
		}
		group := GroupSpec{Name: m.ClassName(c), Min: m.Min(c), Capacity: m.Max(c)}
		for inner := c + 1; inner < m.End(c); inner++ {
			if !m.IsGroup(inner) && inner == m.Root(m.Owner(inner)) {
				group.Institutes = append(group.Institutes, m.Owner(inner))
			}
		}
		if m.Parent(c) == NoClass {
			sameApplicant := func(p, q Pair) bool { return m.Applicant(p) == m.Applicant(q) }
			list := slices.CompactFunc(slices.Clone(m.Members(c)), sameApplicant)
			group.Prefs = m.applicantsOf(list)
			group.Tied = tieMarks(list, m.InstituteRank)
		}
		groups = append(groups, group)
	}
	return groups
}
