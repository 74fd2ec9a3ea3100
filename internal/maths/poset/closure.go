package poset

import (
	"context"
	"errors"
	"math/big"
)

// The closed set of greatest gain is a minimum cut. Gains are supplies, losses
// are demands, and flow may run without limit from an element to a predecessor.
//
// This is Hochbaum's pseudoflow algorithm, highest label first. Flow runs only
// along the arcs of a forest, so it takes one big integer an element and none
// an edge. Each tree gathers its balance at its root. A tree in surplus is
// strong: it hangs itself from a predecessor one label lower and pushes its
// surplus there, and it splits where an arc's flow runs out. (The max-flow of
// gonum works in float64 and returns no cut.)

const none = -1

type node struct {
	parent, child, next, previous int32 // child starts a doubly linked list of siblings
	scan                          int32 // the next child to search
	label                         int32
	arc                           int32 // the next predecessor to try
	needsParent                   bool  // flow runs to the parent, and not from it
}

type pseudoflow struct {
	*Poset
	nodes   []node
	amounts []big.Int // a root's balance; for any other, the flow on the arc to its parent
	strong  [][]int32 // roots in surplus, by label
	counts  []int32   // elements, by label
	highest int32
	carry   big.Int
}

// MaxClosure returns the smallest of the closed sets whose gains add up to the
// most. It checks the set against the flow, which proves that none does better.
func (p *Poset) MaxClosure(ctx context.Context, gains []big.Int) ([]bool, error) {
	f := newPseudoflow(p, gains)
	for steps := 1; f.highest >= 0; steps++ {
		if steps%pollEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		roots := f.strong[f.highest]
		if len(roots) == 0 {
			f.highest--
			continue
		}
		f.strong[f.highest] = roots[1:]
		if f.highest > 0 && f.counts[f.highest-1] == 0 {
			f.retire(roots[0])
		} else {
			f.search(roots[0])
		}
	}
	closed := f.reachable()
	if !f.certifies(closed, gains) {
		return nil, errors.New("the minimum cut does not match its flow")
	}
	return closed, nil
}

func newPseudoflow(p *Poset, gains []big.Int) *pseudoflow {
	n := p.Len()
	f := &pseudoflow{
		Poset: p, nodes: make([]node, n), amounts: make([]big.Int, n),
		strong: make([][]int32, n+3), counts: make([]int32, n+3),
	}
	for v := range int32(n) {
		f.nodes[v] = node{parent: none, child: none}
		if f.amounts[v].Set(&gains[v]).Sign() > 0 {
			f.nodes[v].label = 1
			f.enqueue(v)
		}
		f.counts[f.nodes[v].label]++
	}
	return f
}

func (f *pseudoflow) enqueue(root int32) {
	label := f.nodes[root].label
	f.strong[label], f.highest = append(f.strong[label], root), max(f.highest, label)
}

// search goes through the elements of root's tree that share its label. The
// first with a lower predecessor merges there; the others move up a label, children first.
func (f *pseudoflow) search(root int32) {
	label := f.nodes[root].label
	f.nodes[root].scan = f.nodes[root].child
	for v := root; v != none; {
		if w := f.lowerPredecessor(v); w != none {
			f.hang(v, w)
			f.push(root)
			return
		}
		n := &f.nodes[v]
		for n.scan != none && f.nodes[n.scan].label != label {
			n.scan = f.nodes[n.scan].next
		}
		if child := n.scan; child != none {
			f.nodes[child].scan, v = f.nodes[child].child, child
			continue
		}
		f.counts[label]--
		f.counts[label+1]++
		n.label, n.arc, v = label+1, 0, n.parent
	}
	f.enqueue(root)
}

func (f *pseudoflow) lowerPredecessor(v int32) int32 {
	n, before := &f.nodes[v], f.Before(v)
	for ; int(n.arc) < len(before); n.arc++ {
		if w := before[n.arc]; f.nodes[w].label == n.label-1 {
			return w
		}
	}
	return none
}

