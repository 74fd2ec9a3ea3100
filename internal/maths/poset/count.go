package poset

import (
	"context"
	"fmt"
	"math/big"
	"slices"
)

// Counting closed sets is #P-hard, but most orders fall apart quickly. The
// count of an order is the product over its connected parts. That of a part
// splits on a pivot: either the pivot is out, with all that follows it, or it is
// in, with all that precedes it. What remains falls apart again, and parts that recur are remembered.

// memoryBudget bounds, in bytes, what a count or a search may remember. Beyond it a count gives up.
const memoryBudget = 2 << 30

// partOverhead is what a part costs beside its bits, in bytes: the struct, its count and its map entry.
const partOverhead = 250

// A part is a connected set of elements with the number of its closed sets.
type part struct {
	set     span
	pivot   int
	out, in []*part // what remains on each side of the split
	count   *big.Int
	outside big.Int // in how many ways the rest of the order leads to this part
}

type counter struct {
	ctx      context.Context
	down, up []span // by element: it and all before it; it and all after it
	known    map[string]*part
	parts    []*part // each after those that it splits into
	bytes    int
}

// Count returns the number of closed sets.
func (p *Poset) Count(ctx context.Context) (*big.Int, error) {
	total := big.NewInt(1)
	err := p.countComponents(ctx, func(_ []int32, _ *counter, whole *part) { total.Mul(total, whole.count) })
	return total, err
}

// Shares returns, for each element, the fraction of the closed sets that hold it.
func (p *Poset) Shares(ctx context.Context) ([]*big.Rat, error) {
	shares := make([]*big.Rat, p.Len())
	err := p.countComponents(ctx, func(elements []int32, c *counter, whole *part) {
		for k, holding := range c.holding(whole) {
			shares[elements[k]] = new(big.Rat).SetFrac(&holding, whole.count)
		}
	})
	return shares, err
}

func (p *Poset) countComponents(ctx context.Context, use func(elements []int32, c *counter, whole *part)) error {
	number := make([]int32, p.Len())
	for _, elements := range p.components() {
		n := len(elements)
		c := &counter{ctx: ctx, known: map[string]*part{}}
		if err := c.spend(n * n / 8); err != nil {
			return err
		}
		if err := c.closeOver(p.restrict(elements, number)); err != nil {
			return err
		}
		all := zeroSpan(0, n)
		for v := range n {
			all.flip(v)
		}
		whole, err := c.count(all)
		if err != nil {
			return err
		}
		use(elements, c, whole)
	}
	return ctx.Err()
}

func (c *counter) spend(bytes int) error {
	if c.bytes += bytes; c.bytes > memoryBudget {
		return fmt.Errorf("counting would exceed the limit of %d GiB of memory", memoryBudget>>30)
	}
	return c.ctx.Err()
}

func (c *counter) closeOver(p *Poset) error {
	n, after := p.Len(), p.before.reversed()
	c.down, c.up = make([]span, n), make([]span, n)
	for v := 0; v < n && c.ctx.Err() == nil; v++ {
		w := n - 1 - v
		c.down[v], c.up[w] = zeroSpan(0, v+1), zeroSpan(w, n)
		c.down[v].flip(v)
		c.up[w].flip(w)
		for _, u := range p.Before(int32(v)) {
			c.down[v].include(c.down[u])
		}
		for _, u := range after.of(int32(w)) {
			c.up[w].include(c.up[u])
		}
	}
	return c.ctx.Err()
}

// count solves a connected set.
func (c *counter) count(set span) (*part, error) {
	key := set.key()
	if known := c.known[key]; known != nil {
		return known, nil
	}
	if err := c.spend(partOverhead + 2*len(key)); err != nil {
		return nil, err
	}
	p := &part{set: set, pivot: c.pivot(set)}
	var err error
	if p.out, err = c.split(set.minus(c.up[p.pivot])); err != nil {
		return nil, err
	}
	if p.in, err = c.split(set.minus(c.down[p.pivot])); err != nil {
		return nil, err
	}
	p.count = product(p.out)
	p.count.Add(p.count, product(p.in))
	c.known[key], c.parts = p, append(c.parts, p)
	return p, nil
}

// pivot picks the element that settles the most on both sides of the split.
func (c *counter) pivot(set span) (pivot int) {
	best := 0
	for v := range set.all() {
		if score := set.countCommon(c.down[v]) * set.countCommon(c.up[v]); score > best {
			pivot, best = v, score
		}
	}
	return pivot
}

// split solves each connected part of set. Two elements are connected exactly
// if a chain of overlaps joins the upward sets of minimal elements that hold them.
func (c *counter) split(set span) ([]*part, error) {
	var minimal []int
	covered := span{set.low, make([]uint64, len(set.words))}
	for v := range set.all() {
		if !covered.has(v) {
			minimal = append(minimal, v)
			covered.include(c.up[v])
		}
	}
	var parts []*part
	for len(minimal) > 0 {
		rest := set.minus(c.up[minimal[0]])
		minimal = minimal[1:]
		for before := -1; before != len(minimal); {
			before = len(minimal)
			minimal = slices.DeleteFunc(minimal, func(v int) bool {
				joins := set.countCommon(c.up[v]) > rest.countCommon(c.up[v])
				if joins {
					rest = rest.minus(c.up[v])
				}
				return joins
			})
		}
		solved, err := c.count(set.minus(rest))
		if err != nil {
			return nil, err
		}
		parts, set = append(parts, solved), rest
	}
	return parts, nil
}

func product(parts []*part) *big.Int {
	total := big.NewInt(1)
	for _, p := range parts {
		total.Mul(total, p.count)
	}
	return total
}

// holding counts, for each element, the closed sets that hold it, by going back down the splits.
func (c *counter) holding(whole *part) []big.Int {
	counts := make([]big.Int, len(c.down))
	whole.outside.SetInt64(1)
	descend := func(p *part, side []*part) *big.Int {
		sets := product(side)
		sets.Mul(sets, &p.outside)
		for _, child := range side {
			child.outside.Add(&child.outside, new(big.Int).Quo(sets, child.count))
		}
		return sets
	}
	for k := len(c.parts) - 1; k >= 0 && c.ctx.Err() == nil; k-- {
		p := c.parts[k]
		descend(p, p.out)
		sets := descend(p, p.in)
		for v := range p.set.minus(p.set.minus(c.down[p.pivot])).all() {
			counts[v].Add(&counts[v], sets)
		}
	}
	return counts
}
