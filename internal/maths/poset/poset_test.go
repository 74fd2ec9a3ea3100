package poset

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
)

// The tests write a set of elements as a mask, in which bit v stands for element v.

func holds(set uint, v int32) bool { return set>>v&1 == 1 }

func mask(members []bool) uint {
	var set uint
	for v, member := range members {
		if member {
			set |= 1 << v
		}
	}
	return set
}

func sumOver(set uint, values []int64) int64 {
	var sum int64
	for v, value := range values {
		if holds(set, int32(v)) {
			sum += value
		}
	}
	return sum
}

// eachRandomOrder passes small orders to check, each with all its closed sets in rising order.
func eachRandomOrder(check func(rng *rand.Rand, p *Poset, closed []uint)) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 1500 {
		n := rng.Int32N(12)
		var edges []Edge
		for range rng.Int32N(2*n + 1) {
			u := rng.Int32N(n)
			v := rng.Int32N(n)
			if u != v {
				edges = append(edges, Edge{Before: min(u, v), After: max(u, v)})
			}
		}
		check(rng, New(int(n), edges), closedSetsByDefinition(n, edges))
	}
}

// closedSetsByDefinition tries every subset against every edge.
func closedSetsByDefinition(n int32, edges []Edge) []uint {
	var closed []uint
	for set := range uint(1) << n {
		breaks := func(e Edge) bool { return holds(set, e.After) && !holds(set, e.Before) }
		if !slices.ContainsFunc(edges, breaks) {
			closed = append(closed, set)
		}
	}
	return closed
}

// fork returns the order in which 0 precedes 1 and 2.
func fork() *Poset { return New(3, []Edge{{0, 1}, {0, 2}}) }

// chain returns the order in which each element precedes the next.
func chain(n int32) *Poset {
	var edges []Edge
	for v := int32(1); v < n; v++ {
		edges = append(edges, Edge{Before: v - 1, After: v})
	}
	return New(int(n), edges)
}

func cancelled(t *testing.T) context.Context {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	return ctx
}

// A collector is a Visitor that notes the sets. With a positive limit it stops after that many.
type collector struct {
	current uint
	sets    []uint
	limit   int
}

func (c *collector) Add(v int32) { c.current += 1 << v }

func (c *collector) Remove(v int32) { c.current -= 1 << v }

func (c *collector) Visit() bool {
	c.sets = append(c.sets, c.current)
	return len(c.sets) != c.limit
}

func TestNewSortsTheEdgesAndDropsRepeats(t *testing.T) {
	p := New(4, []Edge{{0, 3}, {2, 3}}, []Edge{{1, 3}, {0, 3}})
	if got := p.Before(3); !slices.Equal(got, []int32{2, 1, 0}) {
		t.Errorf("element 3 follows %v", got)
	}
}

func TestCloseGivesTheSmallestClosedSuperset(t *testing.T) {
	eachRandomOrder(func(rng *rand.Rand, p *Poset, closed []uint) {
		members := make([]bool, p.Len())
		for v := range members {
			members[v] = rng.IntN(4) == 0
		}
		given := mask(members)
		first := slices.IndexFunc(closed, func(set uint) bool { return set&given == given })
		p.Close(members)
		if mask(members) != closed[first] {
			t.Fatalf("closed %b to %b, want %b", given, mask(members), closed[first])
		}
	})
}

func TestTraverseKeepsItsOrderAndStopsWhenTold(t *testing.T) {
	want := []uint{0b000, 0b001, 0b011, 0b111, 0b101}
	for limit := 1; limit <= len(want); limit++ {
		c := collector{limit: limit}
		fork().Traverse(&c)
		if !slices.Equal(c.sets, want[:limit]) {
			t.Errorf("visited %b, want %b", c.sets, want[:limit])
		}
	}
}

func TestReducedOrderHasTheSameClosedSets(t *testing.T) {
	eachRandomOrder(func(_ *rand.Rand, p *Poset, closed []uint) {
		reduced, err := p.Reduce(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		var c collector
		reduced.Traverse(&c)
		slices.Sort(c.sets)
		if !slices.Equal(c.sets, closed) {
			t.Fatalf("visited %b, want %b", c.sets, closed)
		}
	})
}

func TestReduceDropsShortcutsAcrossBlocks(t *testing.T) {
	const n = 3 * reduceBlock
	var edges []Edge
	for v := int32(1); v < n; v++ {
		edges = append(edges, Edge{Before: v - 1, After: v}, Edge{Before: v / 2, After: v})
	}
	reduced, err := New(n, edges).Reduce(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for v := int32(1); v < n; v++ {
		if !slices.Equal(reduced.Before(v), []int32{v - 1}) {
			t.Fatalf("element %d follows %v", v, reduced.Before(v))
		}
	}
}

func TestReduceStopsWithItsContext(t *testing.T) {
	if _, err := fork().Reduce(cancelled(t)); !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v", err)
	}
}
