package separation

// This file has the tables of the comb oracle. The three rules that it speaks of
// are stated at the head of comb.go.

import (
	"math"
)

// A block is a set of an institute's pairs, with its table. The blocks form a
// binary tree. A leaf is the direct members of a class, and follows rule 1. Any
// other block is two blocks merged, and follows rule 2. The block that covers a
// whole class follows rule 3 as well.
type block struct {
	parent      *block    // nil for the root
	left, right *block    // nil for a leaf
	table       []float64 // the least slack, by number of teeth

	// Only a leaf uses these.
	positions []int32 // of its members on the institute's list, in rising order
	shaft     float64 // the sum of x over its members so far
	cheapest  []tooth // its cheapest members so far, cheapest first; no more than mostTeeth

	// canFill says that the block is a whole class, with members enough for max(C)
	// teeth. The last entry of its table is then the one of rule 3.
	canFill bool
	records []record // each value that rule 3 has kept, in the order of the steps
}

// A tooth is a pair that a leaf may give to a comb.
type tooth struct {
	cost     float64
	position int32
}

// A record says that at some step the slack of a full class fell to a new least value.
type record struct {
	slack float64
	step  int32
}

// beforeFirstStep is the step at which no pair has been taken in.
const beforeFirstStep = -1

// newClassBlock returns the block of a whole class, given the positions of its
// direct members and the blocks of its children. It may append to children.
func (o *combOracle) newClassBlock(direct []int32, children []*block, upperBound int) *block {
	// Rule 3 needs a block that is the class's own. An only child's block would
	// serve for two classes, so it is merged with a leaf even if that is empty.
	parts := children
	if len(direct) > 0 || len(children) < 2 {
		parts = append(parts, o.newLeaf(direct, upperBound))
	}
	b := o.merge(parts, upperBound)
	b.canFill = b.mostTeeth() == upperBound
	return b
}

// newLeaf returns the block of the direct members at the given positions.
func (o *combOracle) newLeaf(positions []int32, upperBound int) *block {
	mostTeeth := min(upperBound, len(positions))
	leaf := &block{positions: positions, table: make([]float64, mostTeeth+1)}
	for _, position := range positions {
		o.leaves[position] = leaf
	}
	o.blocks = append(o.blocks, leaf)
	return leaf
}

// merge joins one or more parts of a class in a balanced tree, and returns its root.
func (o *combOracle) merge(parts []*block, upperBound int) *block {
	if len(parts) == 1 {
		return parts[0]
	}
	half := len(parts) / 2
	left := o.merge(parts[:half], upperBound)
	right := o.merge(parts[half:], upperBound)

	mostTeeth := min(upperBound, left.mostTeeth()+right.mostTeeth())
	b := &block{left: left, right: right, table: make([]float64, mostTeeth+1)}
	left.parent = b
	right.parent = b
	o.blocks = append(o.blocks, b)
	return b
}

func (b *block) isLeaf() bool {
	return b.left == nil
}

// mostTeeth returns how many teeth a comb can have in the block, which is the last index of its table.
func (b *block) mostTeeth() int {
	return len(b.table) - 1
}

// reset returns the block to where it stands before the first step. Its two parts must have been reset.
func (b *block) reset() {
	b.forgetMembers()
	b.records = b.records[:0]
	b.computeTable()
	b.keepLeast(beforeFirstStep)
}

// forgetMembers undoes every call of admit.
func (b *block) forgetMembers() {
	b.shaft = 0
	b.cheapest = b.cheapest[:0]
}

// admit takes the next member into a leaf, and reports whether the leaf's table
// must be computed again. Most pairs of an LP's point have x = 0, so most steps end here.
func (b *block) admit(position int32, x, cost float64) bool {
	b.shaft += x

	// The member needs a free slot among the cheapest, or else that of the dearest.
	n := len(b.cheapest)
	if n < b.mostTeeth() {
		b.cheapest = append(b.cheapest, tooth{})
	} else if n == 0 || cost >= b.cheapest[n-1].cost {
		return x != 0
	}

	// One round of insertion sort moves that slot to where the member belongs.
	slot := len(b.cheapest) - 1
	for slot > 0 && b.cheapest[slot-1].cost > cost {
		b.cheapest[slot] = b.cheapest[slot-1]
		slot--
	}
	b.cheapest[slot] = tooth{cost: cost, position: position}
	return true
}

// computeTable applies rule 1 to a leaf, and rule 2 to any other block.
func (b *block) computeTable() {
	for s := range b.table {
		b.table[s] = math.Inf(1)
	}
	if b.isLeaf() {
		b.table[0] = b.shaft
		for k, t := range b.cheapest {
			b.table[k+1] = b.table[k] + t.cost
		}
		return
	}

	// The convolution is the oracle's inner loop. It gives k teeth to the left part
	// and j to the right, and cuts the slices so that k + j stays within the table.
	left := b.left.table[:min(len(b.left.table), len(b.table))]
	for k, leftSlack := range left {
		if math.IsInf(leftSlack, 1) {
			break // Where there is no comb of k teeth, there is none of more.
		}
		sums := b.table[k:]
		right := b.right.table[:min(len(b.right.table), len(sums))]
		for j, rightSlack := range right {
			slack := leftSlack + rightSlack
			if slack < sums[j] {
				sums[j] = slack
			}
		}
	}
}

// keepLeast applies rule 3 to a table that has just been computed. It records
// each new least value with its step, so that the teeth can be found later.
func (b *block) keepLeast(step int32) {
	if !b.canFill {
		return
	}
	full := b.mostTeeth()
	n := len(b.records)
	if n == 0 || b.table[full] < b.records[n-1].slack {
		b.records = append(b.records, record{slack: b.table[full], step: step})
	} else {
		b.table[full] = b.records[n-1].slack
	}
}
