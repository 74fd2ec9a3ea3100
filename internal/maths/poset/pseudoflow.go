package poset

// This file finds the flow that closure.go asks for, by Hochbaum's algorithm
// with the highest label first ("The pseudoflow algorithm: a new algorithm for
// the maximum-flow problem", 2008). The maximum flow of gonum would not serve,
// as it works in float64 and returns no cut.
//
// Flow runs only along the arcs of a forest, so it takes one big integer for
// each element and none for an edge. Each tree gathers its balance at its root,
// and is called strong if that is a surplus. At first every element is a tree.
//
// An element's label estimates from below how far it is from a demand. A strong
// tree looks for a member with a predecessor one label lower. If there is one,
// the tree merges: it hangs itself from that predecessor, and pushes its
// surplus to the new root. Where the push runs against an arc's flow and uses
// it up, the tree splits. If there is none, the members' labels rise.
//
// There are O(nm) mergers of O(n) steps each, so O(n²m) operations on big
// integers at worst. The memory is O(n) beyond the order.

import (
	"context"
	"math/big"
)

// none stands where a link of the forest leads to no element.
const none = -1

// A node is an element's links in the forest, and the state of the search at it.
type node struct {
	parent          int32
	firstChild      int32
	nextSibling     int32
	previousSibling int32

	nextChild       int32 // the next child to search
	label           int32
	nextPredecessor int32 // the position of the next predecessor to try
	parentPrecedes  bool  // whether flow runs to the parent, rather than from it
}

type pseudoflow struct {
	order   *Poset
	nodes   []node
	amounts []big.Int // by element: a root's balance, or else the flow on the arc to the parent

	strong     [][]int32 // by label: a queue of the roots of strong trees
	labelCount []int32   // by label: how many elements have it
	highest    int32     // no strong root in a queue has a higher label

	carry big.Int // the surplus that is being pushed
}

func newPseudoflow(p *Poset, gains []big.Int) *pseudoflow {
	n := p.Len()
	// A tree is retired once the label below it is unused. With n elements no
	// label can therefore pass n+1, and the tables leave one to spare.
	labels := n + 3
	f := &pseudoflow{
		order:      p,
		nodes:      make([]node, n),
		amounts:    make([]big.Int, n),
		strong:     make([][]int32, labels),
		labelCount: make([]int32, labels),
	}
	for v := range int32(n) {
		f.nodes[v] = node{parent: none, firstChild: none}
		f.amounts[v].Set(&gains[v])
		if gains[v].Sign() > 0 {
			f.nodes[v].label = 1
			f.enqueue(v)
		}
		f.labelCount[f.nodes[v].label]++
	}
	return f
}

// run works on the strong trees until no surplus can reach a demand.
func (f *pseudoflow) run(ctx context.Context) error {
	for steps := 1; f.highest >= 0; steps++ {
		if steps%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		queue := f.strong[f.highest]
		if len(queue) == 0 {
			f.highest--
			continue
		}
		root := queue[0]
		f.strong[f.highest] = queue[1:]
		if f.highest > 0 && f.labelCount[f.highest-1] == 0 {
			f.retire(root)
		} else {
			f.mergeOrRelabel(root)
		}
	}
	return nil
}

// enqueue notes the root of a strong tree.
func (f *pseudoflow) enqueue(root int32) {
	label := f.nodes[root].label
	f.strong[label] = append(f.strong[label], root)
	f.highest = max(f.highest, label)
}

// mergeOrRelabel searches, depth first, the members of root's tree that share
// its label. The tree merges at the first that has a lower predecessor. Those
// that have none move up a label, children before their parents.
func (f *pseudoflow) mergeOrRelabel(root int32) {
	label := f.nodes[root].label
	f.nodes[root].nextChild = f.nodes[root].firstChild
	v := root
	for v != none {
		lower := f.lowerPredecessor(v)
		if lower != none {
			f.hang(v, lower)
			f.push(root)
			return
		}

		// Go down to the next child with the same label, if there is one.
		n := &f.nodes[v]
		for n.nextChild != none && f.nodes[n.nextChild].label != label {
			n.nextChild = f.nodes[n.nextChild].nextSibling
		}
		if n.nextChild != none {
			v = n.nextChild
			f.nodes[v].nextChild = f.nodes[v].firstChild
			continue
		}

		// Nothing at or below v can merge, so relabel it and go back up.
		f.labelCount[label]--
		f.labelCount[label+1]++
		n.label = label + 1
		n.nextPredecessor = 0
		v = n.parent
	}
	f.enqueue(root)
}

