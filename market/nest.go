package market

import (
	"cmp"
	"fmt"
	"slices"
)

// A forest works out how one institute's classes nest. It numbers them as the
// Spec does, with the root last, and names their members by place on the list.
//
// Classes are taken from the largest down. If they nest, all members of the
// next class lie in the same lowest class so far, which is its parent.
type forest struct {
	places [][]int32 // by class
	parent []int
	depth  []int
	lowest []int // by place
}

// addClasses appends the classes of the institute whose root was just added.
func (b *builder) addClasses(root Class, specs []ClassSpec) error {
	if len(specs) == 0 {
		return nil
	}
	f := b.newForest(root, specs)
	for _, c := range f.bySize() {
		if other, shared, crosses := f.insert(c); crosses {
			b.addCrossing(root, specs, f)
			first, second := root+1+Class(min(c, other)), root+1+Class(max(c, other))
			b.m.crossings = append(b.m.crossings, Crossing{first, second, b.m.Members(root)[shared]})
			return nil
		}
		if f.depth[c] > MaxDepth {
			return fmt.Errorf("class %q: classes nest deeper than the limit of %d", specs[c].Name, MaxDepth)
		}
	}
	b.addNested(root, specs, f)
	return nil
}

func (b *builder) newForest(root Class, specs []ClassSpec) *forest {
	list, n := b.m.Members(root), len(specs)
	f := &forest{parent: make([]int, n), depth: make([]int, n+1), lowest: make([]int, len(list))}
	b.visit++
	for place, p := range list {
		b.slots[b.m.Applicant(p)] = slot{b.visit, Pair(place)}
		f.lowest[place] = n
	}
	sizes := make([]int, n)
	for c, spec := range specs {
		sizes[c] = min(len(spec.Members), len(list))
	}
	f.places = carve[int32](sizes)
	for c, spec := range specs {
		for _, a := range spec.Members {
			if place, listed := b.lookup(a); listed {
				f.places[c] = append(f.places[c], int32(place))
			}
		}
	}
	return f
}

func (f *forest) bySize() []int {
	order := make([]int, len(f.places))
	for c := range order {
		order[c] = c
	}
	slices.SortStableFunc(order, func(c, d int) int { return cmp.Compare(len(f.places[d]), len(f.places[c])) })
	return order
}

// insert hangs c under its parent, or else returns a class that crosses it and a place in both.
func (f *forest) insert(c int) (other int, shared int32, crosses bool) {
	places, parent := f.places[c], len(f.places)
	if len(places) > 0 {
		parent = f.lowest[places[0]]
	}
	for _, place := range places {
		if d := f.lowest[place]; d != parent {
			// The deeper of the two cannot hold the other's member, and is too large to lie within c.
			if f.depth[d] > f.depth[parent] {
				return d, place, true
			}
			return parent, places[0], true
		}
	}
	for _, place := range places {
		f.lowest[place] = c
	}
	f.parent[c], f.depth[c] = parent, f.depth[parent]+1
	return 0, 0, false
}

func (b *builder) appendClass(spec ClassSpec, parent Class, size int) Class {
	m := b.m
	c := Class(len(m.classes))
	m.classes = append(m.classes, class{
		name: spec.Name, members: make([]Pair, 0, size), min: spec.Min, max: spec.Max,
		institute: m.Owner(parent), parent: parent, end: c + 1,
	})
	return c
}

func (b *builder) addCrossing(root Class, specs []ClassSpec, f *forest) {
	for k, spec := range specs {
		c := b.appendClass(spec, root, len(f.places[k]))
		slices.Sort(f.places[k])
		for _, place := range f.places[k] {
			b.m.classes[c].members = append(b.m.classes[c].members, b.m.Members(root)[place])
		}
	}
}

// addNested numbers the classes in preorder, siblings as in the Spec.
func (b *builder) addNested(root Class, specs []ClassSpec, f *forest) {
	m, n := b.m, len(specs)
	children := make([][]int, n+1)
	for k, parent := range f.parent {
		children[parent] = append(children[parent], k)
	}
	number := make([]Class, n+1)
	number[n] = root
	var descend func(k int)
	descend = func(k int) {
		for _, child := range children[k] {
			number[child] = b.appendClass(specs[child], number[k], len(f.places[child]))
			descend(child)
		}
		m.classes[number[k]].end = Class(len(m.classes))
	}
	descend(n)
	for place, p := range m.Members(root) {
		m.pairs[p].class = number[f.lowest[place]]
		for c := m.Class(p); c != root; c = m.Parent(c) {
			m.classes[c].members = append(m.classes[c].members, p)
		}
	}
}
