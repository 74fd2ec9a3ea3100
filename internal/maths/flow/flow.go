// Package flow finds circulations of least cost, by the network simplex method.
//
// It is made to solve many similar problems in a row. The caller starts from a
// feasible circulation, and between solves may change costs, bounds and flows,
// as long as the circulation stays feasible. Each solve goes on from the tree
// of the last, and every step keeps the circulation feasible, so a solve may be
// stopped at any time. gonum has no minimum-cost flow.
//
// # The method
//
// A spanning tree gives each node a potential: the cost of sending one unit
// from it to the root along the tree. An arc outside the tree closes a cycle,
// whose cost is the arc's reduced cost:
//
//	cost + potential(head) - potential(tail)
//
// If flow can go round that cycle in the direction in which it gains, a pivot
// sends as much as will go. The arc then enters the tree, and one that has
// reached a bound leaves it. When no arc gains, the circulation is optimal.
//
// Many pivots send nothing. They cannot repeat for ever, because the tree is
// kept strongly feasible: every node can send some flow to the root along it.
// The method is in chapter 11 of Ahuja, Magnanti and Orlin, "Network Flows".
// It has no good bound on its pivots, but takes a few for each node in practice.
package flow

import (
	"context"
	"math"
)

// A Node is a node's index. Node 0 is the root of the tree, and should be the one with the most arcs.
type Node int32

// An Arc carries a flow from Tail to Head, between its bounds, at a cost for each unit.
type Arc struct {
	Tail, Head         Node
	Lower, Upper, Flow int32
	Cost               int64
}

// A Network is a circulation, and the tree that the last solve has left.
type Network struct {
	// Arcs may be changed between solves, except for their ends.
	Arcs []Arc

	tree tree
	free []int32 // the arcs whose bounds differ
	next int     // the entry of free at which the search for a pivot goes on
	work int64
}

// New returns the network of the arcs, whose flows must be a feasible circulation. It keeps the slice.
func New(nodes int, arcs []Arc) *Network {
	return &Network{Arcs: arcs, tree: newTree(nodes)}
}

// MaxCost is the largest size of a cost in a network of so many nodes. A
// potential is at most two paths' worth of such costs, and a reduced cost
// two potentials, so all sums then fit 64 bits.
func MaxCost(nodes int) int64 {
	return math.MaxInt64 / 8 / int64(nodes+1)
}

// Work counts the arcs and nodes that all solves have looked at. It measures
// time in a way that is the same on every machine.
func (n *Network) Work() int64 { return n.work }

// pollEvery is how much work passes between looks at the context: about a millisecond.
const pollEvery = 1 << 18

// Minimise improves the circulation until it is optimal, and reports whether it
// is. It stops early once it has done the given amount of work, or ctx ends.
func (n *Network) Minimise(ctx context.Context, work int64) (optimal bool) {
	limit := n.work + min(work, math.MaxInt64-n.work)
	n.listFreeArcs()
	n.tree.repair(n.Arcs)
	n.work += int64(len(n.Arcs) + len(n.tree))

	nextPoll := n.work
	for n.work < limit {
		if n.work >= nextPoll {
			if ctx.Err() != nil {
				return false
			}
			nextPoll = n.work + pollEvery
		}
		entering, found := n.findEntering()
		if !found {
			return true
		}
		n.pivot(entering)
	}
	return false
}

func (n *Network) listFreeArcs() {
	n.free = n.free[:0]
	for k := range n.Arcs {
		if n.Arcs[k].Lower < n.Arcs[k].Upper {
			n.free = append(n.free, int32(k))
		}
	}
	if n.next >= len(n.free) {
		n.next = 0
	}
}

// gain returns what one unit round the cycle of an arc saves, in the better of the directions that the arc allows.
func (n *Network) gain(arc *Arc) int64 {
	reduced := n.tree.reducedCost(arc)
	var gain int64
	if arc.Flow < arc.Upper {
		gain = -reduced
	}
	if arc.Flow > arc.Lower {
		gain = max(gain, reduced)
	}
	return gain
}

// findEntering returns the arc of greatest gain in the next block of arcs that
// has any. Looking at all would cost too much for a pivot, and taking the first
// would need too many.
func (n *Network) findEntering() (entering int32, found bool) {
	block := max(16, int(math.Sqrt(float64(len(n.free))))/blockShare)
	var best int64
	for left := len(n.free); left > 0 && best == 0; {
		size := min(block, left, len(n.free)-n.next)
		for _, k := range n.free[n.next : n.next+size] {
			if gain := n.gain(&n.Arcs[k]); gain > best {
				best = gain
				entering = k
			}
		}
		n.next = (n.next + size) % len(n.free)
		n.work += int64(size)
		left -= size
	}
	return entering, best > 0
}

const blockShare = 2
