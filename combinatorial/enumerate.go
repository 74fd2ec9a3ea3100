package combinatorial

import (
	"context"
	"iter"

	"github.com/csm-toolkit/csm/market"
)

// A Cursor stands on one stable matching of an enumeration. It moves on with
// the loop, and the slices of Entered and Left move with it.
type Cursor struct {
	// Entered and Left are the change from the matching before. At the first,
	// Entered is the whole matching.
	Entered, Left []market.Pair

	held []bool
}

// Holds reports whether the current matching holds p.
func (c *Cursor) Holds(p market.Pair) bool { return c.held[p] }

// Matching returns a copy of the current matching, in time linear in the market.
func (c *Cursor) Matching() market.Matching { return market.MatchingOf(c.held) }

// All yields every stable matching once, the top first. A step takes, on
// average, time that follows the change and not the market, and memory does not
// grow with the count. If ctx ends, the last yield carries its error.
func (l *Lattice) All(ctx context.Context) iter.Seq2[*Cursor, error] {
	return func(yield func(*Cursor, error) bool) {
		order, err := l.reducedOrder(ctx)
		if err != nil {
			yield(nil, err)
			return
		}
		e := &enumerator{
			l:       l,
			ctx:     ctx,
			yield:   yield,
			cursor:  Cursor{held: make([]bool, l.m.NumPairs())},
			flipped: make([]bool, l.m.NumPairs()),
		}
		for _, p := range l.top {
			e.flip(p)
		}
		order.Traverse(e)
	}
}

// An enumerator turns the closed sets of rotations into matchings. Between two
// of them the traversal adds and removes rotations, and a pair may come and go
// more than once. So changes are only noted, and settled at the next visit.
type enumerator struct {
	l       *Lattice
	ctx     context.Context
	yield   func(*Cursor, error) bool
	cursor  Cursor
	flipped []bool        // by pair: it differs from the last matching yielded
	touched []market.Pair // the flipped pairs, and others that have flipped back
}

func (e *enumerator) flip(p market.Pair) {
	e.flipped[p] = !e.flipped[p]
	e.touched = append(e.touched, p)
}

// Add applies a rotation.
func (e *enumerator) Add(r int32) {
	for _, swap := range e.l.Swaps(Rotation(r)) {
		e.flip(swap.Enter)
		e.flip(swap.Leave)
	}
}

// Remove undoes a rotation, which flips the same pairs.
func (e *enumerator) Remove(r int32) { e.Add(r) }

// Visit yields the matching of the current set, and reports whether to go on.
func (e *enumerator) Visit() bool {
	if err := e.ctx.Err(); err != nil {
		e.yield(nil, err)
		return false
	}
	c := &e.cursor
	c.Entered = c.Entered[:0]
	c.Left = c.Left[:0]
	for _, p := range e.touched {
		if !e.flipped[p] {
			continue
		}
		e.flipped[p] = false
		c.held[p] = !c.held[p]
		if c.held[p] {
			c.Entered = append(c.Entered, p)
		} else {
			c.Left = append(c.Left, p)
		}
	}
	e.touched = e.touched[:0]
	return e.yield(c, nil)
}
