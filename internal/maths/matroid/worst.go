package matroid

import "github.com/csm-toolkit/csm/market"

// This file has the two containers that keep the worst of some pairs at hand.

// An Entry is a pair with its standing in the high bits. Of two at one
// institute the larger is the worse, so comparing them needs no look-up.
type Entry uint64

// Nobody is no pair, and is less than every entry.
const Nobody Entry = 0

// NewEntry returns the entry of a pair whose standing is given, from 0 for the best.
func NewEntry(p market.Pair, standing int) Entry {
	return Entry(standing+1)<<32 | Entry(p)
}

// Pair returns the pair of an entry other than Nobody.
func (e Entry) Pair() market.Pair { return market.Pair(uint32(e)) }

// worstFirst is a binary heap with the worst pair first. It is written out
// because container/heap allocates for each value that it boxes.
type worstFirst []Entry

func (h worstFirst) worst() Entry {
	if len(h) == 0 {
		return Nobody
	}
	return h[0]
}

func (h *worstFirst) push(newcomer Entry) {
	*h = append(*h, newcomer)
	heap := *h
	// A gap rises from the end until the entry above it is worse than the newcomer.
	gap := len(heap) - 1
	for gap > 0 {
		above := (gap - 1) / 2
		if heap[above] > newcomer {
			break
		}
		heap[gap] = heap[above]
		gap = above
	}
	heap[gap] = newcomer
}

// pop removes the worst pair.
func (h *worstFirst) pop() {
	heap := *h
	size := len(heap) - 1
	last := heap[size]
	// A gap sinks from the first entry until the last entry can fill it.
	gap := 0
	for below := 1; below < size; below = 2*gap + 1 {
		if below+1 < size && heap[below+1] > heap[below] {
			below++
		}
		if heap[below] < last {
			break
		}
		heap[gap] = heap[below]
		gap = below
	}
	heap[gap] = last
	*h = heap[:size]
}

// A tournament keeps the worst of n values that change. They are the entries n
// to 2n-1. Each earlier entry k holds the worse of the entries 2k and 2k+1, so
// entry 1 holds the worst of all. Entry 0 is not used.
type tournament []Entry

func (t tournament) worst() Entry {
	if len(t) == 0 {
		return Nobody
	}
	return t[1]
}

func (t tournament) set(leaf int32, value Entry) {
	t[leaf] = value
	for k := leaf; k > 1; k /= 2 {
		sibling := k ^ 1
		t[k/2] = max(t[k], t[sibling])
	}
}
