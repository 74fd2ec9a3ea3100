package market

import (
	"cmp"
	"slices"

	"github.com/csm-toolkit/csm/internal/failure"
)

// This file decides the paper's dichotomy for one institute: either its
// classes nest, and form a tree under the root, or two of them cross.
//
// Classes are taken from the largest down, and each position on the list
// remembers the lowest class so far that holds it. If the classes nest, all
// members of the next class remember the same one, which is its parent. If two
// members remember different classes, the next class crosses one of those.
//
// Take A = {1,2,3}, B = {1,2} and C = {2,3}. After A and B, the positions 1
// and 2 remember B, and 3 remembers A. The members of C disagree, and C
// crosses B, the deeper of the two.
//
// The cost is that of sorting the classes, and one step for each membership.

// A forest is the nesting of one institute's classes. It numbers them as the
// Spec does, with the root last, and names their members by position on the list.
type forest struct {
	positions [][]int32 // by class: its members
	parent    []int     // by class
	depth     []int     // by class: 0 for the root
	lowest    []int     // by position: the lowest class so far that holds it
}

// An overlap shows that a class crosses another: both hold the position.
type overlap struct {
	other    int
	position int32
}

// addClasses appends the classes of the institute whose root was just added.
func (b *builder) addClasses(root Class, specs []ClassSpec) error {
	if len(specs) == 0 {
		return nil
	}
	f := b.forestOfClasses(root, specs)
	for _, c := range f.byFallingSize(nil) {
		if shared, crosses := f.insert(c); crosses {
			b.addCrossingClasses(root, specs, f)
			b.m.crossings = append(b.m.crossings, Crossing{
				First:  root + 1 + Class(min(c, shared.other)),
				Second: root + 1 + Class(max(c, shared.other)),
				Shared: b.m.Members(root)[shared.position],
			})
			return nil
		}
		if f.depth[c] > MaxDepth {
			return failure.Limitf("class %q: classes nest deeper than the limit of %d", specs[c].Name, MaxDepth)
		}
	}
	b.addNestedClasses(root, specs, f)
	return nil
}

// newForest returns the forest of the root alone, for classes that have no members yet.
func newForest(classes, positions int) *forest {
	return &forest{
		positions: make([][]int32, classes),
		parent:    make([]int, classes),
		depth:     make([]int, classes+1),
		lowest:    slices.Repeat([]int{classes}, positions),
	}
}

// forestOfClasses gives the classes their members. Those who form no pair with the institute are left out.
func (b *builder) forestOfClasses(root Class, specs []ClassSpec) *forest {
	list := b.m.Members(root)
	b.notes.clear()
	for position, p := range list {
		b.notes.set(b.m.Applicant(p), int32(position))
	}
	sizes := make([]int, len(specs))
	for c, spec := range specs {
		sizes[c] = min(len(spec.Members), len(list))
	}
	f := newForest(len(specs), len(list))
	f.positions = carve[int32](sizes)
	for c, spec := range specs {
		for _, a := range spec.Members {
			if position, listed := b.notes.get(a); listed {
				f.positions[c] = append(f.positions[c], position)
			}
		}
	}
	return f
}

func (f *forest) root() int { return len(f.positions) }

// byFallingSize orders the classes. Of two with the same members, the earlier
// becomes the parent: that is one for which first, if given, holds, or else the earlier in the Spec.
func (f *forest) byFallingSize(first func(c int) bool) []int {
	order := make([]int, len(f.positions))
	for c := range order {
		order[c] = c
	}
	size := func(c int) int {
		if first != nil && first(c) {
			return 2*len(f.positions[c]) + 1
		}
		return 2 * len(f.positions[c])
	}
	slices.SortStableFunc(order, func(c, d int) int { return cmp.Compare(size(d), size(c)) })
	return order
}

// insert hangs c under its parent, or else shows a class that crosses it.
func (f *forest) insert(c int) (shared overlap, crosses bool) {
	positions := f.positions[c]
	parent := f.root()
	if len(positions) > 0 {
		parent = f.lowest[positions[0]]
	}
	for _, position := range positions {
		other := f.lowest[position]
		if other == parent {
			continue
		}
		// The deeper of the two cannot hold the other's member, and is too large to lie within c.
		if f.depth[other] > f.depth[parent] {
			return overlap{other, position}, true
		}
		return overlap{parent, positions[0]}, true
	}
	for _, position := range positions {
		f.lowest[position] = c
	}
	f.parent[c] = parent
	f.depth[c] = f.depth[parent] + 1
	return overlap{}, false
}

// appendNamedClass adds a class without members, but with room for size of them.
func (b *builder) appendNamedClass(spec ClassSpec, parent Class, size int) Class {
	return b.appendClass(class{
		name:      spec.Name,
		members:   make([]Pair, 0, size),
		min:       spec.Min,
		max:       spec.Max,
		institute: b.m.Owner(parent),
	}, parent)
}

// addCrossingClasses hangs every class from the root, in the order of the Spec.
func (b *builder) addCrossingClasses(root Class, specs []ClassSpec, f *forest) {
	m := b.m
	for k, spec := range specs {
		c := b.appendNamedClass(spec, root, len(f.positions[k]))
		slices.Sort(f.positions[k])
		for _, position := range f.positions[k] {
			m.classes[c].members = append(m.classes[c].members, m.Members(root)[position])
		}
	}
}

// addNestedClasses adds the classes of a complete forest, and then their members.
func (b *builder) addNestedClasses(root Class, specs []ClassSpec, f *forest) {
	m := b.m
	classOf := b.appendInPreorder(root, specs, f)
	for position, p := range m.Members(root) {
		m.pairs[p].class = classOf[f.lowest[position]]
		for c := m.Class(p); c != root; c = m.Parent(c) {
			m.classes[c].members = append(m.classes[c].members, p)
		}
	}
}

// appendInPreorder adds each class before its descendants, and siblings as in
// the Spec. It returns the Class that each class of the forest became.
func (b *builder) appendInPreorder(root Class, specs []ClassSpec, f *forest) []Class {
	m := b.m
	children := make([][]int, len(specs)+1)
	for k, parent := range f.parent {
		children[parent] = append(children[parent], k)
	}
	classOf := make([]Class, len(specs)+1)
	classOf[f.root()] = root
	var descend func(k int)
	descend = func(k int) {
		for _, child := range children[k] {
			classOf[child] = b.appendNamedClass(specs[child], classOf[k], len(f.positions[child]))
			descend(child)
		}
		m.classes[classOf[k]].end = Class(len(m.classes))
	}
	descend(f.root())
	return classOf
}
