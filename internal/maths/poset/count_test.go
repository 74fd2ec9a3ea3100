package poset

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/csm-toolkit/csm/internal/failure"
)

func TestCountEqualsBruteForce(t *testing.T) {
	eachRandomOrder(func(_ *rand.Rand, p *Poset, closed []uint) {
		count, err := p.Count(t.Context())
		if err != nil || count.Int64() != int64(len(closed)) {
			t.Fatalf("counted %v (%v), want %d", count, err, len(closed))
		}
	})
}

func TestSharesEqualBruteForce(t *testing.T) {
	eachRandomOrder(func(_ *rand.Rand, p *Poset, closed []uint) {
		shares, err := p.Shares(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		for v := range int32(p.Len()) {
			var holding int64
			for _, set := range closed {
				if holds(set, v) {
					holding++
				}
			}
			want := big.NewRat(holding, int64(len(closed)))
			if shares[v].Cmp(want) != 0 {
				t.Fatalf("element %d is in %v of the sets %b, want %v", v, shares[v], closed, want)
			}
		}
	})
}

func TestCountOfTheWorkedExample(t *testing.T) {
	p := New(4, []Edge{{0, 2}, {1, 2}, {1, 3}})
	var whole *part
	err := p.countComponents(t.Context(), func(_ []int32, _ *counter, counted *part) { whole = counted })
	if err != nil {
		t.Fatal(err)
	}
	if whole.pivot != 1 || product(whole.in).Int64() != 6 || whole.count.Int64() != 8 {
		t.Errorf("pivot %d is in %v of %v sets", whole.pivot, product(whole.in), whole.count)
	}
}

func TestSharesOfAChainOfManyWords(t *testing.T) {
	const n = 1500
	shares, err := chain(n).Shares(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	// The closed sets of a chain are its n+1 prefixes.
	for v := range int64(n) {
		if shares[v].Cmp(big.NewRat(n-v, n+1)) != 0 {
			t.Fatalf("element %d is in %v of the sets", v, shares[v])
		}
	}
}

func TestCountingRefusesAnOrderBeyondItsMemory(t *testing.T) {
	const want = "counting would exceed the limit of 2 GiB of memory"
	p := chain(140_000)
	_, countErr := p.Count(t.Context())
	_, sharesErr := p.Shares(t.Context())
	for _, err := range []error{countErr, sharesErr} {
		if !errors.Is(err, failure.ErrLimit) || err.Error() != want {
			t.Errorf("got error %v", err)
		}
	}
}

func TestCountingChargesForEachPart(t *testing.T) {
	// The budget has room for one of the fork's three parts.
	c := &counter{ctx: t.Context(), known: map[string]*part{}, bytes: memoryBudget - 2*entryOverhead}
	if err := c.fillTables(fork()); err != nil {
		t.Fatal(err)
	}
	all := bitset{words: []uint64{0b111}}
	if _, err := c.countConnected(all); !errors.Is(err, failure.ErrLimit) {
		t.Errorf("got error %v", err)
	}
}

func TestCountStopsWithItsContext(t *testing.T) {
	if _, err := fork().Count(cancelled(t)); !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v", err)
	}
}
