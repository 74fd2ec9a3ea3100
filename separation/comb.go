package separation

// The comb oracle finds the combs of one institute that a point x violates most.
// This file has the idea and the sweep down the list, comb_block.go the tables,
// convolve.go their merging, and comb_teeth.go the way back from a table to the teeth.
//
// # Combs
//
// The point gives each pair p of an applicant and an institute a number
// x(p) >= 0, and above(p) is the sum of x over the pairs that p's applicant
// prefers to p. The institute ranks its pairs in a list. Its classes form a
// tree, and each class C may hold at most max(C) pairs. The root is the
// institute itself, whose max is its capacity.
//
// The teeth of a comb are any set of the institute's pairs that keeps every max.
// Its shaft is the pairs p of the institute for which the better teeth leave
// room: in each class C of p, fewer than max(C) teeth rank above p. So the teeth
// lie on the shaft, and a class with max(C) teeth, which we call full, has
// nobody on the shaft after its last tooth. Without lower bounds, every stable
// matching satisfies
//
//	x(shaft) + above(teeth) >= the number of teeth.
//
// Roughly, each tooth either has a place that it prefers, or is made up for by
// someone on the shaft whom the institute holds. The slack of a comb is the left
// side less the right, and the comb is violated if that is negative. With
// cost(p) = above(p) - 1,
//
//	slack = x(shaft) + the sum of cost over the teeth.
//
// # The dynamic programme
//
// The oracle goes once down the list. Step t takes in the pair at position t.
// Each class C has a table, and after step t its entry s is the least slack of a
// comb with s teeth if only the members of C up to position t, and only the
// bounds of C and the classes inside it, existed. The table ends where there is
// no such comb. Three rules compute it:
//
//  1. The direct members of C, which are in none of its children, have a table
//     of their own. Its entry s is their whole x so far, plus the s least costs
//     among them.
//  2. That table and those of the children are merged, two at a time, by trying
//     every way to share out the teeth: entry s of the result is the least
//     left[k] + right[s-k]. This is a min-plus convolution. It stops at max(C).
//  3. Entry max(C) keeps the least value that it has had at any step so far.
//
// After the last step, entry s of the root is the least slack of all combs with
// s teeth.
//
// # Why it is right
//
// Suppose by induction that the tables of the children are right. If C has fewer
// than max(C) teeth, its own bound takes nobody off the shaft. Each direct
// member is then on the shaft, and whether a member of a child is depends only
// on the teeth in that child. So the slack is a sum of parts that are tied only
// by their numbers of teeth, and rules 1 and 2 find the least such sum.
//
// If C is full, its shaft ends at its last tooth, say at position u. At step u,
// rules 1 and 2 count exactly that comb's slack. At a later step they count the
// same teeth with a shaft that runs on too far, which cannot give less, as
// x >= 0. So the least value over all steps is the true least slack: rule 3.
//
// # An example
//
// An institute with two seats lists ana, bo and cy. The class T = {ana, bo} has
// max 1, and cy is a direct member of the root. The tables after each step,
// by number of teeth from 0, are:
//
//	step    x    above  cost    T             direct        root
//	ana    0.3    0.2   -0.8    0.3  -0.5     0             0.3  -0.5
//	bo     0.6    0.1   -0.9    0.9  -0.5     0             0.9  -0.5
//	cy     0.4    0.5   -0.5    0.9  -0.5     0.4  -0.1     1.3  -0.1  -0.6
//
// At the second step bo is the cheaper tooth, and rule 1 offers T the slack
// 0.9 - 0.9 = 0. Rule 3 keeps -0.5, because the tooth ana fills T and takes bo's
// 0.6 off the shaft. The least slack is -0.5 - 0.1 = -0.6. It belongs to the teeth
// ana and cy, who are also the whole shaft: (0.3 + 0.4) + (0.2 + 0.5) is 0.6
// short of 2.
//
// # Cost
//
// Most steps compute nothing. While the members that come have x = 0, the shaft
// stays as it is and the teeth only get cheaper, so the slack of a full class can
// only fall. Rule 3 therefore looks at a class only just before a member with
// x > 0, and only if a cheaper tooth has come since it last looked. A table is
// computed when it is read, and not when it changes.
//
// Let the list have n pairs, and the institute q seats and c classes, which nest
// d deep and have at most w children each. A convolution takes O(r q) time, where
// r <= q is the number of convex runs in a table, and is small if the classes are
// few. The convolutions of a class form a balanced binary tree, and a step spoils
// only those between its pair and the root, which are O(d log(w+1)). So a sweep
// takes O((c + n d log(w+1)) r q) time at worst, and O(c q + n d) memory.
//
// # Source
//
// Combs are defined in Section 4 of Huang's "Classified Stable Matching", and
// the dynamic programme follows its appendix on the separation oracle. That
// looks only at combs with a tooth for every seat. It misses violated rows, as
// a smaller set of teeth cannot always be extended, so all sizes are kept here.

