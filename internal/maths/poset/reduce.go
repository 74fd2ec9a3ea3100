package poset

// This file finds the transitive reduction of an order: its edges without
// those that others imply (Aho, Garey and Ullman, "The transitive reduction of
// a directed graph", 1972). Of the edges 0-1, 1-2 and 0-2, the last is implied.
//
// An edge from u to v is implied exactly if u precedes another predecessor of
// v, which then has a larger number than u. So we go through the predecessors
// of v in falling order and gather all that precedes them in a set of bits. An
// edge stays if its start is not yet in that set.
//
// Whole sets would take n² bits. Each pass therefore follows only one block of
// elements, and decides the edges that start in that block. The time is
// O(n (n + m) / 64), and the memory is O(n + m).

import "context"

// reduceBlock is how many elements a pass follows. Their bits fill one cache line.
const reduceBlock = 512

// A blockSet is a set of elements of one block, by their positions in it.
type blockSet [reduceBlock / 64]uint64

func (s *blockSet) has(position int32) bool { return s[position/64]>>(position%64)&1 == 1 }

func (s *blockSet) add(position int32) { s[position/64] |= 1 << (position % 64) }

func (s *blockSet) include(t *blockSet) {
	for k := range s {
		s[k] |= t[k]
	}
}

// Reduce returns the same order without the edges that others imply.
func (p *Poset) Reduce(ctx context.Context) (*Poset, error) {
	var edges []Edge
	n := int32(p.Len())
	preceding := make([]blockSet, n) // by element: the elements of the block that precede it
	for blockStart := int32(0); blockStart < n; blockStart += reduceBlock {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for v := blockStart; v < n; v++ {
			var reached blockSet
			for _, u := range p.Before(v) {
				if u < blockStart {
					break // nothing in the block precedes u, or the rest of the list
				}
				position := u - blockStart
				if position < reduceBlock && !reached.has(position) {
					reached.add(position)
					edges = append(edges, Edge{Before: u, After: v})
				}
				reached.include(&preceding[u])
			}
			preceding[v] = reached
		}
	}
	return New(int(n), edges), nil
}
