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
// terms of comb.go one comb takes O(d (n + c r q)) time.
//
// In the example of comb.go, the root's -0.6 at the last step is one tooth from
// the direct members, who give cy, and one from T. That fills T, whose record
// -0.5 dates from the first step, and then its cheapest member was ana.

import (
	"cmp"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// sortMembers puts the members of each leaf in the order of their costs, which
// rewind and appendTeeth need. It ends the sweep.
func (o *combOracle) sortMembers() {
	for _, b := range o.blocks {
		slices.SortFunc(b.members, func(s, t tooth) int {
			return cmp.Or(cmp.Compare(s.cost, t.cost), cmp.Compare(s.position, t.position))
		})
	}
}

// teethOf returns the teeth of a candidate of the latest sweep, in the order of the list.
func (o *combOracle) teethOf(c candidate) []market.Pair {
	o.root.rewind(c.step)
	positions := o.root.appendTeeth(make([]int32, 0, c.numTeeth), c.numTeeth, c.step)
	return pairsAt(o.list, positions)
}

// rewind puts b and the blocks under it back as they stood after a step.
func (b *block) rewind(step int32) {
	if b.isLeaf() {
		b.rewindLeaf(step)
	} else {
		b.left.rewind(step)
		b.right.rewind(step)
	}
	b.countTeeth()
	b.least = b.recordAt(step).slack
	b.stale = true
}

func (b *block) rewindLeaf(step int32) {
	b.shaft = 0
	b.cheapest = b.cheapest[:0]
	for _, member := range b.members {
		if member.position > step {
			continue
		}
		b.shaft += member.x
		if len(b.cheapest) < b.upperBound {
			b.cheapest = append(b.cheapest, member.cost)
		}
	}
}

// recordAt returns the last record made at or before a step. Its slack is noComb if there is none.
func (b *block) recordAt(step int32) record {
	firstLater, _ := slices.BinarySearchFunc(b.records, step+1, func(r record, target int32) int {
		return cmp.Compare(r.step, target)
	})
	if firstLater == 0 {
		return record{slack: noComb}
	}
	return b.records[firstLater-1]
}

// appendTeeth appends the positions of the best numTeeth teeth in b by rules 1
// and 2. The block must stand as it did after the given step.
func (b *block) appendTeeth(positions []int32, numTeeth int, step int32) []int32 {
	if !b.isLeaf() {
		onLeft, _ := bestSplit(b.left.slacks(), b.right.slacks(), numTeeth)
		positions = b.left.appendTeethOfEntry(positions, onLeft, step)
		return b.right.appendTeethOfEntry(positions, numTeeth-onLeft, step)
	}

	wanted := len(positions) + numTeeth
	for _, member := range b.members {
		if len(positions) == wanted {
			break
		}
		if member.position <= step {
			positions = append(positions, member.position)
		}
	}
	return positions
}

// appendTeethOfEntry is appendTeeth with rule 3: if the table's entry is that of a
// record, the class goes back to the step of the record.
func (b *block) appendTeethOfEntry(positions []int32, numTeeth int, step int32) []int32 {
	if numTeeth == 0 {
		return positions
	}
	isFull := b.isClass && numTeeth == b.upperBound
	if isFull && b.slacks()[numTeeth] == b.least {
		step = b.recordAt(step).step
		b.rewind(step)
	}
	return b.appendTeeth(positions, numTeeth, step)
}
