package exact

import (
	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/market"
)

// facts are what the variables of the model say about one matching.
type facts struct {
	held        []bool  // by pair
	counts      []int   // by class
	worstLeaver []int   // by class: the worst tier of a member who could leave it, or 0
	values      []int64 // of the variables so far
}

func (f *facts) sum(vars []cpsat.Var) int {
	sum := 0
	for _, v := range vars {
		sum += int(f.values[v])
	}
	return sum
}

// StartFrom gives CP-SAT a value for every variable, which together are a
// solution if mu is stable. With x alone it can search long for the rest.
func (md *Model) StartFrom(mu market.Matching) {
	values := md.values(mu)
	vars := make([]cpsat.Var, len(values))
	for k := range vars {
		vars[k] = cpsat.Var(k)
	}
	md.Hint(vars, values)
}

// values returns the value that each variable of [New] takes for a matching.
func (md *Model) values(mu market.Matching) []int64 {
	m := md.m
	f := &facts{held: m.Held(mu), counts: m.HeadCounts(mu), worstLeaver: make([]int, m.NumClasses())}
	for _, p := range mu {
		// A member can leave each class up to the first that is at its min.
		for c := m.Class(p); c != market.NoClass; c = m.Parent(c) {
			f.worstLeaver[c] = max(f.worstLeaver[c], m.InstituteRank(p))
			if f.counts[c] == m.Min(c) {
				break
			}
		}
	}
	for _, hint := range md.hints {
		f.values = append(f.values, int64(hint(f)))
	}
	return f.values
}
