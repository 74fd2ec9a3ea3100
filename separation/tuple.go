package separation

import (
	"github.com/csm-toolkit/csm/market"
)

// The class-tuple oracle. Among the first members of a class, the tuple with
// the least sum of above is the greedy base of the matroid inside the class,
// and one more member changes that base by at most one exchange. The row is
// violated if the members still to come hold more x than the base costs.

type tupleOracle struct {
	m      *market.Market
	root   market.Class
	counts []int   // by class, from the root
	base   []int32 // places among the members of the class
	cost   float64
}

func newTupleOracle(m *market.Market, i market.Institute) *tupleOracle {
	root, end := m.Classes(i)
	return &tupleOracle{m: m, root: root, counts: make([]int, end-root)}
}

// violated returns the most violated tuple of c, or nil.
func (o *tupleOracle) violated(q *query, c market.Class) []market.Pair {
	members, size := o.m.Members(c), o.m.Max(c)
	if size == 0 || len(members) <= size {
		return nil
	}
	toCome := 0.0
	for _, p := range members {
		toCome += q.x[p]
	}
	worst, last := q.tolerance, -1
	for k := 0; k < len(members) && toCome > worst; k++ {
		o.admit(q, c, k)
		if toCome -= q.x[members[k]]; len(o.base) == size && toCome-o.cost > worst {
			worst, last = toCome-o.cost, k
		}
	}
	if o.clear(c); last < 0 {
		return nil
	}
	for k := range last + 1 {
		o.admit(q, c, k)
	}
	defer o.clear(c)
	return pairsAt(members, o.base)
}

// admit offers member k of c to the base.
func (o *tupleOracle) admit(q *query, c market.Class, k int) {
	m, members := o.m, o.m.Members(c)
	p := members[k]
	full := m.Class(p)
	for full != m.Parent(c) && o.counts[full-o.root] < m.Max(full) {
		full = m.Parent(full)
	}
	slot := len(o.base)
	if full == m.Parent(c) {
		o.base = append(o.base, 0)
	} else {
		dearest := q.above[p]
		for j, place := range o.base {
			if held := members[place]; q.above[held] > dearest && m.Within(m.Class(held), full) {
				slot, dearest = j, q.above[held]
			}
		}
		if slot == len(o.base) {
			return
		}
		o.count(members[o.base[slot]], c, -1)
		o.cost -= dearest
	}
	o.count(p, c, 1)
	o.base[slot], o.cost = int32(k), o.cost+q.above[p]
}

func (o *tupleOracle) count(p market.Pair, c market.Class, by int) {
	for d := o.m.Class(p); d != o.m.Parent(c); d = o.m.Parent(d) {
		o.counts[d-o.root] += by
	}
}

func (o *tupleOracle) clear(c market.Class) {
	for _, place := range o.base {
		o.count(o.m.Members(c)[place], c, -1)
	}
	o.base, o.cost = o.base[:0], 0
}
