package separation

// The tuple oracle finds the class-tuple of one class that a point x violates most.
//
// # Class-tuples
//
// The point gives each pair p a number x(p) >= 0, and above(p) is the sum of x
// over the pairs that p's applicant prefers to p. A tuple of the class C is a set
// of exactly max(C) of its members that keeps the max of every class inside C.
// Every stable matching satisfies
//
//	above(tuple) >= x(members of C that rank below the whole tuple).
//
// Roughly, the tuple alone would fill C, so for each worse member that the
// institute holds, someone in the tuple must have a place that they prefer. Call
// the left side the cost of the tuple. Its violation is the right side less that.
//
// # The method
//
// Go down the members of C in the order of the institute's list. After each,
// compare the cost of the cheapest tuple among the members so far with the x of
// the members still to come. If that tuple ends earlier than the present member,
// this understates its violation, as x >= 0. But the most violated tuple is
// measured in full at its own last member, so the greatest difference is right.
//
// The sets that keep the bounds of nested classes form a matroid, and the tuples
// are its bases, once those have max(C) members. One more member changes a
// cheapest base by at most one exchange, just as one more edge changes a minimum
// spanning tree. If no class of the newcomer is full, the newcomer joins.
// Otherwise they can replace only someone in the lowest of their full classes,
// and do replace the dearest there if they are cheaper.
//
// # An example
//
// C has max 2 and the members ana, bo, cy and dee. Inside it, the class
// {ana, cy} has max 1.
//
//	member   x    above    cheapest base   cost   x to come   violation
//	ana     0.2    0.3     ana             0.3       1.2      (too few)
//	bo      0.3    0.4     ana, bo         0.7       0.9        0.2
//	cy      0.1    0.1     bo, cy          0.5       0.8        0.3
//
// Although bo is dearer, cy must replace ana, with whom they share a full class.
// Nothing comes after dee, so the answer is the tuple of bo and cy: 0.4 + 0.1 is
// 0.3 short of the x of dee, which is 0.8.
//
// # Cost and source
//
// For a class of n members, inside which classes nest d deep, the oracle takes
// O(n d log n) time, as each class keeps its part of the base in a heap. The rows
// are from Section 4 of Huang's "Classified Stable Matching". Its appendix finds
// the cheapest tuples by dynamic programming, where this file uses the exchange
// property of matroids.

import (
	"container/heap"

	"github.com/csm-toolkit/csm/market"
)

// A tupleOracle serves the classes of one institute, one at a time. Between
// calls of violated, its base is empty.
type tupleOracle struct {
	m    *market.Market
	root market.Class

	inBase []bool  // by position among the members of the class: whether the cheapest base so far has it
	cost   float64 // the sum of above over the base
	parts  []part  // by class minus root
}

// A part is the members of the base that are in one class.
type part struct {
	size int
	// heap has them all. Someone who has left the base stays in it until they come to the top.
	heap dearestFirst
}

func newTupleOracle(m *market.Market, root market.Class) *tupleOracle {
	return &tupleOracle{
		m:      m,
		root:   root,
		inBase: make([]bool, len(m.Members(root))),
		parts:  make([]part, m.End(root)-root),
	}
}

// violated returns the most violated tuple of c, or nil if none is violated.
func (o *tupleOracle) violated(q *query, c market.Class) []market.Pair {
	members := o.m.Members(c)
	size := o.m.Max(c)
	if size == 0 || len(members) <= size {
		return nil // Either there is no tuple, or nobody ranks below it.
	}
	length := o.bestPrefix(q, c)
	if length == 0 {
		return nil
	}

	// Building the best base a second time saves copying each base that was the best for a while.
	for position := range length {
		o.admit(q, c, position)
	}
	tuple := make([]market.Pair, 0, size)
	for position, p := range members[:length] {
		if o.inBase[position] {
			tuple = append(tuple, p)
		}
	}
	o.clear(c)
	return tuple
}

// bestPrefix returns how many members of c have been seen when the cheapest
// base is most violated, or 0 if it never is violated.
func (o *tupleOracle) bestPrefix(q *query, c market.Class) int {
	members := o.m.Members(c)
	size := o.m.Max(c)
	toCome := 0.0
	for _, p := range members {
		toCome += q.x[p]
	}

	length := 0
	greatest := q.tolerance
	for position, p := range members {
		if toCome <= greatest {
			break // Even a tuple that costs nothing would not be violated by more.
		}
		o.admit(q, c, position)
		toCome -= q.x[p]
		violation := toCome - o.cost
		if o.parts[c-o.root].size == size && violation > greatest {
			greatest = violation
			length = position + 1
		}
	}
	o.clear(c)
	return length
}

// admit offers the member of c at a position to the base, which stays a cheapest one.
func (o *tupleOracle) admit(q *query, c market.Class, position int) {
	members := o.m.Members(c)
	newcomer := members[position]
	cost := q.above[newcomer]

	full := o.lowestFull(newcomer, c)
	if full != market.NoClass {
		if o.m.Max(full) == 0 {
			return
		}
		leaver := o.dearestIn(full)
		if leaver.cost <= cost {
			return
		}
		o.inBase[leaver.position] = false
		o.cost -= leaver.cost
		o.eachPart(members[leaver.position], c, func(p *part) { p.size-- })
	}

	o.inBase[position] = true
	o.cost += cost
	o.eachPart(newcomer, c, func(p *part) {
		p.size++
		p.heap.add(baseMember{cost: cost, position: int32(position)})
	})
}

// lowestFull returns the lowest class of p, up to and including c, that the base
// fills. It returns NoClass if they all have room.
func (o *tupleOracle) lowestFull(p market.Pair, c market.Class) market.Class {
	outside := o.m.Parent(c)
	for inner := o.m.Class(p); inner != outside; inner = o.m.Parent(inner) {
		if o.parts[inner-o.root].size >= o.m.Max(inner) {
			return inner
		}
	}
	return market.NoClass
}

// dearestIn returns the dearest member of the base in a class, which must have one.
func (o *tupleOracle) dearestIn(c market.Class) baseMember {
	h := &o.parts[c-o.root].heap
	for !o.inBase[(*h)[0].position] {
		heap.Pop(h)
	}
	return (*h)[0]
}

// eachPart visits the part of each class of p, up to and including c.
func (o *tupleOracle) eachPart(p market.Pair, c market.Class, visit func(*part)) {
	outside := o.m.Parent(c)
	for inner := o.m.Class(p); inner != outside; inner = o.m.Parent(inner) {
		visit(&o.parts[inner-o.root])
	}
}

// clear empties a base of c.
func (o *tupleOracle) clear(c market.Class) {
	for inner := c; inner < o.m.End(c); inner++ {
		p := &o.parts[inner-o.root]
		p.size = 0
		p.heap = p.heap[:0]
	}
	clear(o.inBase[:len(o.m.Members(c))])
	o.cost = 0
}

// A baseMember is, or was, in the base.
type baseMember struct {
	cost     float64
	position int32
}

// dearestFirst is a [heap.Interface]. Its values never pass through an interface,
// as that would allocate: add stands in for heap.Push, and Pop returns nothing.
type dearestFirst []baseMember

func (h *dearestFirst) Len() int           { return len(*h) }
func (h *dearestFirst) Less(i, j int) bool { return (*h)[i].cost > (*h)[j].cost }
func (h *dearestFirst) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *dearestFirst) Push(value any)     { *h = append(*h, value.(baseMember)) }

func (h *dearestFirst) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}

func (h *dearestFirst) add(member baseMember) {
	*h = append(*h, member)
	heap.Fix(h, len(*h)-1)
}
