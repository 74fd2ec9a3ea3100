package market

import (
	"fmt"

	"github.com/csm-toolkit/csm/internal/failure"
)

// A hierarchy is how the groups of a Spec nest. They are numbered as in the Spec.
type hierarchy struct {
	// parent and lowest hold noGroup where there is none.
	parent []int // by group
	lowest []int // by institute: the lowest group that has it
}

const noGroup = -1

// nestGroups finds the hierarchy in the way that nest.go finds that of classes,
// and checks the lists against it.
func nestGroups(spec *Spec) (*hierarchy, error) {
	groups := spec.Groups
	f := newForest(len(groups), len(spec.Institutes))
	for g, group := range groups {
		for _, i := range group.Institutes {
			f.positions[g] = append(f.positions[g], int32(i))
		}
	}
	// Of two groups with the same members, one with a list had better be the outer.
	hasList := func(g int) bool { return groups[g].Prefs != nil }
	for _, g := range f.byFallingSize(hasList) {
		if shared, crosses := f.insert(g); crosses {
			return nil, fmt.Errorf("groups %q and %q overlap without nesting: both have %q, and neither holds the other",
				groups[min(g, shared.other)].Name, groups[max(g, shared.other)].Name, spec.Institutes[shared.position].Name)
		}
		if f.depth[g] > MaxDepth {
			return nil, failure.Limitf("group %q: groups nest deeper than the limit of %d", groups[g].Name, MaxDepth)
		}
	}
	h := &hierarchy{parent: f.parent, lowest: f.lowest}
	for _, numbers := range [][]int{h.parent, h.lowest} {
		for k, g := range numbers {
			if g == f.root() {
				numbers[k] = noGroup
			}
		}
	}
	return h, h.checkLists(spec)
}

// outermost returns the highest group above g, or g itself.
func (h *hierarchy) outermost(g int) int {
	for h.parent[g] != noGroup {
		g = h.parent[g]
	}
	return g
}

// innerGroups returns, for each outermost group, those inside it.
func (h *hierarchy) innerGroups() [][]int {
	inner := make([][]int, len(h.parent))
	for g := range h.parent {
		if outer := h.outermost(g); outer != g {
			inner[outer] = append(inner[outer], g)
		}
	}
	return inner
}

// checkLists demands a list of each outermost group, and that no list inside it contradicts that.
func (h *hierarchy) checkLists(spec *Spec) error {
	tiers := newApplicantNotes(len(spec.Applicants))
	inner := h.innerGroups()
	for g := range spec.Groups {
		outer := &spec.Groups[g]
		if h.parent[g] != noGroup || len(outer.Institutes) == 0 {
			continue
		}
		if outer.Prefs == nil {
			return fmt.Errorf("group %q: an outermost group needs prefs, by which all its institutes choose", outer.Name)
		}
		ranking := newRanking(spec, outer, &tiers)
		for _, i := range outer.Institutes {
			institute := &spec.Institutes[i]
			if err := ranking.check(institute.Prefs, institute.Tied); err != nil {
				return fmt.Errorf("institute %q: %w", institute.Name, err)
			}
		}
		for _, k := range inner[g] {
			group := &spec.Groups[k]
			if err := ranking.check(group.Prefs, group.Tied); err != nil {
				return fmt.Errorf("group %q: %w", group.Name, err)
			}
		}
	}
	return nil
}

// A ranking is the list of an outermost group, with the tier of each applicant at hand.
type ranking struct {
	spec  *Spec
	group *GroupSpec
	tiers *applicantNotes
}

func newRanking(spec *Spec, group *GroupSpec, tiers *applicantNotes) ranking {
	tiers.clear()
	var tier int32
	for k, a := range group.Prefs {
		if group.Tied == nil || !group.Tied[k] {
			tier++
		}
		tiers.set(a, tier)
	}
	return ranking{spec: spec, group: group, tiers: tiers}
}

// check returns an error if a list puts someone strictly before one whom the ranking puts strictly before them.
func (r ranking) check(prefs []Applicant, tied []bool) error {
	type ranked struct {
		applicant Applicant
		tier      int32
	}
	// These are the worst by the ranking among the list's earlier ties, and among all its entries so far.
	var earlier, soFar ranked
	for k, a := range prefs {
		if tied == nil || !tied[k] {
			earlier = soFar
		}
		tier, listed := r.tiers.get(a)
		if !listed {
			continue
		}
		if tier < earlier.tier {
			first := r.spec.Applicants[earlier.applicant].Name
			second := r.spec.Applicants[a].Name
			return fmt.Errorf("prefs puts %q before %q, but its group %q puts %q before %q; "+
				"a group needs one ranking to decide who gets its seats, or there may be no stable matching",
				first, second, r.group.Name, second, first)
		}
		if tier > soFar.tier {
			soFar = ranked{a, tier}
		}
	}
	return nil
}

// A branch is an institute or a group, directly below some group or below none.
type branch struct {
	institute Institute // NoInstitute for a group
	group     int
}

// branches returns what lies directly below each group, and what lies below
// none. All are in the order of their first institutes, and empty groups come last.
func (h *hierarchy) branches(spec *Spec) (below [][]branch, outermost []branch) {
	below = make([][]branch, len(h.parent))
	placed := make([]bool, len(h.parent))
	for i, g := range h.lowest {
		// Hang the institute from its group, and each new group on the way up from its own.
		b := branch{institute: Institute(i)}
		for g != noGroup && !placed[g] {
			below[g] = append(below[g], b)
			placed[g] = true
			b = branch{institute: NoInstitute, group: g}
			g = h.parent[g]
		}
		if g == noGroup {
			outermost = append(outermost, b)
		} else {
			below[g] = append(below[g], b)
		}
	}
	for g := range spec.Groups {
		if !placed[g] {
			outermost = append(outermost, branch{institute: NoInstitute, group: g})
		}
	}
	return below, outermost
}
