// Package poset works on the closed sets of a partial order: the sets that
// hold every predecessor of their members. It knows nothing of markets.
package poset

import (
	"context"
	"slices"
)

// pollEvery is how many steps of a hot loop pass between looks at the context.
const pollEvery = 1 << 10

// An Edge says that one element precedes another. Before must be the smaller number.
type Edge struct {
	Before, After int32
}

// A Poset is the order on 0..n-1 that some edges generate. It never changes.
type Poset struct {
	before adjacency
}

type adjacency struct {
	first []int // by element, with one more to end the last
	to    []int32
}

func (a adjacency) of(v int32) []int32 { return a.to[a.first[v]:a.first[v+1]] }

// New returns the order that the edges generate. They may repeat.
func New(n int, edges ...[]Edge) *Poset {
	after := adjacency{first: make([]int, n+2)}
	for _, batch := range edges {
		for _, e := range batch {
			after.first[e.Before+2]++
		}
	}
	after.allocate()
	for _, batch := range edges {
		for _, e := range batch {
			after.place(e.Before, e.After)
		}
	}
	after.first = after.first[:n+1]
	before := after.reversed()
	before.compact()
	return &Poset{before}
}

// allocate turns the sizes in first[v+2] into cursors in first[v+1], which place moves to the ends.
func (a *adjacency) allocate() {
	for v := 1; v < len(a.first); v++ {
		a.first[v] += a.first[v-1]
	}
	a.to = make([]int32, a.first[len(a.first)-1])
}

func (a *adjacency) place(from, to int32) {
	a.to[a.first[from+1]] = to
	a.first[from+1]++
}

// reversed turns every edge round. Each new list is in falling order.
func (a adjacency) reversed() adjacency {
	n := len(a.first) - 1
	r := adjacency{first: make([]int, n+2)}
	for _, v := range a.to {
		r.first[v+2]++
	}
	r.allocate()
	for v := int32(n) - 1; v >= 0; v-- {
		for _, w := range a.of(v) {
			r.place(w, v)
		}
	}
	r.first = r.first[:n+1]
	return r
}

// compact drops repeats from the sorted lists.
func (a *adjacency) compact() {
	kept, from := a.to[:0], 0
	for v := 1; v < len(a.first); v++ {
		kept = append(kept, slices.Compact(a.to[from:a.first[v]])...)
		from, a.first[v] = a.first[v], len(kept)
	}
	a.to = kept
}

// Len counts the elements.
func (p *Poset) Len() int { return len(p.before.first) - 1 }

// Before returns the elements with an edge to v, in falling order.
func (p *Poset) Before(v int32) []int32 { return p.before.of(v) }

// Close adds to set every predecessor of its members.
func (p *Poset) Close(set []bool) {
	for v := int32(len(set)) - 1; v >= 0; v-- {
		if set[v] {
			for _, u := range p.Before(v) {
				set[u] = true
			}
		}
	}
}

// reduceBlock is how many predecessors Reduce follows at once: a cache line of bits an element.
const reduceBlock = 512

// Reduce returns the same order without the edges that others imply. It takes
// time edges * elements / 64, and memory linear in the elements.
func (p *Poset) Reduce(ctx context.Context) (*Poset, error) {
	var edges []Edge
	n := int32(p.Len())
	reaches := make([][reduceBlock / 64]uint64, n) // which elements of the block precede each element
	for low := int32(0); low < n; low += reduceBlock {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for v := low; v < n; v++ {
			var reached [reduceBlock / 64]uint64
			for _, u := range p.Before(v) {
				if u < low {
					break
				}
				// Larger predecessors came first, so any longer path from u is known by now.
				if bit := u - low; bit < reduceBlock && reached[bit/64]>>(bit%64)&1 == 0 {
					reached[bit/64] |= 1 << (bit % 64)
					edges = append(edges, Edge{u, v})
				}
				for k := range reached {
					reached[k] |= reaches[u][k]
				}
			}
			reaches[v] = reached
		}
	}
	return New(int(n), edges), nil
}

// components returns the connected parts of the order, each in rising order.
func (p *Poset) components() [][]int32 {
	after, seen := p.before.reversed(), make([]bool, p.Len())
	var parts [][]int32
	for start := range int32(p.Len()) {
		if seen[start] {
			continue
		}
		seen[start] = true
		part := []int32{start}
		for k := 0; k < len(part); k++ {
			for _, v := range slices.Concat(p.Before(part[k]), after.of(part[k])) {
				if !seen[v] {
					seen[v], part = true, append(part, v)
				}
			}
		}
		slices.Sort(part)
		parts = append(parts, part)
	}
	return parts
}

// restrict returns the order on a union of components, renumbered by place in elements.
// number is scratch space with room for every element.
func (p *Poset) restrict(elements, number []int32) *Poset {
	var edges []Edge
	for k, v := range elements {
		number[v] = int32(k)
		for _, u := range p.Before(v) {
			edges = append(edges, Edge{number[u], int32(k)})
		}
	}
	return New(len(elements), edges)
}
