// Package poset works on the closed sets of a partial order: the sets that
// hold every predecessor of their members. It knows nothing of markets.
//
// For example, if 0 precedes both 1 and 2, the closed sets are {}, {0}, {0,1},
// {0,2} and {0,1,2}. The package visits such sets ([Poset.Traverse]), counts
// them ([Poset.Count], [Poset.Shares]) and finds the best of them
// ([Poset.MaxClosure], [Poset.Balance]).
//
// Elements are numbered so that each comes after all its predecessors. In the
// costs below, n is the number of elements and m the number of edges.
package poset

import "slices"

// pollEvery is how many steps of a hot loop pass between looks at the context.
// That is rare enough to cost nothing, and often enough to stop without delay.
const pollEvery = 1 << 10

// An Edge says that one element precedes another. Before must be the smaller number.
type Edge struct {
	Before, After int32
}

// A Poset is the order on 0..n-1 that some edges generate. It never changes.
type Poset struct {
	before adjacency // each list is in falling order, without repeats
}

// New returns the order that the edges generate, in O(n + m) time. The edges
// may repeat, and may come in any number of batches.
func New(n int, edges ...[]Edge) *Poset {
	after := newAdjacencyBuilder(n)
	for _, batch := range edges {
		for _, e := range batch {
			after.reserve(e.Before)
		}
	}
	after.allocate()
	for _, batch := range edges {
		for _, e := range batch {
			after.add(e.Before, e.After)
		}
	}

	// Turning the edges round also sorts each list, which brings repeats together.
	before := after.finish().reversed()
	before.dropRepeats()
	return &Poset{before: before}
}

// Len counts the elements.
func (p *Poset) Len() int { return len(p.before.first) - 1 }

// Before returns the elements with an edge to v, in falling order.
func (p *Poset) Before(v int32) []int32 { return p.before.of(v) }

// hasEdge reports whether there is an edge from u to v.
func (p *Poset) hasEdge(u, v int32) bool {
	falling := func(x, y int32) int { return int(y - x) }
	_, found := slices.BinarySearchFunc(p.Before(v), u, falling)
	return found
}

// Close adds to set every predecessor of its members, in O(n + m) time.
func (p *Poset) Close(set []bool) {
	// Predecessors have smaller numbers, so one pass downwards meets them all.
	for v := int32(len(set)) - 1; v >= 0; v-- {
		if !set[v] {
			continue
		}
		for _, u := range p.Before(v) {
			set[u] = true
		}
	}
}

// components returns the connected parts of the order, each in rising order.
// It finds them by breadth-first search along the edges in both directions.
func (p *Poset) components() [][]int32 {
	after := p.before.reversed()
	seen := make([]bool, p.Len())
	var components [][]int32
	for start := range int32(p.Len()) {
		if seen[start] {
			continue
		}
		seen[start] = true
		component := []int32{start}
		for k := 0; k < len(component); k++ {
			v := component[k]
			for _, neighbour := range slices.Concat(p.Before(v), after.of(v)) {
				if !seen[neighbour] {
					seen[neighbour] = true
					component = append(component, neighbour)
				}
			}
		}
		slices.Sort(component)
		components = append(components, component)
	}
	return components
}

// restrict returns the order on some whole components, each given in rising
// order. An element's new number is its position in elements. The caller lends
// number, with room for every element of p, so that many small components do
// not cost a large table each.
func (p *Poset) restrict(elements, number []int32) *Poset {
	var edges []Edge
	for k, v := range elements {
		number[v] = int32(k)
		for _, u := range p.Before(v) {
			edges = append(edges, Edge{Before: number[u], After: number[v]})
		}
	}
	return New(len(elements), edges)
}