import (
	"cmp"
	"math"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// A combOracle holds the tables of one institute, which serve one query after another.
type combOracle struct {
	list   []market.Pair // the institute's, best first
	root   *block        // the block of the whole institute
	blocks []*block      // all of them, each after its two parts
	leaves []*block      // by position: the block that has the pair as a direct member

	// These belong to the latest sweep.
	unit       float64 // the tables count in whole numbers of this
	candidates []candidate
}

// A candidate is a violated comb whose teeth are not yet known. It is the one
// that the root's entry for numTeeth stood for at a step.
type candidate struct {
	slack    int64
	step     int32
	numTeeth int
}

// newCombOracle builds the tree of blocks for the institute or outermost group with the given root.
func newCombOracle(m *market.Market, root market.Class) *combOracle {
	list := m.Members(root)
	o := &combOracle{list: list, leaves: make([]*block, len(list))}

	// The next two slices are indexed by class minus root.
	end := m.End(root)
	direct := make([][]int32, end-root)    // the positions of a class's direct members
	children := make([][]*block, end-root) // the blocks of its children
	for position, p := range list {
		k := m.Class(p) - root
		direct[k] = append(direct[k], int32(position))
	}

	// A class has a greater number than its parent, so this order builds children first.
	for c := end - 1; c > root; c-- {
		b := o.newClassBlock(direct[c-root], children[c-root], m.Max(c))
		parent := m.Parent(c) - root
		children[parent] = append(children[parent], b)
	}
	o.root = o.newClassBlock(direct[0], children[0], m.Max(root))
	return o
}

// violated returns the teeth of up to q.maxCombs violated combs, among which is
// the most violated. It returns none if the query's context ends first.
func (o *combOracle) violated(q *query) [][]market.Pair {
	finished := o.sweep(q)
	if !finished || len(o.candidates) == 0 {
		return nil
	}
	o.sortMembers()

	// Neighbouring candidates tend to share most of their teeth, and so to cut off
	// much the same points. The best of each stretch gives an LP more varied rows.
	stretchLength := (len(o.candidates) + q.maxCombs - 1) / q.maxCombs
	var combs [][]market.Pair
	for stretch := range slices.Chunk(o.candidates, stretchLength) {
		if q.ctx.Err() != nil {
			return nil
		}
		best := slices.MinFunc(stretch, func(a, b candidate) int {
			return cmp.Compare(a.slack, b.slack)
		})
		combs = append(combs, o.teethOf(best))
	}
	return combs
}

// sweep runs the dynamic programme, and lists in o.candidates the violated combs
// that it meets. It reports whether it finished before the query's context ended.
func (o *combOracle) sweep(q *query) bool {
	// Start with the tables of the empty list.
	o.candidates = o.candidates[:0]
	o.unit = o.chooseUnit(q)
	for _, b := range o.blocks {
		b.reset()
	}

	// Take in one pair at each step.
	for position, p := range o.list {
		step := int32(position)
		member := tooth{
			x:        o.inUnits(q.x[p]),
			cost:     o.inUnits(q.above[p] - q.scale), // the scale stands for 1
			position: step,
		}
		if member.x != 0 {
			if q.ctx.Err() != nil {
				return false
			}
			// The shaft is about to grow in each class of p.
			for b := o.leaves[step]; b != nil; b = b.parent {
				o.tryFull(q, b, step-1)
			}
		}
		o.leaves[step].admit(member)
	}
	lastStep := int32(len(o.list)) - 1
	o.tryFull(q, o.root, lastStep)

	// A comb that leaves a seat free has a shaft that can reach the end of the
	// list, so its slack is known only now.
	// It counts unless the query asks only for the combs that fill the institute.
	if q.families.hasAny(Combs) {
		slacks := o.root.slacks()
		for numTeeth := 1; numTeeth < min(len(slacks), o.root.upperBound); numTeeth++ {
			o.noteIfViolated(q, candidate{slack: slacks[numTeeth], step: lastStep, numTeeth: numTeeth})
		}
	}
	return true
}

// tryFull applies rule 3 to a block as it stands after a step, if that can lower its entry.
func (o *combOracle) tryFull(q *query, b *block, step int32) {
	if !b.newTooth || !b.canFill() {
		return
	}
	b.newTooth = false
	slack := b.fullSlack()
	b.keepLeast(slack, step)

	// A comb that fills the institute is complete at once. Each step's is a
	// candidate, although rule 3 keeps only the best.
	if b == o.root {
		o.noteIfViolated(q, candidate{slack: slack, step: step, numTeeth: b.upperBound})
	}
}

// noteIfViolated keeps a candidate whose slack is below zero by more than the tolerance.
func (o *combOracle) noteIfViolated(q *query, c candidate) {
	if float64(c.slack)*o.unit < -q.tolerance {
		o.candidates = append(o.candidates, c)
	}
}

// sumBits is how many bits a slack may have. That leaves an int64 room for the
// difference of two.
const sumBits = 60

// chooseUnit returns the least power of two in which no slack can overflow. That is
// finer than the rounding of a float64 sum, and it divides the whole numbers of an exact query.
func (o *combOracle) chooseUnit(q *query) float64 {
	total := q.scale
	for _, p := range o.list {
		total += math.Abs(q.x[p]) + math.Abs(q.above[p]-q.scale)
	}
	_, exponent := math.Frexp(total)
	return math.Ldexp(1, exponent-sumBits)
}

// inUnits returns the nearest whole number of units to a value.
func (o *combOracle) inUnits(value float64) int64 {
	return int64(math.Round(value / o.unit))
}
