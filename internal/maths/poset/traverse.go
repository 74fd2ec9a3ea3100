package poset

// This file visits every closed set once, by backtracking.
//
// An element is ready if it is not in the current set but all its predecessors
// are. Every larger closed set holds some ready element. So we take the ready
// elements in turn, and for each visit the sets that hold it but none of those
// taken before it. If 0 precedes 1 and 2, the visits are {}, {0}, {0,1},
// {0,1,2} and {0,2}: the turn of 2 leaves out 1, whose sets are done.
//
// Every step leads to a new set, so on average a visit costs O(1 + d), where d
// is the number of edges that leave one element. The memory is O(n + m),
// however many sets there are.

// A Visitor follows a traversal of the closed sets.
type Visitor interface {
	// Add puts v into the current set.
	Add(v int32)
	// Remove takes out v, which is the latest element of the current set.
	Remove(v int32)
	// Visit sees the current set, and reports whether to go on.
	Visit() bool
}

// Traverse visits every closed set once, the empty one first. On average a
// visit costs one Add, one Remove and the edges of one element.
func (p *Poset) Traverse(visitor Visitor) {
	t := traversal{
		visitor: visitor,
		after:   p.before.reversed(),
		missing: make([]int32, p.Len()),
	}
	for v := int32(p.Len()) - 1; v >= 0; v-- {
		t.missing[v] = int32(len(p.Before(v)))
		if t.missing[v] == 0 {
			t.ready = append(t.ready, v)
		}
	}
	t.extend()
}

type traversal struct {
	visitor Visitor
	after   adjacency
	missing []int32 // by element: how many of its predecessors are not in the set
	ready   []int32 // a stack of the elements that may be added next
	done    []int32 // a stack of the ready elements that have had their turn
}

// extend visits the current set and all that can be grown from it with the
// elements in t.ready. It reports whether the visitor wants to go on, and in
// that case leaves t as it found it.
func (t *traversal) extend() bool {
	if !t.visitor.Visit() {
		return false
	}
	count := len(t.ready)
	for k := count - 1; k >= 0; k-- {
		// Add v, which may make some of its successors ready.
		v := t.ready[k]
		t.ready = t.ready[:k]
		for _, w := range t.after.of(v) {
			t.missing[w]--
			if t.missing[w] == 0 {
				t.ready = append(t.ready, w)
			}
		}
		t.visitor.Add(v)

		if !t.extend() {
			return false
		}

		// Take v out again, and keep it out for the remaining turns.
		t.visitor.Remove(v)
		for _, w := range t.after.of(v) {
			t.missing[w]++
		}
		t.ready = t.ready[:k]
		t.done = append(t.done, v)
	}

	// Moving the elements back from stack to stack restores their order.
	for range count {
		last := len(t.done) - 1
		t.ready = append(t.ready, t.done[last])
		t.done = t.done[:last]
	}
	return true
}
