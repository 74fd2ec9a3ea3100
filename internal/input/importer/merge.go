package importer

// Several lists give one ranking only if they settle the order of every two
// applicants on them, directly or through others, and never disagree. So "a b"
// and "b c" give "a b c". The lists "a b" and "a c" leave b and c open, and "a b"
// and "b a" disagree, as do "a b" and "a=b".
//
// Applicants who tie on some list are joined into one tier, and each strict step
// of a list is an arc between tiers. The ranking is the topological order of the
// tiers, found by Kahn's method, which is unique exactly when a single tier is
// free at every step. For n entries that takes O(n log n) time.

import (
	"fmt"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// An innerList is the list of an institute or a group that lies inside a group.
type innerList struct {
	owner string       // as messages call it
	table *sheet.Sheet // where it was read
	prefs []market.Applicant
	tied  []bool
}

// A step is a point at which a list puts one applicant strictly before the next.
type step struct {
	owner         string
	better, worse market.Applicant
}

// A tierGraph holds what some lists say. A tier is known by one applicant in it, its leader.
type tierGraph struct {
	applicants []market.Applicant                    // in the order in which the lists first have them
	towards    map[market.Applicant]market.Applicant // leads from an applicant to the leader
	from, into map[market.Applicant][]step           // by leader
}

// mergeLists returns the one ranking that follows from some lists, or an error that names two applicants.
func mergeLists(lists []innerList, names []string) ([]listing, error) {
	g := newTierGraph(lists)
	waiting := map[market.Applicant]int{} // by leader: the steps into it from tiers that are not yet ranked
	var free []market.Applicant
	for _, a := range g.applicants {
		waiting[a] = len(g.into[a])
		if g.leader(a) == a && waiting[a] == 0 {
			free = append(free, a)
		}
	}

	// An open order does not end the search, as a disagreement is the more useful thing to hear of.
	var open error
	rank := map[market.Applicant]int{}
	for len(free) > 0 {
		if len(free) > 1 && open == nil {
			open = fmt.Errorf("the lists inside it do not say whether %q or %q comes first", names[free[0]], names[free[1]])
		}
		tier := free[0]
		free = free[1:]
		rank[tier] = len(rank) + 1
		for _, s := range g.from[tier] {
			next := g.leader(s.worse)
			waiting[next]--
			if waiting[next] == 0 {
				free = append(free, next)
			}
		}
	}

	var ranking []listing
	for _, a := range g.applicants {
		tier := g.leader(a)
		if rank[tier] == 0 {
			s := g.stepOnCycle(tier, rank)
			return nil, fmt.Errorf("%s puts %q before %q, but the other lists inside the group contradict that",
				s.owner, names[s.better], names[s.worse])
		}
		ranking = append(ranking, listing{other: int(a), key: float64(rank[tier])})
	}
	if open != nil {
		return nil, open
	}
	return ranking, nil
}

func newTierGraph(lists []innerList) *tierGraph {
	g := &tierGraph{
		towards: map[market.Applicant]market.Applicant{},
		from:    map[market.Applicant][]step{},
		into:    map[market.Applicant][]step{},
	}
	var steps []step
	for _, list := range lists {
		for k, a := range list.prefs {
			if _, seen := g.towards[a]; !seen {
				g.towards[a] = a
				g.applicants = append(g.applicants, a)
			}
			if list.tied[k] {
				g.towards[g.leader(a)] = g.leader(list.prefs[k-1])
			} else if k > 0 {
				steps = append(steps, step{owner: list.owner, better: list.prefs[k-1], worse: a})
			}
		}
	}
	// The leaders are final only when all the ties are known.
	for _, s := range steps {
		better := g.leader(s.better)
		worse := g.leader(s.worse)
		g.from[better] = append(g.from[better], s)
		g.into[worse] = append(g.into[worse], s)
	}
	return g
}

// leader returns the leader of an applicant's tier, and halves the way there for the next call.
func (g *tierGraph) leader(a market.Applicant) market.Applicant {
	for g.towards[a] != a {
		g.towards[a] = g.towards[g.towards[a]]
		a = g.towards[a]
	}
	return a
}

// stepOnCycle starts from a tier that got no rank. Every such tier has a step
// into it from another, so walking those steps backwards must come round.
func (g *tierGraph) stepOnCycle(tier market.Applicant, rank map[market.Applicant]int) step {
	taken := map[market.Applicant]step{}
	for {
		if s, seen := taken[tier]; seen {
			return s
		}
		for _, s := range g.into[tier] {
			if rank[g.leader(s.better)] == 0 {
				taken[tier] = s
				break
			}
		}
		tier = g.leader(taken[tier].better)
	}
}
