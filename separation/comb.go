package separation

import (
	"cmp"
	"math"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// The comb oracle. A comb's slack is x(shaft) plus above - 1 for each tooth.
//
// The oracle goes once down an institute's list. For each class it keeps a
// table: the least slack inside the class with s teeth among the pairs so far.
// The table of a class is the min-plus convolution of those of its children
// and its direct members. A class with max(C) teeth ends its shaft at the last
// of them, so that entry keeps its least value over all earlier steps.
//
// The paper looks at combs of Q(i) teeth only. That misses violated rows, as a
// smaller set of teeth cannot always be extended, so all sizes are kept here.
//
// The convolutions form a balanced binary tree, so a step costs
// depth * log(siblings) of them however many children a class has.

// A block is a node of that tree: a class's direct members, or two blocks merged.
type block struct {
	parent, left, right *block
	table               []float64 // by number of teeth

	// A block of direct members:
	places []int32 // where they stand on the list
	shaft  float64
	teeth  []tooth // the cheapest so far, cheapest first

	// A block that is a whole class, and whose last entry fills it:
	fills   bool
	records []record // each improvement of that entry
}

type tooth struct {
	cost  float64
	place int32
}

type record struct {
	slack float64
	place int32
}

// A candidate is a comb, named by its number of teeth and the step that found it.
type candidate struct {
	record
	teeth int
}

type combOracle struct {
	list       []market.Pair
	root       *block
	blocks     []*block // children before parents
	leaves     []*block // by place
	x, cost    []float64
	candidates []candidate
}

func newCombOracle(m *market.Market, i market.Institute) *combOracle {
	list := m.List(i)
	o := &combOracle{list: list, leaves: make([]*block, len(list)), x: make([]float64, len(list)), cost: make([]float64, len(list))}
	root, end := m.Classes(i)
	direct, parts := make([][]int32, end-root), make([][]*block, end-root)
	for place, p := range list {
		direct[m.Class(p)-root] = append(direct[m.Class(p)-root], int32(place))
	}
	for c := end - 1; c >= root; c-- {
		if places := direct[c-root]; len(places) > 0 || len(parts[c-root]) < 2 {
			leaf := o.newBlock(&block{places: places}, min(len(places), m.Max(c)))
			for _, place := range places {
				o.leaves[place] = leaf
			}
			parts[c-root] = append(parts[c-root], leaf)
		}
		o.root = o.merge(parts[c-root], m.Max(c))
		if o.root.fills = len(o.root.table)-1 == m.Max(c); c != root {
			parts[m.Parent(c)-root] = append(parts[m.Parent(c)-root], o.root)
		}
	}
	return o
}

func (o *combOracle) newBlock(b *block, mostTeeth int) *block {
	b.table, o.blocks = make([]float64, mostTeeth+1), append(o.blocks, b)
	return b
}

func (o *combOracle) merge(parts []*block, mostTeeth int) *block {
	if len(parts) == 1 {
		return parts[0]
	}
	left, right := o.merge(parts[:len(parts)/2], mostTeeth), o.merge(parts[len(parts)/2:], mostTeeth)
	b := o.newBlock(&block{left: left, right: right}, min(mostTeeth, len(left.table)+len(right.table)-2))
	left.parent, right.parent = b, b
	return b
}

// admit shows a block of direct members the one at place, and reports whether its table changes.
func (b *block) admit(place int32, x, cost float64) bool {
	b.shaft += x
	if len(b.teeth) < len(b.table)-1 {
		b.teeth = append(b.teeth, tooth{})
	} else if len(b.teeth) == 0 || cost >= b.teeth[len(b.teeth)-1].cost {
		return x != 0
	}
	k := len(b.teeth) - 1
	for ; k > 0 && b.teeth[k-1].cost > cost; k-- {
		b.teeth[k] = b.teeth[k-1]
	}
	b.teeth[k] = tooth{cost, place}
	return true
}

// fill computes the table from the block's members or parts.
func (b *block) fill() {
	for s := range b.table {
		b.table[s] = math.Inf(1)
	}
	if b.left == nil {
		b.table[0] = b.shaft
		for k, t := range b.teeth {
			b.table[k+1] = b.table[k] + t.cost
		}
		return
	}
	for k, left := range b.left.table[:min(len(b.left.table), len(b.table))] {
		if math.IsInf(left, 1) {
			break
		}
		sums := b.table[k:]
		for s, right := range b.right.table[:min(len(b.right.table), len(sums))] {
			if left+right < sums[s] {
				sums[s] = left + right
			}
		}
	}
}

// keepBest gives the entry of a full class its least value so far.
func (b *block) keepBest(place int32) {
	if !b.fills {
		return
	}
	last := &b.table[len(b.table)-1]
	if n := len(b.records); n == 0 || *last < b.records[n-1].slack {
		b.records = append(b.records, record{*last, place})
	} else {
		*last = b.records[n-1].slack
	}
}

// sweep runs the programme and lists the combs whose slack is below -tolerance. It reports whether it got to the end.
func (o *combOracle) sweep(q *query) bool {
	o.candidates = o.candidates[:0]
	for _, b := range o.blocks {
		b.shaft, b.teeth, b.records = 0, b.teeth[:0], b.records[:0]
		b.fill()
		b.keepBest(-1)
	}
	most := len(o.root.table) - 1
	for k, p := range o.list {
		place := int32(k)
		if o.x[k], o.cost[k] = q.x[p], q.above[p]-q.one; !o.leaves[k].admit(place, o.x[k], o.cost[k]) {
			continue
		}
		if q.ctx.Err() != nil {
			return false
		}
		for b := o.leaves[k]; b != nil; b = b.parent {
			if b.fill(); b == o.root && b.fills {
				o.consider(q, place, most)
			}
			b.keepBest(place)
		}
	}
	for teeth := 1; teeth <= most && q.families&Combs != 0; teeth++ {
		if teeth < most || !o.root.fills {
			o.consider(q, int32(len(o.list))-1, teeth)
		}
	}
	return true
}

func (o *combOracle) consider(q *query, place int32, teeth int) {
	if slack := o.root.table[teeth]; slack < -q.tolerance {
		o.candidates = append(o.candidates, candidate{record{slack, place}, teeth})
	}
}

// violated returns the teeth of violated combs: the most violated from each of
// up to q.combs stretches of the candidates, so that they cut in different places.
func (o *combOracle) violated(q *query) (combs [][]market.Pair) {
	if !o.sweep(q) || len(o.candidates) == 0 {
		return nil
	}
	for stretch := range slices.Chunk(o.candidates, (len(o.candidates)+q.combs-1)/q.combs) {
		best := slices.MinFunc(stretch, func(x, y candidate) int { return cmp.Compare(x.slack, y.slack) })
		o.rewind(o.root, best.place)
		combs = append(combs, pairsAt(o.list, o.appendTeeth(nil, o.root, best.teeth, best.place)))
	}
	return combs
}

// pairsAt returns the pairs at some places of a list, in its order.
func pairsAt(list []market.Pair, places []int32) []market.Pair {
	slices.Sort(places)
	pairs := make([]market.Pair, len(places))
	for k, place := range places {
		pairs[k] = list[place]
	}
	return pairs
}

// rewind rebuilds the tables under b as they stood after a step, which saves storing every version of them.
func (o *combOracle) rewind(b *block, step int32) {
	if b.left != nil {
		o.rewind(b.left, step)
		o.rewind(b.right, step)
	}
	b.shaft, b.teeth = 0, b.teeth[:0]
	for _, place := range b.places {
		if place > step {
			break
		}
		b.admit(place, o.x[place], o.cost[place])
	}
	if b.fill(); b.fills {
		b.table[len(b.table)-1] = b.recordAt(step).slack
	}
}

func (b *block) recordAt(step int32) record {
	after, _ := slices.BinarySearchFunc(b.records, step+1, func(r record, place int32) int { return cmp.Compare(r.place, place) })
	return b.records[after-1]
}

// appendTeeth finds the places of the best teeth under b, whose tables stand at step.
func (o *combOracle) appendTeeth(places []int32, b *block, teeth int, step int32) []int32 {
	if teeth == 0 {
		return places
	}
	if b != o.root && b.fills && teeth == len(b.table)-1 {
		step = b.recordAt(step).place
		o.rewind(b, step)
	}
	if b.left == nil {
		for _, t := range b.teeth[:teeth] {
			places = append(places, t.place)
		}
		return places
	}
	split, least := 0, math.Inf(1)
	for k := max(0, teeth-len(b.right.table)+1); k <= min(teeth, len(b.left.table)-1); k++ {
		if slack := b.left.table[k] + b.right.table[teeth-k]; slack < least {
			split, least = k, slack
		}
	}
	return o.appendTeeth(o.appendTeeth(places, b.left, split, step), b.right, teeth-split, step)
}
