package flow

import "math"

const (
	root   Node = 0
	noNode Node = -1
)

// A node that has no way to the root hangs from it by a makeshift link, which
// is no arc of the network. Its cost exceeds that of any path, so the node
// takes a real way as soon as there is one, and no flow ever uses the link.
const (
	makeshift     int32 = -1
	makeshiftCost int64 = math.MaxInt64 / 4
)

// A tree spans the nodes. Each knows its parent, and keeps its children in a doubly linked list.
type tree []treeNode

type treeNode struct {
	potential int64
	parent    Node
	link      int32 // the arc to the parent, or makeshift
	depth     int32

	firstChild, nextSibling, previousSibling Node
}

// newTree hangs every node from the root by a makeshift link.
func newTree(nodes int) tree {
	t := make(tree, nodes)
	for v := range t {
		t[v].firstChild = noNode
	}
	t[root].parent = noNode
	for v := Node(1); int(v) < nodes; v++ {
		t.attach(v, root, makeshift)
	}
	return t
}

func (t tree) reducedCost(arc *Arc) int64 {
	return arc.Cost + t[arc.Head].potential - t[arc.Tail].potential
}

// repair makes the tree strongly feasible after the arcs have changed, and
// computes the potentials anew. A node that can no longer send flow to its
// parent gets a makeshift link, and takes its subtree along.
func (t tree) repair(arcs []Arc) {
	for v := Node(1); int(v) < len(t); v++ {
		if link := t[v].link; link != makeshift && arcs[link].roomFrom(v) == 0 {
			t.detach(v)
			t.attach(v, root, makeshift)
		}
	}
	for v := t[root].firstChild; v != noNode; v = t[v].nextSibling {
		t.updateSubtree(arcs, v)
	}
}

func (t tree) attach(v, parent Node, link int32) {
	next := t[parent].firstChild
	t[v].parent = parent
	t[v].link = link
	t[v].nextSibling = next
	t[v].previousSibling = noNode
	if next != noNode {
		t[next].previousSibling = v
	}
	t[parent].firstChild = v
}

func (t tree) detach(v Node) {
	previous := t[v].previousSibling
	next := t[v].nextSibling
	if previous == noNode {
		t[t[v].parent].firstChild = next
	} else {
		t[previous].nextSibling = next
	}
	if next != noNode {
		t[next].previousSibling = previous
	}
}

func (t tree) commonAncestor(u, v Node) Node {
	for u != v {
		if t[u].depth >= t[v].depth {
			u = t[u].parent
		} else {
			v = t[v].parent
		}
	}
	return u
}

// rehang cuts the subtree of top off its parent, and hangs it from a node
// outside by a link to a node inside. The path from there up to top turns over.
func (t tree) rehang(top, inside, outside Node, link int32) {
	v := inside
	parent := outside
	for {
		old := t[v]
		t.detach(v)
		t.attach(v, parent, link)
		if v == top {
			return
		}
		parent = v
		link = old.link
		v = old.parent
	}
}

// updateSubtree computes the depths and potentials of top and all below it,
// each after its parent. It returns how many nodes those are.
func (t tree) updateSubtree(arcs []Arc, top Node) (size int64) {
	v := top
	for {
		node := &t[v]
		node.depth = t[node.parent].depth + 1
		node.potential = makeshiftCost
		if node.link != makeshift {
			node.potential = t[node.parent].potential + arcs[node.link].costFrom(v)
		}
		size++

		if node.firstChild != noNode {
			v = node.firstChild
			continue
		}
		// Go back up to the nearest node that has a sibling left.
		for v != top && t[v].nextSibling == noNode {
			v = t[v].parent
		}
		if v == top {
			return size
		}
		v = t[v].nextSibling
	}
}
