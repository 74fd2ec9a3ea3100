package poset

// This file finds the closed set of greatest gain, which is a minimum cut
// (Picard, "Maximal closure of a graph and applications to combinatorial
// problems", 1976).
//
// Think of a gain as a supply and of a loss as a demand, and let flow run
// without limit from an element to its predecessors: an element helps to pay
// for what it needs. An element's balance is its gain, plus the flow in, minus
// the flow out, and a positive balance is a surplus. No flow leaves a closed
// set, so the set gains at most the sum of its balances, and therefore at most
// the total surplus. Once no surplus can be moved to a demand, the elements to
// which it can be moved gain exactly that much. The flow is thus a proof that
// they are the best set, and we check that proof in O(n log n + m) operations.
//
// For example, let 0 precede 1 and 2, with gains of -5, 3 and 4. Elements 1 and
// 2 pay the 5, and a surplus of 2 is left, which is the gain of {0,1,2}. With
// gains of -5, 3 and 2 nothing is left, and the answer is the empty set.
//
// The flow itself is found in pseudoflow.go.

import (
	"context"
	"math/big"

	"github.com/csm-toolkit/csm/internal/failure"
)

// MaxClosure returns the smallest of the closed sets whose gains add up to the
// most. It checks the set against the flow, which proves that none does better.
// If that check fails, the error matches [failure.ErrCrossCheck].
func (p *Poset) MaxClosure(ctx context.Context, gains []big.Int) ([]bool, error) {
	return newPseudoflow(p, gains).maxClosure(ctx, gains)
}

// maxClosure completes the flow, reads the set from it, and checks both against the gains.
func (f *pseudoflow) maxClosure(ctx context.Context, gains []big.Int) ([]bool, error) {
	if err := f.run(ctx); err != nil {
		return nil, err
	}
	closed := f.reachableFromSurplus()
	if !f.certifies(closed, gains) {
		return nil, failure.Checkf("the minimum cut does not match its flow")
	}
	return closed, nil
}

// reachableFromSurplus returns the elements to which the surplus that is left could still be sent.
func (f *pseudoflow) reachableFromSurplus() []bool {
	reached := make([]bool, f.order.Len())
	var queue []int32
	reach := func(v int32) {
		if !reached[v] {
			reached[v] = true
			queue = append(queue, v)
		}
	}
	for v, n := range f.nodes {
		if n.parent == none && f.amounts[v].Sign() > 0 {
			reach(int32(v))
		}
	}
	for len(queue) > 0 {
		v := queue[0]
		queue = queue[1:]
		for _, u := range f.order.Before(v) {
			reach(u)
		}

		// Flow can also be sent back, so an arc that has some may be crossed either way.
		parent := f.nodes[v].parent
		if parent != none && f.amounts[v].Sign() > 0 {
			reach(parent)
		}
		for child := f.nodes[v].firstChild; child != none; child = f.nodes[child].nextSibling {
			if f.amounts[child].Sign() > 0 {
				reach(child)
			}
		}
	}
	return reached
}

// certifies reports whether the flow proves that set is a closed set of
// greatest gain. Of the algorithm's state it reads only the arcs and their flows.
func (f *pseudoflow) certifies(set []bool, gains []big.Int) bool {
	balances, valid := f.balances(gains)
	if !valid || !f.order.isClosed(set) {
		return false
	}
	var surplus, gain big.Int
	for v := range balances {
		if balances[v].Sign() > 0 {
			surplus.Add(&surplus, &balances[v])
		}
		if set[v] {
			gain.Add(&gain, &gains[v])
		}
	}
	return gain.Cmp(&surplus) == 0
}

// balances works out each balance afresh from the gains and the flow. The flow
// is valid if it runs only from elements to their predecessors.
func (f *pseudoflow) balances(gains []big.Int) (balances []big.Int, valid bool) {
	balances = make([]big.Int, len(gains))
	for v, n := range f.nodes {
		balances[v].Add(&balances[v], &gains[v])
		if n.parent == none {
			continue
		}
		// Of the two ends of an arc, the predecessor has the smaller number.
		from := max(int32(v), n.parent)
		to := min(int32(v), n.parent)
		flow := &f.amounts[v]
		if flow.Sign() < 0 || !f.order.hasEdge(to, from) {
			return nil, false
		}
		balances[from].Sub(&balances[from], flow)
		balances[to].Add(&balances[to], flow)
	}
	return balances, true
}

// isClosed reports whether set holds every predecessor of its members.
func (p *Poset) isClosed(set []bool) bool {
	for v, member := range set {
		if !member {
			continue
		}
		for _, u := range p.Before(int32(v)) {
			if !set[u] {
				return false
			}
		}
	}
	return true
}
