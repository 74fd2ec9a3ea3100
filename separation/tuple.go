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
// O(n (max(C) + d)) time. The rows are from Section 4 of Huang's "Classified Stable
// Matching". Its appendix finds the cheapest tuples by dynamic programming, where
// this file uses the exchange property of matroids.

import (
	"github.com/csm-toolkit/csm/market"
)

// A tupleOracle serves the classes of one institute, one at a time. Between
// calls of violated, its base is empty and its counts are zero.
type tupleOracle struct {
	m    *market.Market
	root market.Class

	base   []int32 // the cheapest base so far, as positions among the members of the class
	cost   float64 // the sum of above over the base
	counts []int   // how many of the base are in each class, by class minus root
}

func newTupleOracle(m *market.Market, root market.Class) *tupleOracle {
	return &tupleOracle{m: m, root: root, counts: make([]int, m.End(root)-root)}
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
	tuple := pairsAt(members, o.base)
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
		if len(o.base) == size && violation > greatest {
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

	full := o.lowestFull(newcomer, c)
	if full == market.NoClass {
		o.base = append(o.base, int32(position))
	} else {
		slot := o.dearestIn(q, members, full, q.above[newcomer])
		if slot < 0 {
			return
		}
		leaver := members[o.base[slot]]
		o.addToCounts(leaver, c, -1)
		o.cost -= q.above[leaver]
		o.base[slot] = int32(position)
	}
	o.addToCounts(newcomer, c, 1)
	o.cost += q.above[newcomer]
}

// lowestFull returns the lowest class of p, up to and including c, that the base
// fills. It returns NoClass if they all have room.
func (o *tupleOracle) lowestFull(p market.Pair, c market.Class) market.Class {
	outside := o.m.Parent(c)
	for inner := o.m.Class(p); inner != outside; inner = o.m.Parent(inner) {
		if o.counts[inner-o.root] >= o.m.Max(inner) {
			return inner
		}
	}
	return market.NoClass
}

// dearestIn returns the index in the base of its dearest member in the class
// full, or -1 if none there costs more than threshold.
func (o *tupleOracle) dearestIn(q *query, members []market.Pair, full market.Class, threshold float64) int {
	dearest := -1
	for slot, position := range o.base {
		p := members[position]
		if q.above[p] > threshold && o.m.Within(o.m.Class(p), full) {
			dearest = slot
			threshold = q.above[p]
		}
	}
	return dearest
}

// addToCounts adds change to the count of each class of p, up to and including c.
func (o *tupleOracle) addToCounts(p market.Pair, c market.Class, change int) {
	outside := o.m.Parent(c)
	for inner := o.m.Class(p); inner != outside; inner = o.m.Parent(inner) {
		o.counts[inner-o.root] += change
	}
}

// clear empties a base of c. It undoes the counts member by member, so that a
// small class does not pay for all the classes of its institute.
func (o *tupleOracle) clear(c market.Class) {
	members := o.m.Members(c)
	for _, position := range o.base {
		o.addToCounts(members[position], c, -1)
	}
	o.base = o.base[:0]
	o.cost = 0
}
