package separation

// The sweep in comb.go yields slacks, and this file finds the teeth behind one.
//
// It goes down the tree of blocks. A merged block shares its teeth out between
// its two parts in the way that gave its entry, and a leaf gives its cheapest
// members. A class that is asked for max(C) teeth has its entry from an earlier
// step, by rule 3, so the search inside that class goes back to that step.
//
// Keeping the tables of every step would take n times the memory. They are
// computed again instead, which needs only the records of rule 3. A block is
// computed once for the root and once for each full class around it, so in the
// terms of comb.go one comb takes O(d (n q + c q^2)) time.
//
// In the example of comb.go, the root's -0.6 at the last step is one tooth from
// the direct members, who give cy, and one from T. That fills T, whose record
// -0.5 dates from the first step, and then its cheapest member was ana.

import (
	"cmp"
	"math"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// teethOf returns the teeth of a candidate of the latest sweep, in the order of the list.
func (o *combOracle) teethOf(c candidate) []market.Pair {
	o.rewind(o.root, c.step)
	positions := o.appendTeeth(nil, o.root, c.numTeeth, c.step)
	return pairsAt(o.list, positions)
}

// rewind rebuilds the tables of b and the blocks under it as they stood after a step.
func (o *combOracle) rewind(b *block, step int32) {
	if b.isLeaf() {
		b.forgetMembers()
		for _, position := range b.positions {
			if position > step {
				break
			}
			b.admit(position, o.x[position], o.cost[position])
		}
	} else {
		o.rewind(b.left, step)
		o.rewind(b.right, step)
	}
	b.computeTable()
	if b.canFill {
		b.table[b.mostTeeth()] = b.recordAt(step).slack
	}
}

// recordAt returns the last record made at or before a step. There always is
// one, as the first is made before the first step.
func (b *block) recordAt(step int32) record {
	firstLater, _ := slices.BinarySearchFunc(b.records, step+1, func(r record, target int32) int {
		return cmp.Compare(r.step, target)
	})
	return b.records[firstLater-1]
}

// appendTeeth appends the positions of the best numTeeth teeth in b, whose
// tables must stand as they did after the given step.
func (o *combOracle) appendTeeth(positions []int32, b *block, numTeeth int, step int32) []int32 {
	if numTeeth == 0 {
		return positions
	}

	// A full class goes back to the step of its record. The root does not, because
	// its candidates were noted before rule 3 and name their own steps.
	isFull := b.canFill && numTeeth == b.mostTeeth()
	if isFull && b != o.root {
		step = b.recordAt(step).step
		o.rewind(b, step)
	}

	if b.isLeaf() {
		for _, t := range b.cheapest[:numTeeth] {
			positions = append(positions, t.position)
		}
		return positions
	}
	onLeft := b.bestSplit(numTeeth)
	positions = o.appendTeeth(positions, b.left, onLeft, step)
	return o.appendTeeth(positions, b.right, numTeeth-onLeft, step)
}

// bestSplit returns how many of a merged block's numTeeth teeth lie in its left
// part when the slack is least.
func (b *block) bestSplit(numTeeth int) int {
	fewest := max(0, numTeeth-b.right.mostTeeth())
	most := min(numTeeth, b.left.mostTeeth())
	best := 0
	leastSlack := math.Inf(1)
	for onLeft := fewest; onLeft <= most; onLeft++ {
		slack := b.left.table[onLeft] + b.right.table[numTeeth-onLeft]
		if slack < leastSlack {
			best = onLeft
			leastSlack = slack
		}
	}
	return best
}
