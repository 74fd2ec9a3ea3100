package poset

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBalanceComesNearestToZero(t *testing.T) {
	eachRandomOrder(func(rng *rand.Rand, p *Poset, closed []uint) {
		start := 5 - rng.Int64N(120)
		divisor := 1 + rng.Int64N(4)
		steps := make([]int64, p.Len())
		for v := range steps {
			steps[v] = divisor * (1 + rng.Int64N(12))
		}
		distance := func(set uint) int64 { return abs(start + sumOver(set, steps)) }
		want := slices.MinFunc(closed, func(x, y uint) int { return cmp.Compare(distance(x), distance(y)) })

		got, err := p.Balance(t.Context(), start, steps)
		if err != nil || !slices.Contains(closed, mask(got)) || distance(mask(got)) != distance(want) {
			t.Fatalf("got %b (%v), want one as good as %b", mask(got), err, want)
		}
	})
}

func TestBalanceOfTheWorkedExample(t *testing.T) {
	got, err := New(3, []Edge{{0, 1}}).Balance(t.Context(), -7, []int64{5, 4, 3})
	if err != nil || mask(got) != 0b101 {
		t.Errorf("got %b, %v", mask(got), err)
	}
}

func TestBalanceReturnsItsBestWhenStopped(t *testing.T) {
	// Fifty wide steps make a subset sum problem that the search cannot finish before it polls.
	rng := rand.New(rand.NewPCG(5, 6))
	steps := make([]int64, 50)
	for v := range steps {
		steps[v] = 1 + rng.Int64N(1<<55)
	}
	got, err := New(len(steps)).Balance(cancelled(t), -1<<58, steps)
	if !errors.Is(err, context.Canceled) || mask(got) == 0 {
		t.Errorf("got %b, %v", mask(got), err)
	}
}
