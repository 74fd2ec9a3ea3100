package poset

// This file finds a closed set whose positive steps bring a starting sum as
// near to zero as any can. Without edges that is the subset sum problem, so it
// is NP-hard, and this search by branch and bound takes O(2^n) branches at worst.
//
// The search decides the elements in order. It first takes an element, and
// then excludes it with all that follows it. It abandons a branch
//
//   - if the sum has reached zero, as further steps only lead away;
//   - if all the steps still open would leave the sum too far below zero;
//   - if the best sum so far cannot be bettered, as all steps share a divisor;
//   - or if an earlier branch came to the same element with the same sum and
//     the same exclusions ahead.
//
// For example, start at -7 with steps of 5, 4 and 3, where 0 precedes 1. Taking
// 0 and 1 gives 2, which ends that branch. Excluding 1 and taking 2 gives 1.
// Excluding 0 excludes 1 too, and what is open then leads no higher than -4, so
// that branch is not searched. The answer is {0,2}.

import (
	"context"
	"slices"
)

// Balance returns a closed set whose steps, all positive, bring start as near
// to zero as any can. If ctx ends first, it returns the best set so far with
// the context's error.
func (p *Poset) Balance(ctx context.Context, start int64, steps []int64) ([]bool, error) {
	// Renumber the elements so that one component follows another. All choices
	// in earlier components that have the same sum then meet in one state.
	elements := slices.Concat(p.components()...)
	n := len(elements)
	order := p.restrict(elements, make([]int32, n))
	b := &balancer{
		ctx:      ctx,
		after:    order.before.reversed(),
		excluded: newBitset(0, n),
		best:     abs(start),
		searched: map[state]struct{}{},
	}
	var total int64
	for _, v := range elements {
		b.steps = append(b.steps, steps[v])
		total += steps[v]
	}
	b.ideal = idealDistance(start, b.steps)

	b.branch(0, start, total)

	closed := make([]bool, n)
	for _, k := range b.bestSet {
		closed[elements[k]] = true
	}
	return closed, b.err
}

// idealDistance returns how near to zero start can come by any multiple of the steps' common divisor.
func idealDistance(start int64, steps []int64) int64 {
	var divisor int64
	for _, step := range steps {
		divisor = gcd(divisor, step)
	}
	if divisor == 0 {
		return 0
	}
	remainder := abs(start) % divisor
	return min(remainder, divisor-remainder)
}

func gcd(a, b int64) int64 {
	for b != 0 {
		remainder := a % b
		a = b
		b = remainder
	}
	return a
}

func abs(x int64) int64 { return max(x, -x) }

type balancer struct {
	ctx   context.Context
	err   error // the context's, once the search has seen it
	after adjacency
	steps []int64

	// The current branch.
	chosen   []int32
	excluded bitset  // the elements left out, and those that follow them
	trail    []int32 // the same in the order of exclusion, so that it can be undone

	// The best so far.
	best    int64 // the distance of its sum from zero
	ideal   int64 // no sum has a smaller distance
	bestSet []int32
	agreed  int // chosen and bestSet begin with this many elements in common, which need no copying

	searched map[state]struct{}
	bytes    int // taken by searched
	visits   int
}

// A state is all that the rest of a branch depends on.
type state struct {
	next     int
	sum      int64
	excluded string // the key of the excluded elements from next on
}

// branch decides the elements from k on. Those of them that are not excluded
// have steps that add up to open.
func (b *balancer) branch(k int, sum, open int64) {
	if abs(sum) < b.best {
		b.keepAsBest(sum)
	}
	for k < len(b.steps) && b.excluded.has(k) {
		k++
	}
	if sum >= 0 || k == len(b.steps) || !b.promising(sum+open) {
		return
	}
	b.poll()
	isNew := b.remember(k, sum)
	if !isNew {
		return
	}

	// Take k.
	b.chosen = append(b.chosen, int32(k))
	b.branch(k+1, sum+b.steps[k], open-b.steps[k])
	b.chosen = b.chosen[:len(b.chosen)-1]
	b.agreed = min(b.agreed, len(b.chosen))

	// Leave k out.
	mark := len(b.trail)
	open = b.exclude(k, sum, open)
	if b.promising(sum + open) {
		b.branch(k+1, sum, open)
	}
	for _, v := range b.trail[mark:] {
		b.excluded.flip(int(v))
	}
	b.trail = b.trail[:mark]
}

// keepAsBest records the current branch, which has the given sum.
func (b *balancer) keepAsBest(sum int64) {
	b.best = abs(sum)
	b.bestSet = append(b.bestSet[:b.agreed], b.chosen[b.agreed:]...)
	b.agreed = len(b.chosen)
}

// promising reports whether a branch whose sums go up to highest is worth a search.
func (b *balancer) promising(highest int64) bool {
	return highest > -b.best && b.best > b.ideal && b.err == nil
}

// exclude leaves out k and all that follows it, and returns the total of the
// steps that stay open. It stops early once the branch is no longer promising.
func (b *balancer) exclude(k int, sum, open int64) int64 {
	// The new end of the trail serves as the queue of a breadth-first search.
	next := len(b.trail)
	b.excluded.flip(k)
	b.trail = append(b.trail, int32(k))
	for next < len(b.trail) && b.promising(sum+open) {
		v := b.trail[next]
		next++
		open -= b.steps[v]
		for _, w := range b.after.of(v) {
			if !b.excluded.has(int(w)) {
				b.excluded.flip(int(w))
				b.trail = append(b.trail, w)
			}
		}
	}
	return open
}

// poll looks at the context now and then. Once that has ended, no branch is promising.
func (b *balancer) poll() {
	b.visits++
	if b.visits%pollEvery == 0 {
		b.err = b.ctx.Err()
	}
}

// remember notes the current state and reports whether it is new. Past the
// memory budget it notes no more, which costs time but never the answer.
func (b *balancer) remember(k int, sum int64) (isNew bool) {
	s := state{next: k, sum: sum, excluded: b.excluded.from(k).key()}
	if _, seen := b.searched[s]; seen {
		return false
	}
	if b.bytes < memoryBudget {
		b.searched[s] = struct{}{}
		b.bytes += entryOverhead + len(s.excluded)
	}
	return true
}
