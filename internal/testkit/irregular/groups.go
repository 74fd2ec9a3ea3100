package irregular

import (
	"slices"
	"strconv"

	"github.com/csm-toolkit/csm/market"
)

// addGroups cuts the institutes, in random order, into runs. Most runs become a
// group, and the longer ones may have another inside.
func (r roughener) addGroups(spec *market.Spec) {
	var rest []market.Institute
	for _, i := range r.rng.Perm(len(spec.Institutes)) {
		rest = append(rest, market.Institute(i))
	}
	for len(rest) > 0 {
		size := min(len(rest), 2+r.rng.IntN(2))
		if r.oneIn(5) {
			size = 1
		}
		members := rest[:size]
		rest = rest[size:]
		if size == 1 && r.oneIn(2) {
			continue
		}
		if size > 2 && r.oneIn(2) {
			spec.Groups = append(spec.Groups, r.newGroup(spec, members[:2]))
		}
		outer := r.newGroup(spec, members)
		outer.Prefs = r.shareRanking(spec, members)
		spec.Groups = append(spec.Groups, outer)
	}
}

// newGroup returns a group without a list, which mostly has fewer seats than its institutes together.
func (r roughener) newGroup(spec *market.Spec, members []market.Institute) market.GroupSpec {
	seats := 0
	for _, i := range members {
		// The group is to bind, and its institutes must have room to vary.
		spec.Institutes[i].Capacity += r.rng.IntN(2)
		seats += spec.Institutes[i].Capacity
	}
	capacity := seats - r.rng.IntN(1+seats/2)
	return market.GroupSpec{
		Name:       "g" + strconv.Itoa(len(spec.Groups)+1),
		Institutes: members,
		Capacity:   capacity,
		Min:        r.lowerBound(capacity),
	}
}

// shareRanking merges the lists of some institutes, the first one's ahead. It
// takes most of their own lists away, and reorders the others to agree.
func (r roughener) shareRanking(spec *market.Spec, members []market.Institute) []market.Applicant {
	ranking := []market.Applicant{}
	for _, i := range members {
		for _, a := range spec.Institutes[i].Prefs {
			if !slices.Contains(ranking, a) {
				ranking = append(ranking, a)
			}
		}
	}
	for _, i := range members {
		institute := &spec.Institutes[i]
		institute.Prefs = nil
		if r.oneIn(3) {
			institute.Prefs = slices.DeleteFunc(slices.Clone(ranking), func(market.Applicant) bool { return r.oneIn(6) })
		}
	}
	return ranking
}
