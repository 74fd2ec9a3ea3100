package propose_test

import (
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/ties/propose"
	"github.com/csm-toolkit/csm/market"
)

func TestLargeIsStableAndHasTwoThirdsOfTheMost(t *testing.T) {
	fixture.Random(t, 500, fixture.Tied(market.Weak), func(m *market.Market) {
		stable := brute.Stable(m)
		if len(stable) == 0 {
			return
		}
		mu := fixture.Must(propose.Large(t.Context(), m))(t)
		if brute.Feasible(m, mu) && !brute.IsStable(m, mu) {
			t.Fatalf("%v is not stable", mu)
		}
		for _, other := range stable {
			if m.RequireNoLowerBounds() == nil && 3*len(mu) < 2*len(other) {
				t.Fatalf("%v is less than two thirds of %v", mu, other)
			}
		}
	})
}

// As written, ana takes the seat that bo needs, and half the most are placed.
func TestLargeLeavesASeatToWhoeverHasNoOther(t *testing.T) {
	for _, lists := range [][2]string{{`[["x", "y"]]`, `["ana", "bo"]`}, {`["x", "y"]`, `[["ana", "bo"]]`}} {
		m := fixture.ParseTied(t, `{"version": 1,
			"applicants": [{"name": "ana", "prefs": `+lists[0]+`}, {"name": "bo", "prefs": ["x"]}],
			"institutes": [
				{"name": "x", "capacity": 1, "prefs": `+lists[1]+`},
				{"name": "y", "capacity": 1, "prefs": ["ana"]}]}`, market.Weak)
		got := fixture.Must(propose.Large(t.Context(), m))(t)
		if want := fixture.Matching(t, m, "ana:y", "bo:x"); !slices.Equal(got, want) {
			t.Errorf("with the lists %v: got %v, want %v", lists, got, want)
		}
	}
}

func TestFavouringAStableMatchingGivesOneNoWorseForAnyApplicant(t *testing.T) {
	fixture.Random(t, 200, fixture.Tied(market.Weak), func(m *market.Market) {
		for _, mu := range brute.Stable(m) {
			got := fixture.Must(propose.Broken(t.Context(), m, propose.Favouring(m, mu)))(t)
			if !brute.IsStable(m, got) || m.NumGroups() == 0 && !noWorse(m, got, mu) {
				t.Fatalf("favouring %v gives %v", mu, got)
			}
		}
	})
}

// noWorse reports whether x gives every applicant as many places as y, each of a tier at least as good.
func noWorse(m *market.Market, x, y market.Matching) bool {
	return slices.EqualFunc(x, y, func(p, q market.Pair) bool {
		return m.Applicant(p) == m.Applicant(q) && m.ApplicantRank(p) <= m.ApplicantRank(q)
	})
}

func TestSuperFindsTheApplicantsBestIfThereIsAny(t *testing.T) {
	var with, without int
	fixture.Random(t, 1000, fixture.Tied(market.Super), func(m *market.Market) {
		stable := brute.Stable(m)
		if len(stable) == 0 {
			without++
			return
		}
		with++
		got := fixture.Must(propose.Super(t.Context(), m))(t)
		for _, mu := range stable {
			if !brute.IsStable(m, got) || !noWorse(m, got, mu) {
				t.Fatalf("got %v, and %v is super-stable", got, mu)
			}
		}
	})
	if with < 100 || without < 100 {
		t.Errorf("%d markets had a super-stable matching, and %d had none", with, without)
	}
}
