package poset

import (
	"context"
	"slices"
)

// Balance returns a closed set whose steps, all positive, bring start as near
// to zero as any can. The problem is NP-hard; this is branch and bound, which
// takes the elements in order and remembers the states that it has finished.
// If ctx ends first, Balance returns the best set so far with the context's error.
func (p *Poset) Balance(ctx context.Context, start int64, steps []int64) ([]bool, error) {
	// With one component after another, all choices in earlier ones that have the same sum meet in one state.
	elements := slices.Concat(p.components()...)
	n := len(elements)
	b := &balancer{
		ctx: ctx, after: p.restrict(elements, make([]int32, n)).before.reversed(),
		barred: zeroSpan(0, n), best: max(start, -start), finished: map[state]struct{}{},
	}
	var total, divisor int64
	for _, v := range elements {
		b.steps = append(b.steps, steps[v])
		total, divisor = total+steps[v], gcd(divisor, steps[v])
	}
	if divisor > 0 {
		b.floor = min(b.best%divisor, divisor-b.best%divisor)
	}
	b.branch(0, start, total)
	closed := make([]bool, n)
	for _, k := range b.bestSet {
		closed[elements[k]] = true
	}
	return closed, b.err
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

type balancer struct {
	ctx   context.Context
	err   error
	after adjacency
	steps []int64

	chosen []int32
	barred span    // the later elements that follow one left out
	trail  []int32 // those, in the order of barring

	best, floor int64 // no sum comes nearer to zero than floor, by divisibility
	bestSet     []int32
	agreed      int // how many elements chosen and bestSet begin with in common

	finished map[state]struct{}
	bytes    int
	visits   int
}

type state struct {
	next   int
	sum    int64
	barred string
}

// branch decides the elements from k on. open is the total of those that are not barred.
func (b *balancer) branch(k int, sum, open int64) {
	if size := max(sum, -sum); size < b.best {
		b.best, b.bestSet, b.agreed = size, append(b.bestSet[:b.agreed], b.chosen[b.agreed:]...), len(b.chosen)
	}
	for k < len(b.steps) && b.barred.has(k) {
		k++
	}
	if sum >= 0 || k == len(b.steps) || !b.promising(sum+open) || b.seen(k, sum) {
		return
	}
	b.chosen = append(b.chosen, int32(k))
	b.branch(k+1, sum+b.steps[k], open-b.steps[k])
	b.chosen = b.chosen[:len(b.chosen)-1]
	b.agreed = min(b.agreed, len(b.chosen))

	mark := len(b.trail)
	if open = b.bar(k, sum, open); b.promising(sum + open) {
		b.branch(k+1, sum, open)
	}
	for _, v := range b.trail[mark:] {
		b.barred.flip(int(v))
	}
	b.trail = b.trail[:mark]
}

// promising reports whether a branch whose sums go up to highest is worth a search.
func (b *balancer) promising(highest int64) bool {
	return highest > -b.best && b.best > b.floor && b.err == nil
}

// bar leaves out k and all that follows it, and returns what stays open. It stops once the branch is hopeless.
func (b *balancer) bar(k int, sum, open int64) int64 {
	next := len(b.trail)
	b.barred.flip(k)
	b.trail = append(b.trail, int32(k))
	for ; next < len(b.trail) && b.promising(sum+open); next++ {
		open -= b.steps[b.trail[next]]
		for _, w := range b.after.of(b.trail[next]) {
			if !b.barred.has(int(w)) {
				b.barred.flip(int(w))
				b.trail = append(b.trail, w)
			}
		}
	}
	return open
}

// seen reports whether the same state was searched before, and notes it if memory allows.
func (b *balancer) seen(k int, sum int64) bool {
	if b.visits++; b.visits%pollEvery == 0 {
		b.err = b.ctx.Err()
	}
	ahead := span{k / 64, slices.Clone(b.barred.words[k/64:])}
	ahead.words[0] &^= 1<<(k%64) - 1
	s := state{k, sum, ahead.trimmed().key()}
	_, seen := b.finished[s]
	if !seen && b.bytes < memoryBudget {
		b.finished[s], b.bytes = struct{}{}, b.bytes+partOverhead+len(s.barred)
	}
	return seen
}