// lowerPredecessor returns a predecessor of v whose label is one lower, or
// none. Labels only rise, so one that was passed over need not be tried again
// until v is relabelled.
func (f *pseudoflow) lowerPredecessor(v int32) int32 {
	n := &f.nodes[v]
	before := f.order.Before(v)
	for int(n.nextPredecessor) < len(before) {
		u := before[n.nextPredecessor]
		if f.nodes[u].label == n.label-1 {
			return u
		}
		n.nextPredecessor++
	}
	return none
}

// hang makes v a child of its predecessor, and reverses the path from v to its
// old root. Each arc of that path is then stored at its other end, so the flows
// move along by one element. The last to move is the old root's balance, which
// ends up in f.carry.
func (f *pseudoflow) hang(v, predecessor int32) {
	// These three describe the arc from v to its new parent. The first arc has no flow yet.
	parent := predecessor
	parentPrecedes := true
	f.carry.SetInt64(0)

	for v != none {
		n := &f.nodes[v]
		oldParent := n.parent
		oldParentPrecedes := n.parentPrecedes

		f.detach(v)
		f.attach(v, parent)
		n.parentPrecedes = parentPrecedes
		f.carry, f.amounts[v] = f.amounts[v], f.carry

		parent = v
		parentPrecedes = !oldParentPrecedes
		v = oldParent
	}
}

// push sends f.carry from v to the root of its tree, as far as the arcs allow.
func (f *pseudoflow) push(v int32) {
	for f.nodes[v].parent != none {
		parent := f.nodes[v].parent
		flow := &f.amounts[v]
		switch {
		case f.nodes[v].parentPrecedes:
			flow.Add(flow, &f.carry)
		case flow.Cmp(&f.carry) >= 0:
			flow.Sub(flow, &f.carry)
		default:
			// Only the arc's flow can be sent back. The rest stays at v, which
			// splits off as the root of a strong tree.
			f.carry.Sub(&f.carry, flow)
			f.carry, *flow = *flow, f.carry
			f.detach(v)
			f.enqueue(v)
			if f.carry.Sign() == 0 {
				return
			}
		}
		v = parent
	}

	balance := &f.amounts[v]
	wasStrong := balance.Sign() > 0
	balance.Add(balance, &f.carry)
	if balance.Sign() > 0 && !wasStrong {
		f.enqueue(v)
	}
}

// retire sets aside a tree above a label that no element has. A path to a
// demand goes down by at most one label at a time, so the tree has no such path.
func (f *pseudoflow) retire(root int32) {
	unreachable := int32(len(f.labelCount))
	queue := []int32{root}
	for len(queue) > 0 {
		n := &f.nodes[queue[0]]
		f.labelCount[n.label]--
		n.label = unreachable
		for child := n.firstChild; child != none; child = f.nodes[child].nextSibling {
			queue = append(queue, child)
		}
		queue = queue[1:]
	}
}

// attach makes the root v the first child of parent.
func (f *pseudoflow) attach(v, parent int32) {
	sibling := f.nodes[parent].firstChild
	n := &f.nodes[v]
	n.parent = parent
	n.nextSibling = sibling
	n.previousSibling = none
	f.nodes[parent].firstChild = v
	if sibling != none {
		f.nodes[sibling].previousSibling = v
	}
}

// detach makes v a root, if it is not one already.
func (f *pseudoflow) detach(v int32) {
	n := &f.nodes[v]
	if n.parent == none {
		return
	}
	if n.previousSibling == none {
		f.nodes[n.parent].firstChild = n.nextSibling
	} else {
		f.nodes[n.previousSibling].nextSibling = n.nextSibling
	}
	if n.nextSibling != none {
		f.nodes[n.nextSibling].previousSibling = n.previousSibling
	}
	n.parent = none
}
