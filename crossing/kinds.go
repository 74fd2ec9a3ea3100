package crossing

import (
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// A kind is the pairs of one institute that lie in the same classes. Its quotas cannot tell them apart.
type kind struct {
	classes []market.Class // in rising order, so the root first
	members []market.Pair  // in the order of the list
}

func (k *kind) in(c market.Class) bool {
	_, found := slices.BinarySearch(k.classes, c)
	return found
}

// A roll is an institute's list, sorted into kinds.
type roll struct {
	m      *market.Market
	root   market.Class
	kinds  []*kind
	kindOf []int // by place
}

func newRoll(m *market.Market, i market.Institute) *roll {
	root, end := m.Classes(i)
	classes := make([][]market.Class, len(m.List(i)))
	for c := root; c < end; c++ {
		// A class without a min, whose max its members or the capacity enforce anyway, decides nothing.
		if c != root && m.Min(c) == 0 && m.Max(c) >= min(m.Max(root), len(m.Members(c))) {
			continue
		}
		for _, p := range m.Members(c) {
			classes[m.InstituteRank(p)-1] = append(classes[m.InstituteRank(p)-1], c)
		}
	}
	r, known := &roll{m: m, root: root}, map[string]int{}
	for place, p := range m.List(i) {
		key := fmt.Sprint(classes[place])
		k, seen := known[key]
		if !seen {
			k, known[key], r.kinds = len(r.kinds), len(r.kinds), append(r.kinds, &kind{classes: classes[place]})
		}
		r.kinds[k].members, r.kindOf = append(r.kinds[k].members, p), append(r.kindOf, k)
	}
	return r
}

func newRolls(m *market.Market) (rolls []*roll) {
	for i := range m.Institutes() {
		rolls = append(rolls, newRoll(m, i))
	}
	return rolls
}

func (r *roll) list() []market.Pair { return r.m.Members(r.root) }

func (r *roll) classesOf(p market.Pair) []market.Class {
	return r.kinds[r.kindOf[r.m.InstituteRank(p)-1]].classes
}

// greedy returns the institute's greedy set: the willing in list order, each if no max forbids it.
func (r *roll) greedy(willing func(market.Pair) bool) (set []market.Pair) {
	_, end := r.m.Classes(r.m.Owner(r.root))
	counts := make([]int, end-r.root)
	full := func(c market.Class) bool { return counts[c-r.root] >= r.m.Max(c) }
	for _, p := range r.list() {
		if willing(p) && !slices.ContainsFunc(r.classesOf(p), full) {
			set = append(set, p)
			for _, c := range r.classesOf(p) {
				counts[c-r.root]++
			}
		}
	}
	return set
}

// changes returns what each class gains, or loses, by an exchange, in rising order of class.
func (r *roll) changes(enter, leave []market.Pair) (changes []change) {
	count := func(pairs []market.Pair, by int) {
		for _, p := range pairs {
			for _, c := range r.classesOf(p) {
				k, found := slices.BinarySearchFunc(changes, c, func(x change, c market.Class) int { return int(x.class - c) })
				if !found {
					changes = slices.Insert(changes, k, change{class: c})
				}
				changes[k].by += by
			}
		}
	}
	count(enter, 1)
	count(leave, -1)
	return slices.DeleteFunc(changes, func(x change) bool { return x.by == 0 })
}

type change struct {
	class market.Class
	by    int
}
