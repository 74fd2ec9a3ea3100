package poset

// A Visitor follows a traversal of the closed sets.
type Visitor interface {
	Add(v int32)
	Remove(v int32)
	// Visit sees the current set, and reports whether to go on.
	Visit() bool
}

// Traverse visits every closed set once, the empty one first. On average a
// visit costs one Add, one Remove and the edges of one element, and memory is
// linear in the order, however many sets there are.
func (p *Poset) Traverse(visitor Visitor) {
	t := traversal{visitor: visitor, after: p.before.reversed(), missing: make([]int32, p.Len())}
	for v := int32(p.Len()) - 1; v >= 0; v-- {
		if t.missing[v] = int32(len(p.Before(v))); t.missing[v] == 0 {
			t.ready = append(t.ready, v)
		}
	}
	t.extend()
}

type traversal struct {
	visitor Visitor
	after   adjacency
	missing []int32 // by element: predecessors not in the set
	ready   []int32 // the elements that may be added next
	barred  []int32 // those whose sets have all been visited
}

// extend visits the current set and then, for each ready element in turn, the
// sets that hold it and none of the ready elements taken before it.
func (t *traversal) extend() bool {
	if !t.visitor.Visit() {
		return false
	}
	count := len(t.ready)
	for k := count - 1; k >= 0; k-- {
		v := t.ready[k]
		t.ready = t.ready[:k]
		for _, w := range t.after.of(v) {
			if t.missing[w]--; t.missing[w] == 0 {
				t.ready = append(t.ready, w)
			}
		}
		if t.visitor.Add(v); !t.extend() {
			return false
		}
		t.visitor.Remove(v)
		for _, w := range t.after.of(v) {
			t.missing[w]++
		}
		t.ready, t.barred = t.ready[:k], append(t.barred, v)
	}
	for range count {
		last := len(t.barred) - 1
		t.ready, t.barred = append(t.ready, t.barred[last]), t.barred[:last]
	}
	return true
}
