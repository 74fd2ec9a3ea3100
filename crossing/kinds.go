package crossing

// An institute's quotas cannot tell apart two pairs that lie in the same
// classes. Such pairs are of one kind. With classes by gender and by major, for
// example, the women in physics are a kind. There are usually far fewer kinds
// than pairs, so both the check and the model reason about kinds where they can.

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// A kind is the pairs of one institute that lie in the same classes.
type kind struct {
	classes []market.Class // in rising order, so the root first
	members []market.Pair  // in the order of the list
}

// in reports whether the members of k lie in class c.
func (k *kind) in(c market.Class) bool {
	_, found := slices.BinarySearch(k.classes, c)
	return found
}

// An institute is one institute of a market, with its list sorted into kinds.
type institute struct {
	m      *market.Market
	id     market.Institute
	root   market.Class
	kinds  []*kind // in the order of their best members
	kindAt []int   // by position on the list: an index into kinds
}

// newInstitutes sorts every list of m into kinds, in time linear in the sizes of the classes.
func newInstitutes(m *market.Market) []*institute {
	var institutes []*institute
	for i := range m.Institutes() {
		institutes = append(institutes, newInstitute(m, i))
	}
	return institutes
}

func newInstitute(m *market.Market, i market.Institute) *institute {
	inst := &institute{m: m, id: i, root: m.Root(i)}
	known := map[string]int{} // by a kind's classes, written out
	classesAt := bindingClassesByPosition(m, i)
	for position, p := range m.List(i) {
		key := fmt.Sprint(classesAt[position])
		k, seen := known[key]
		if !seen {
			k = len(inst.kinds)
			known[key] = k
			inst.kinds = append(inst.kinds, &kind{classes: classesAt[position]})
		}
		inst.kinds[k].members = append(inst.kinds[k].members, p)
		inst.kindAt = append(inst.kindAt, k)
	}
	return inst
}

// bindingClassesByPosition returns the classes of each pair on i's list. It
// leaves out those that can forbid nothing, as they would only split kinds.
func bindingClassesByPosition(m *market.Market, i market.Institute) [][]market.Class {
	classesAt := make([][]market.Class, len(m.List(i)))
	root, end := m.Classes(i)
	for c := root; c < end; c++ {
		mostHeld := min(m.Max(root), len(m.Members(c)))
		binds := c == root || m.Min(c) > 0 || m.Max(c) < mostHeld
		if !binds {
			continue
		}
		for _, p := range m.Members(c) {
			position := m.InstituteRank(p) - 1
			classesAt[position] = append(classesAt[position], c)
		}
	}
	return classesAt
}

// list returns the institute's pairs, best first.
func (inst *institute) list() []market.Pair { return inst.m.Members(inst.root) }

// prefers reports whether p comes before q on the list.
func (inst *institute) prefers(p, q market.Pair) bool {
	return inst.m.InstituteRank(p) < inst.m.InstituteRank(q)
}

// kindOf returns the index of p's kind.
func (inst *institute) kindOf(p market.Pair) int { return inst.kindAt[inst.m.InstituteRank(p)-1] }

// classesOf returns the binding classes that hold p.
func (inst *institute) classesOf(p market.Pair) []market.Class {
	return inst.kinds[inst.kindOf(p)].classes
}

// greedySet goes down the list and takes each willing pair that no upper bound forbids.
func (inst *institute) greedySet(willing func(market.Pair) bool) []market.Pair {
	root, end := inst.m.Classes(inst.id)
	counts := make([]int, end-root)
	full := func(c market.Class) bool { return counts[c-root] >= inst.m.Max(c) }

	var set []market.Pair
	for _, p := range inst.list() {
		if !willing(p) || slices.ContainsFunc(inst.classesOf(p), full) {
			continue
		}
		set = append(set, p)
		for _, c := range inst.classesOf(p) {
			counts[c-root]++
		}
	}
	return set
}

// An exchange lets some pairs, the newcomers, enter an institute and others,
// the leavers, leave it. Both are in the order of the list.
type exchange struct {
	enter, leave []market.Pair
}

// A change is what an exchange does to the head count of a class.
type change struct {
	class market.Class
	by    int // negative for a loss
}

// changes returns the changes that x makes, in rising order of class. A class
// that gains as many as it loses is left out.
func (inst *institute) changes(x exchange) []change {
	var changes []change
	for _, p := range x.enter {
		changes = addToClasses(changes, inst.classesOf(p), 1)
	}
	for _, p := range x.leave {
		changes = addToClasses(changes, inst.classesOf(p), -1)
	}
	return slices.DeleteFunc(changes, func(c change) bool { return c.by == 0 })
}

// addToClasses adds by to the change of each of the classes, and keeps the changes sorted.
func addToClasses(changes []change, classes []market.Class, by int) []change {
	byClass := func(c change, class market.Class) int { return cmp.Compare(c.class, class) }
	for _, class := range classes {
		k, found := slices.BinarySearchFunc(changes, class, byClass)
		if !found {
			changes = slices.Insert(changes, k, change{class: class})
		}
		changes[k].by += by
	}
	return changes
}