// hang turns the tree of v round so that v hangs from w. The balance of the old root moves to carry.
func (f *pseudoflow) hang(v, w int32) {
	f.carry.SetInt64(0)
	for needsParent := true; v != none; {
		n := &f.nodes[v]
		above := n.parent
		f.detach(v)
		f.attach(v, w)
		f.carry, f.amounts[v] = f.amounts[v], f.carry
		n.needsParent, needsParent = needsParent, !n.needsParent
		v, w = above, v
	}
}

// push sends carry from v to the root of its tree.
func (f *pseudoflow) push(v int32) {
	for above := f.nodes[v].parent; above != none; v, above = above, f.nodes[above].parent {
		switch flow := &f.amounts[v]; {
		case f.nodes[v].needsParent:
			flow.Add(flow, &f.carry)
		case flow.Cmp(&f.carry) >= 0:
			flow.Sub(flow, &f.carry)
		default: // only the arc's flow can go back, and the rest stays with a new root
			f.carry.Sub(&f.carry, flow)
			f.carry, *flow = *flow, f.carry
			f.detach(v)
			f.enqueue(v)
			if f.carry.Sign() == 0 {
				return
			}
		}
	}
	wasWeak := f.amounts[v].Sign() <= 0
	if f.amounts[v].Add(&f.amounts[v], &f.carry).Sign() > 0 && wasWeak {
		f.enqueue(v)
	}
}

func (f *pseudoflow) attach(v, parent int32) {
	n, first := &f.nodes[v], f.nodes[parent].child
	n.parent, n.next, n.previous, f.nodes[parent].child = parent, first, none, v
	if first != none {
		f.nodes[first].previous = v
	}
}

func (f *pseudoflow) detach(v int32) {
	n := &f.nodes[v]
	switch {
	case n.parent == none:
		return
	case n.previous == none:
		f.nodes[n.parent].child = n.next
	default:
		f.nodes[n.previous].next = n.next
	}
	if n.parent = none; n.next != none {
		f.nodes[n.next].previous = n.previous
	}
}

// retire sets aside a tree above an empty label: no path leads from it to a demand.
func (f *pseudoflow) retire(root int32) {
	for tree := []int32{root}; len(tree) > 0; tree = tree[1:] {
		n := &f.nodes[tree[0]]
		f.counts[n.label]--
		n.label = int32(len(f.counts))
		for child := n.child; child != none; child = f.nodes[child].next {
			tree = append(tree, child)
		}
	}
}

// reachable returns the elements to which the surplus that is left could still be sent.
func (f *pseudoflow) reachable() []bool {
	reached, queue := make([]bool, f.Len()), []int32{}
	reach := func(v int32) {
		if !reached[v] {
			reached[v], queue = true, append(queue, v)
		}
	}
	for v, n := range f.nodes {
		if n.parent == none && f.amounts[v].Sign() > 0 {
			reach(int32(v))
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		for _, u := range f.Before(v) {
			reach(u)
		}
		if n := f.nodes[v]; n.parent != none && f.amounts[v].Sign() > 0 {
			reach(n.parent)
		}
		for child := f.nodes[v].child; child != none; child = f.nodes[child].next {
			if f.amounts[child].Sign() > 0 {
				reach(child)
			}
		}
	}
	return reached
}

// certifies recomputes each balance from the gains and the flow. No closed set
// gains more than the surpluses add up to, and closed must gain just that.
func (f *pseudoflow) certifies(closed []bool, gains []big.Int) bool {
	balances, gap := make([]big.Int, len(gains)), new(big.Int)
	for v, n := range f.nodes {
		balances[v].Add(&balances[v], &gains[v])
		if n.parent == none {
			continue
		}
		from, to := max(int32(v), n.parent), min(int32(v), n.parent)
		if f.amounts[v].Sign() < 0 {
			return false
		}
		balances[from].Sub(&balances[from], &f.amounts[v])
		balances[to].Add(&balances[to], &f.amounts[v])
	}
	for v := range balances {
		if balances[v].Sign() > 0 {
			gap.Add(gap, &balances[v])
		}
		if closed[v] {
			gap.Sub(gap, &gains[v])
		}
	}
	return gap.Sign() == 0
}
