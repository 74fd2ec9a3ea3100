package poset

// This file describes all the closed sets of greatest gain at once, so that a
// second objective can choose among them (Picard and Queyranne, "On the structure
// of all minimum cuts in a network and applications", 1980).
//
// Given the flow of closure.go, a closed set is best just if no flow enters it,
// and it holds every surplus and no demand. So the two ends of an arc with flow
// need each other, as an element needs its predecessors. Elements that need each
// other, at any remove, are contracted to one part. So are those that are in every
// best set, and those that are in none. The best sets are then the closed sets of
// parts that hold the surplus and not the demand.
//
// For example, let 0 precede 1 and 2, with gains of -5, 5 and 0. Element 1 pays the
// 5, so {0,1} is one part and {2} another. The best sets are {}, {0,1} and {0,1,2}.
//
// The parts are strongly connected components, found by Kosaraju's two searches in
// O(n + m) time. Those of gonum recurse, and keep their state in maps, which does
// not suit half a million elements.

import (
	"context"
	"math/big"
	"slices"
)

// A Contraction is an order on parts of a poset's elements.
type Contraction struct {
	Order *Poset
	Part  []int32 // by element
	// Sign is, by part, 1 if it has a surplus, -1 if it has a demand, and otherwise 0.
	// As gains, these make just those closed sets best that were best before.
	Sign []int8
}

// Contract merges the elements that no best closed set parts. It checks the flow as [Poset.MaxClosure] does.
func (p *Poset) Contract(ctx context.Context, gains []big.Int) (*Contraction, error) {
	f := newPseudoflow(p, gains)
	if _, err := f.maxClosure(ctx, gains); err != nil {
		return nil, err
	}
	part, parts := f.needs().strongComponents()

	c := &Contraction{Part: part, Sign: make([]int8, parts)}
	edges := make([]Edge, 0, len(p.before.to))
	for v, n := range f.nodes {
		if n.parent == none && f.amounts[v].Sign() != 0 {
			c.Sign[part[v]] = int8(f.amounts[v].Sign())
		}
		for _, u := range p.Before(int32(v)) {
			if part[u] != part[v] {
				edges = append(edges, Edge{Before: part[u], After: part[v]})
			}
		}
	}
	c.Order = New(parts, edges)
	return c, nil
}

// needs lists, for each element, others without which no best set holds it.
func (f *pseudoflow) needs() adjacency {
	// One element stands for all that are in every best set, and one for all that are in none.
	always := f.firstRoot(1)
	never := f.firstRoot(-1)
	eachEdge := func(visit func(v, needed int32)) {
		for v := range int32(len(f.nodes)) {
			for _, u := range f.order.Before(v) {
				visit(v, u)
			}
			if always != none {
				visit(v, always)
			}
			if never != none {
				visit(never, v)
			}

			parent := f.nodes[v].parent
			sign := f.amounts[v].Sign()
			switch {
			case parent != none && sign > 0:
				visit(min(v, parent), max(v, parent)) // against the flow
			case sign > 0:
				visit(always, v)
			case sign < 0:
				visit(v, never)
			}
		}
	}
	b := newAdjacencyBuilder(len(f.nodes))
	eachEdge(func(v, _ int32) { b.reserve(v) })
	b.allocate()
	eachEdge(b.add)
	return b.finish()
}

// firstRoot returns the first root whose balance has the given sign, or none.
func (f *pseudoflow) firstRoot(sign int) int32 {
	for v, n := range f.nodes {
		if n.parent == none && f.amounts[v].Sign() == sign {
			return int32(v)
		}
	}
	return none
}

// strongComponents numbers the strongly connected components so that no edge leads to a greater number.
func (a adjacency) strongComponents() (component []int32, count int) {
	// Whatever finishes last in the reversed graph lies in a component that no edge leaves.
	finished := a.reversed().finishingOrder()
	component = slices.Repeat([]int32{none}, len(finished))
	var stack []int32
	for _, start := range slices.Backward(finished) {
		if component[start] != none {
			continue
		}
		component[start] = int32(count)
		stack = append(stack, start)
		for len(stack) > 0 {
			v := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, w := range a.of(v) {
				if component[w] == none {
					component[w] = int32(count)
					stack = append(stack, w)
				}
			}
		}
		count++
	}
	return component, count
}

// finishingOrder returns the elements in the order in which a depth-first search is done with them.
func (a adjacency) finishingOrder() []int32 {
	n := len(a.first) - 1
	finished := make([]int32, 0, n)
	seen := make([]bool, n)
	followed := make([]int32, n) // by element: how many of its edges the search has followed
	var path []int32
	for start := range int32(n) {
		if seen[start] {
			continue
		}
		seen[start] = true
		path = append(path, start)
		for len(path) > 0 {
			v := path[len(path)-1]
			if int(followed[v]) == len(a.of(v)) {
				finished = append(finished, v)
				path = path[:len(path)-1]
				continue
			}
			w := a.of(v)[followed[v]]
			followed[v]++
			if !seen[w] {
				seen[w] = true
				path = append(path, w)
			}
		}
	}
	return finished
}
