package separation

// This file has the tables of the comb oracle. The three rules that it speaks of
// are stated at the head of comb.go.

import (
	"math"
	"slices"
)

// A block is a set of an institute's pairs, with its table. The blocks form a
// binary tree. A leaf is the direct members of a class, and follows rule 1. Any
// other block is two blocks merged, and follows rule 2. The block that covers a
// whole class follows rule 3 as well.
type block struct {
	parent      *block // nil for the root
	left, right *block // nil for a leaf
	upperBound  int    // the max of the class that the block is, or is a part of
	isClass     bool   // whether it is all of that class

	mostTeeth int     // the most that a comb can have among the members so far
	table     []int64 // the least slack, by number of teeth; read it through slacks
	stale     bool    // whether the table must be computed again

	// Only a leaf uses these.
	members  []tooth // in the order of the list, until sortMembers is called
	shaft    int64   // the sum of x over its members so far
	cheapest []int64 // the mostTeeth least costs among its members so far, in rising order

	// Only a class uses these.
	records  []record // each value that rule 3 has kept, in the order of the steps
	least    int64    // the last of them so far, or noComb
	newTooth bool     // whether a cheaper tooth has come since rule 3 was last applied
}

// A tooth is a pair that a leaf may give to a comb.
type tooth struct {
	x, cost  int64
	position int32
}

// A record says that at some step the slack of a full class fell to a new least value.
type record struct {
	slack int64
	step  int32
}

// noComb is the slack where there is no comb. It is only ever compared.
const noComb = math.MaxInt64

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
	b.isClass = true
	return b
}

// newLeaf returns the block of the direct members at the given positions.
func (o *combOracle) newLeaf(positions []int32, upperBound int) *block {
	leaf := &block{upperBound: upperBound}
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

	b := &block{left: left, right: right, upperBound: upperBound}
	left.parent = b
	right.parent = b
	o.blocks = append(o.blocks, b)
	return b
}

func (b *block) isLeaf() bool {
	return b.left == nil
}

// canFill reports whether the block is a class whose members so far can give it max(C) teeth.
func (b *block) canFill() bool {
	return b.isClass && b.mostTeeth == b.upperBound
}

// reset returns the block to where it stands before the first step.
func (b *block) reset() {
	b.mostTeeth = 0
	b.stale = true
	b.members = b.members[:0]
	b.shaft = 0
	b.cheapest = b.cheapest[:0]
	b.records = b.records[:0]
	b.least = noComb
	b.newTooth = true // A class whose max is 0 is full from the start.
}

// admit takes the next member into a leaf, and marks the tables that this changes.
func (b *block) admit(member tooth) {
	b.members = append(b.members, member)
	b.shaft += member.x
	isCheap := b.offerCost(member.cost)
	if !isCheap && member.x == 0 {
		return
	}
	for outer := b; outer != nil; outer = outer.parent {
		outer.countTeeth()
		outer.stale = true
		outer.newTooth = outer.newTooth || isCheap
	}
}

// offerCost puts a cost among the cheapest of a leaf if it belongs there, and reports whether it did.
func (b *block) offerCost(cost int64) bool {
	// It goes after its equals, so that an equal cost displaces nothing.
	slot, _ := slices.BinarySearch(b.cheapest, cost+1)
	if slot == b.upperBound {
		return false
	}
	b.cheapest = slices.Insert(b.cheapest, slot, cost)
	b.cheapest = b.cheapest[:min(len(b.cheapest), b.upperBound)]
	return true
}

// countTeeth brings mostTeeth up to date, given that of the block's two parts.
func (b *block) countTeeth() {
	if b.isLeaf() {
		b.mostTeeth = len(b.cheapest)
		return
	}
	b.mostTeeth = min(b.upperBound, b.left.mostTeeth+b.right.mostTeeth)
}

// slacks returns the table, which it first computes by the three rules if it is stale.
func (b *block) slacks() []int64 {
	if !b.stale {
		return b.table
	}
	b.stale = false
	b.table = slices.Grow(b.table[:0], b.mostTeeth+1)[:b.mostTeeth+1]
	if b.isLeaf() {
		runningSums(b.table, b.shaft, b.cheapest)
	} else {
		convolve(b.table, b.left.slacks(), b.right.slacks())
	}
	if b.canFill() {
		b.table[b.upperBound] = min(b.table[b.upperBound], b.least)
	}
	return b.table
}

// runningSums sets sums[k] to start plus the first k values.
func runningSums(sums []int64, start int64, values []int64) {
	sum := start
	sums[0] = sum
	for k, value := range values {
		sum += value
		sums[k+1] = sum
	}
}

// fullSlack returns what rules 1 and 2 give for max(C) teeth in a class that
// can be filled. That one entry takes no convolution at the class itself.
func (b *block) fullSlack() int64 {
	if !b.isLeaf() {
		_, slack := bestSplit(b.left.slacks(), b.right.slacks(), b.upperBound)
		return slack
	}
	if b.upperBound == 0 {
		return b.shaft
	}
	// The last entry of the table may be one of rule 3, but the one before it is not.
	last := b.upperBound - 1
	return b.slacks()[last] + b.cheapest[last]
}

// keepLeast applies rule 3 to the slack that a full class has after a step. It
// records each new least value with its step, so that the teeth can be found later.
func (b *block) keepLeast(slack int64, step int32) {
	if slack < b.least {
		b.least = slack
		b.records = append(b.records, record{slack: slack, step: step})
	}
}
