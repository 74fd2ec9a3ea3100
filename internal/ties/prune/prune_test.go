package prune_test

import (
	"testing"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/internal/ties/prune"
	"github.com/csm-toolkit/csm/market"
)

func TestNoStablePairIsRuledOut(t *testing.T) {
	ruledOut := 0
	fixture.Random(t, 600, fixture.Tied(market.Weak), func(m *market.Market) {
		stable := brute.Stable(m)
		if len(stable) == 0 {
			return
		}
		for p, live := range prune.Live(t.Context(), m) {
			for _, mu := range stable {
				if !live && mu.Holds(market.Pair(p)) {
					t.Fatalf("pair %d is ruled out, and is in %v", p, mu)
				}
			}
			if !live {
				ruledOut++
			}
		}
	})
	if ruledOut < 500 {
		t.Errorf("only %d pairs were ruled out", ruledOut)
	}
}

func TestOnStrictListsOnlyPairsBetweenTopAndBottomAreLeft(t *testing.T) {
	shape := func(seed int) irregular.Shape { return irregular.Shape{Applicants: 20, Institutes: 3 + seed%3} }
	fixture.Random(t, 100, shape, func(m *market.Market) {
		lattice := fixture.Must(combinatorial.NewLattice(t.Context(), m))(t)
		for k, live := range prune.Live(t.Context(), m) {
			p := market.Pair(k)
			best := m.Places(lattice.Top(), m.Applicant(p))
			worst := m.Places(lattice.Bottom(), m.Applicant(p))
			if live && (len(best) == 0 || p < best[0] || p > worst[0]) {
				t.Fatalf("pair %d is live, and its applicant goes from %v to %v", p, best, worst)
			}
		}
	})
}
