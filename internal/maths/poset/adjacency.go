package poset

import "slices"

// An adjacency gives each element a list of elements. The lists lie end to end
// in one slice, which is the layout known as compressed sparse rows.
type adjacency struct {
	first []int // by element, where its list starts; one more entry ends the last list
	to    []int32
}

// of returns the list of v.
func (a adjacency) of(v int32) []int32 { return a.to[a.first[v]:a.first[v+1]] }

// reversed turns every edge round. Each new list is in falling order.
func (a adjacency) reversed() adjacency {
	n := len(a.first) - 1
	b := newAdjacencyBuilder(n)
	for _, w := range a.to {
		b.reserve(w)
	}
	b.allocate()
	for v := int32(n) - 1; v >= 0; v-- {
		for _, w := range a.of(v) {
			b.add(w, v)
		}
	}
	return b.finish()
}

// dropRepeats shortens the lists, which must be sorted, without new memory.
func (a *adjacency) dropRepeats() {
	kept := a.to[:0]
	start := 0
	for v := 1; v < len(a.first); v++ {
		end := a.first[v]
		distinct := slices.Compact(a.to[start:end])
		kept = append(kept, distinct...)
		a.first[v] = len(kept)
		start = end
	}
	a.to = kept
}

// An adjacencyBuilder makes an adjacency by a counting sort. Call reserve for
// each edge, then allocate, then add for each edge, and then finish.
//
// One table serves all the stages. The size of v's list is counted in
// first[v+2], so that the running totals leave the list's start in first[v+1].
// Adding moves that entry on to the list's end, which is where v+1 starts.
type adjacencyBuilder struct {
	first []int
	to    []int32
}

func newAdjacencyBuilder(n int) adjacencyBuilder {
	return adjacencyBuilder{first: make([]int, n+2)}
}

func (b *adjacencyBuilder) reserve(from int32) { b.first[from+2]++ }

func (b *adjacencyBuilder) allocate() {
	for v := 1; v < len(b.first); v++ {
		b.first[v] += b.first[v-1]
	}
	total := b.first[len(b.first)-1]
	b.to = make([]int32, total)
}

func (b *adjacencyBuilder) add(from, to int32) {
	b.to[b.first[from+1]] = to
	b.first[from+1]++
}

func (b *adjacencyBuilder) finish() adjacency {
	return adjacency{first: b.first[:len(b.first)-1], to: b.to}
}
