package poset

// This file counts closed sets. That is #P-complete (Provan and Ball, "The
// complexity of counting cuts and of computing the probability that a graph is
// connected", 1983), but most orders fall apart quickly.
//
// The count of an order is the product over its connected parts. That of a
// part splits on one element, the pivot: either the pivot is out, with all that
// follows it, or it is in, with all that precedes it. What remains falls into
// parts again, and a part that recurs is counted only once.
//
// For example, let 0 and 1 precede 2, and let 1 precede 3. The pivot is 1. If
// it is out, only 0 remains, which has 2 closed sets. If it is in, the parts
// {0,2} and {3} remain, which have 3 and 2. The count is 2 + 3*2 = 8.
//
// The tables of what precedes and follows each element take n² bits and
// O(n (n + m) / 64) time. Choosing a pivot takes O(n² / 64) for each distinct
// part, and there can be O(2^n) of those.

import (
	"context"
	"math/big"

	"github.com/csm-toolkit/csm/internal/failure"
)

// memoryBudget bounds, in bytes, what a count or a search may remember. It
// leaves room for the market on an ordinary laptop, and admits the tables of a
// connected order of about 130,000 elements. Beyond it a count gives up.
const memoryBudget = 2 << 30

// entryOverhead estimates what a remembered part or state costs beside its
// bits, in bytes: the struct, its count and its entry in the map.
const entryOverhead = 250

// A part is a connected set of elements with the number of its closed sets.
type part struct {
	set     bitset
	pivot   int
	out, in []*part // what remains if the pivot is out, and if it is in
	count   *big.Int
	outside big.Int // for Shares: in how many ways the rest of the order can be decided so that this part remains
}

// A counter counts the closed sets of one component.
type counter struct {
	ctx   context.Context
	down  []bitset         // by element: it and all that precedes it
	up    []bitset         // by element: it and all that follows it
	known map[string]*part // by the key of the set
	parts []*part          // each comes after those that it splits into
	bytes int              // spent so far
}

// Count returns the number of closed sets. If counting would take too much
// memory, the error matches [failure.ErrLimit].
func (p *Poset) Count(ctx context.Context) (*big.Int, error) {
	total := big.NewInt(1)
	err := p.countComponents(ctx, func(_ []int32, _ *counter, whole *part) {
		total.Mul(total, whole.count)
	})
	return total, err
}

// countComponents counts one component at a time and passes it to use, so that
// only one counter is in memory. The counter numbers the elements by their
// positions in elements.
func (p *Poset) countComponents(ctx context.Context, use func(elements []int32, c *counter, whole *part)) error {
	number := make([]int32, p.Len())
	for _, elements := range p.components() {
		n := len(elements)
		c := &counter{ctx: ctx, known: map[string]*part{}}

		// The two tables are triangles, which together make a square of bits.
		if err := c.spend(n * n / 8); err != nil {
			return err
		}
		if err := c.fillTables(p.restrict(elements, number)); err != nil {
			return err
		}

		all := newBitset(0, n)
		for v := range n {
			all.flip(v)
		}
		whole, err := c.countConnected(all)
		if err != nil {
			return err
		}
		use(elements, c, whole)
	}
	return ctx.Err()
}

// spend accounts for memory that is about to be used. It returns an error if the count has to stop.
func (c *counter) spend(bytes int) error {
	c.bytes += bytes
	if c.bytes > memoryBudget {
		return failure.Limitf("counting would exceed the limit of %d GiB of memory", memoryBudget>>30)
	}
	return c.ctx.Err()
}

// fillTables sets c.down and c.up to the transitive closure of p.
func (c *counter) fillTables(p *Poset) error {
	n := p.Len()
	c.down = make([]bitset, n)
	for v := range n {
		if err := c.ctx.Err(); err != nil {
			return err
		}
		c.down[v] = newBitset(0, v+1)
		c.down[v].flip(v)
		for _, u := range p.Before(int32(v)) {
			c.down[v].include(c.down[u])
		}
	}

	after := p.before.reversed()
	c.up = make([]bitset, n)
	for v := n - 1; v >= 0; v-- {
		if err := c.ctx.Err(); err != nil {
			return err
		}
		c.up[v] = newBitset(v, n)
		c.up[v].flip(v)
		for _, w := range after.of(int32(v)) {
			c.up[v].include(c.up[w])
		}
	}
	return nil
}

// countConnected returns the counted part for a connected, trimmed set.
func (c *counter) countConnected(set bitset) (*part, error) {
	key := set.key()
	if known := c.known[key]; known != nil {
		return known, nil
	}
	// The bits are kept twice, as the set and as its key.
	if err := c.spend(entryOverhead + 2*len(key)); err != nil {
		return nil, err
	}

	pivot := c.choosePivot(set)
	out, err := c.countParts(set.minus(c.up[pivot]))
	if err != nil {
		return nil, err
	}
	in, err := c.countParts(set.minus(c.down[pivot]))
	if err != nil {
		return nil, err
	}
	count := product(out)
	count.Add(count, product(in))

	p := &part{set: set, pivot: pivot, out: out, in: in, count: count}
	c.known[key] = p
	c.parts = append(c.parts, p)
	return p, nil
}

// choosePivot returns the element that settles the most on both sides of the
// split. Scoring by a product favours an even split, such as the middle of a chain.
func (c *counter) choosePivot(set bitset) int {
	pivot := 0
	best := 0
	for v := range set.all() {
		score := set.countCommon(c.down[v]) * set.countCommon(c.up[v])
		if score > best {
			pivot = v
			best = score
		}
	}
	return pivot
}

// countParts splits set into its connected parts, and counts each.
func (c *counter) countParts(set bitset) ([]*part, error) {
	minimal := c.minimalElements(set)
	var parts []*part
	for len(minimal) > 0 {
		var rest bitset
		rest, minimal = c.withoutFirstPart(set, minimal)
		counted, err := c.countConnected(set.minus(rest))
		if err != nil {
			return nil, err
		}
		parts = append(parts, counted)
		set = rest
	}
	return parts, nil
}

// minimalElements returns the elements of set that have no predecessor in it.
func (c *counter) minimalElements(set bitset) []int {
	var minimal []int
	covered := bitset{low: set.low, words: make([]uint64, len(set.words))}
	for v := range set.all() {
		if !covered.has(v) {
			minimal = append(minimal, v)
			covered.include(c.up[v])
		}
	}
	return minimal
}

// withoutFirstPart takes the connected part that holds minimal[0] away from
// set, and from the list of its minimal elements, which it overwrites.
//
// Every element is or follows a minimal one. So the part starts as all that
// follows minimal[0], and grows by all that follows another minimal element
// whenever the two overlap.
func (c *counter) withoutFirstPart(set bitset, minimal []int) (rest bitset, restMinimal []int) {
	rest = set.minus(c.up[minimal[0]])
	minimal = minimal[1:]
	for {
		apart := minimal[:0]
		for _, v := range minimal {
			overlaps := set.countCommon(c.up[v]) > rest.countCommon(c.up[v])
			if overlaps {
				rest = rest.minus(c.up[v])
			} else {
				apart = append(apart, v)
			}
		}
		if len(apart) == len(minimal) {
			return rest, apart
		}
		minimal = apart
	}
}

// product returns a new number: how many closed sets the parts have together.
func product(parts []*part) *big.Int {
	total := big.NewInt(1)
	for _, p := range parts {
		total.Mul(total, p.count)
	}
	return total
}
