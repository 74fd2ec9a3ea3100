package poset

import (
	"context"
	"errors"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

// eachRandomOrder passes small orders with all their closed sets, found by trying every subset.
func eachRandomOrder(check func(rng *rand.Rand, p *Poset, closed []uint)) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 1500 {
		n := int32(rng.IntN(12))
		var edges []Edge
		for k := rng.Int32N(2*n + 1); k > 0; k-- {
			if u, v := rng.Int32N(n), rng.Int32N(n); u != v {
				edges = append(edges, Edge{min(u, v), max(u, v)})
			}
		}
		var closed []uint
		for set := range uint(1) << n {
			if !slices.ContainsFunc(edges, func(e Edge) bool { return set>>e.After&1 > set>>e.Before&1 }) {
				closed = append(closed, set)
			}
		}
		check(rng, New(int(n), edges), closed)
	}
}

func mask(set []bool) (bits uint) {
	for v, in := range set {
		if in {
			bits |= 1 << v
		}
	}
	return bits
}

func sumOver(set uint, values []int64) (sum int64) {
	for v, value := range values {
		sum += int64(set>>v&1) * value
	}
	return sum
}

func TestMaxClosureIsTheSmallestBestSet(t *testing.T) {
	eachRandomOrder(func(rng *rand.Rand, p *Poset, closed []uint) {
		values, gains := make([]int64, p.Len()), make([]big.Int, p.Len())
		for v := range values {
			values[v] = rng.Int64N(11) - 5
			gains[v].Lsh(big.NewInt(values[v]), 70)
		}
		want := slices.MaxFunc(closed, func(x, y uint) int {
			return int(100*(sumOver(x, values)-sumOver(y, values))) + bits.OnesCount(y) - bits.OnesCount(x)
		})
		if got, err := p.MaxClosure(t.Context(), gains); err != nil || mask(got) != want {
			t.Fatalf("got %b (%v), want %b", mask(got), err, want)
		}
	})
}

func TestBalanceComesNearestToZero(t *testing.T) {
	eachRandomOrder(func(rng *rand.Rand, p *Poset, closed []uint) {
		start, steps, unit := 5-rng.Int64N(120), make([]int64, p.Len()), 1+rng.Int64N(4)
		for v := range steps {
			steps[v] = unit * (1 + rng.Int64N(12))
		}
		size := func(set uint) int { return int(max(start+sumOver(set, steps), -start-sumOver(set, steps))) }
		want := slices.MinFunc(closed, func(x, y uint) int { return size(x) - size(y) })
		got, err := p.Balance(t.Context(), start, steps)
		if err != nil || !slices.Contains(closed, mask(got)) || size(mask(got)) != size(want) {
			t.Fatalf("got %b (%v), want one as good as %b", mask(got), err, want)
		}
	})
}

func TestBalanceReturnsItsBestWhenStopped(t *testing.T) {
	rng, steps := rand.New(rand.NewPCG(5, 6)), make([]int64, 50)
	for v := range steps {
		steps[v] = 1 + rng.Int64N(1<<55)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	got, err := New(len(steps)).Balance(ctx, -1<<58, steps)
	if !errors.Is(err, context.Canceled) || mask(got) == 0 {
		t.Errorf("got %b, %v", mask(got), err)
	}
}

type collector struct {
	set  uint
	sets []uint
}

func (c *collector) Add(v int32)    { c.set += 1 << v }
func (c *collector) Remove(v int32) { c.set -= 1 << v }
func (c *collector) Visit() bool    { c.sets = append(c.sets, c.set); return true }

func TestReducedOrderHasTheSameClosedSets(t *testing.T) {
	eachRandomOrder(func(_ *rand.Rand, p *Poset, closed []uint) {
		reduced, _ := p.Reduce(t.Context())
		var c collector
		reduced.Traverse(&c)
		if slices.Sort(c.sets); !slices.Equal(c.sets, closed) {
			t.Fatalf("visited %b, want %b", c.sets, closed)
		}
		if count, _ := p.Count(t.Context()); count.Int64() != int64(len(closed)) {
			t.Fatalf("counted %v of %d", count, len(closed))
		}
	})
}

func TestLongChainWithShortcuts(t *testing.T) {
	const n = 3 * reduceBlock
	var edges []Edge
	for v := int32(1); v < n; v++ {
		edges = append(edges, Edge{v - 1, v}, Edge{v / 2, v})
	}
	reduced, _ := New(n, edges).Reduce(t.Context())
	shares, _ := reduced.Shares(t.Context())
	for v := int32(1); v < n; v++ {
		if !slices.Equal(reduced.Before(v), []int32{v - 1}) || shares[v].Cmp(big.NewRat(int64(n-v), n+1)) != 0 {
			t.Fatalf("element %d follows %v and is in %v of the sets", v, reduced.Before(v), shares[v])
		}
	}
}
