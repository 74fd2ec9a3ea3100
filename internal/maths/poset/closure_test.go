package poset

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/internal/failure"
)

func gainsOf(values ...int64) []big.Int {
	gains := make([]big.Int, len(values))
	for v, value := range values {
		gains[v].SetInt64(value)
	}
	return gains
}

func TestMaxClosureIsTheSmallestBestSet(t *testing.T) {
	eachRandomOrder(func(rng *rand.Rand, p *Poset, closed []uint) {
		values := make([]int64, p.Len())
		gains := make([]big.Int, p.Len())
		for v := range values {
			values[v] = rng.Int64N(11) - 5
			gains[v].Lsh(big.NewInt(values[v]), 70) // wider than a machine word
		}
		want := slices.MaxFunc(closed, func(x, y uint) int {
			byGain := cmp.Compare(sumOver(x, values), sumOver(y, values))
			if byGain != 0 {
				return byGain
			}
			return bits.OnesCount(y) - bits.OnesCount(x)
		})
		got, err := p.MaxClosure(t.Context(), gains)
		if err != nil || mask(got) != want {
			t.Fatalf("got %b (%v), want %b", mask(got), err, want)
		}
	})
}

func TestMaxClosureOfTheWorkedExample(t *testing.T) {
	for _, test := range []struct {
		lastGain int64
		want     uint
	}{
		{4, 0b111},
		{2, 0b000},
	} {
		got, err := fork().MaxClosure(t.Context(), gainsOf(-5, 3, test.lastGain))
		if err != nil || mask(got) != test.want {
			t.Errorf("last gain %d: got %b (%v), want %b", test.lastGain, mask(got), err, test.want)
		}
	}
}

func TestMaxClosureStopsWithItsContext(t *testing.T) {
	const n = 2 * pollEvery
	gains := gainsOf(slices.Repeat([]int64{1}, n)...)
	if _, err := chain(n).MaxClosure(cancelled(t), gains); !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v", err)
	}
}

func TestMaxClosureWithholdsTheSetOfAWrongFlow(t *testing.T) {
	// The best set is empty. Each fault makes the flow point to a set that loses.
	gains := gainsOf(-5, 3, 1)
	faults := map[string]func(*pseudoflow){
		"a surplus is never pushed": func(f *pseudoflow) { f.strong[1] = nil },
		"a gain is misread":         func(f *pseudoflow) { f.amounts[2].SetInt64(4) },
	}
	for name, spoil := range faults {
		f := newPseudoflow(fork(), gains)
		spoil(f)
		got, err := f.maxClosure(t.Context(), gains)
		if got != nil || !errors.Is(err, failure.ErrCrossCheck) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestCertificateRefusesEachKindOfFalseProof(t *testing.T) {
	// Each proof is on the fork, with one arc. In each false one the set gains
	// just the surplus, so that only the named fault gives it away.
	tests := []struct {
		name          string
		gains         []big.Int
		child, parent int32
		flow          int64
		set           []bool
		want          bool
	}{
		{
			name: "a true proof", gains: gainsOf(-1, 3, -1),
			child: 1, parent: 0, flow: 1,
			set: []bool{true, true, false}, want: true,
		},
		{
			name: "a set that is not closed", gains: gainsOf(-1, 3, -1),
			child: 1, parent: 0, flow: 0,
			set: []bool{false, true, false},
		},
		{
			name: "a negative flow", gains: gainsOf(3, -3, 0),
			child: 1, parent: 0, flow: -3,
			set: []bool{false, false, false},
		},
		{
			name: "an arc that is no edge", gains: gainsOf(0, -3, 3),
			child: 2, parent: 1, flow: 3,
			set: []bool{false, false, false},
		},
	}
	for _, test := range tests {
		f := newPseudoflow(fork(), test.gains)
		f.attach(test.child, test.parent)
		f.amounts[test.child].SetInt64(test.flow)
		if got := f.certifies(test.set, test.gains); got != test.want {
			t.Errorf("%s: certified %v, want %v", test.name, got, test.want)
		}
	}
}
