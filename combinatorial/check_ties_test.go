package combinatorial_test

import (
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func TestCheckAgreesWithTheDefinitionUnderTies(t *testing.T) {
	for _, stability := range fixture.Stabilities() {
		stable := 0
		fixture.Random(t, 100, fixture.Tied(stability), func(m *market.Market) {
			brute.Matchings(m, func(mu market.Matching) {
				verdict := fixture.Must(combinatorial.Check(m, mu))(t)
				if verdict.Stable() != brute.IsStable(m, mu) {
					t.Fatalf("%s, matching %v: %s", stability, mu, verdict.Describe(m))
				}
				if verdict.Stable() {
					stable++
				}
				if g := verdict.Blocking; g != nil {
					checkWitness(t, m, mu, g)
				}
			})
		})
		if stable < 30 {
			t.Errorf("%s: only %d matchings were stable", stability, stable)
		}
	}
}

func checkWitness(t *testing.T, m *market.Market, mu market.Matching, g *market.Group) {
	t.Helper()
	newcomer := g.Enter[0]
	if !brute.PairBlocks(m, mu, newcomer) || !brute.FeasibleTuple(m, g.Institute, g.Members) {
		t.Fatalf("matching %v: the witness %+v does not block", mu, g)
	}
	tied := len(g.Leave) > 0 && m.InstituteRank(g.Leave[0]) == m.InstituteRank(newcomer)
	if tied && m.Applicant(g.Leave[0]) == m.Applicant(newcomer) {
		tied = g.ApplicantIndifferent // a group goes by the applicant's own order
	}
	if g.InstituteIndifferent != tied || g.ApplicantIndifferent == m.Willing(mu)[newcomer] {
		t.Fatalf("matching %v: the witness %+v is wrong about who gains", mu, g)
	}
}

func TestCheckAgreesWithTheReferenceUnderTies(t *testing.T) {
	fixture.SmallTiedMarkets(t, func(m *market.Market, want []market.Matching) {
		var got []market.Matching
		brute.Matchings(m, func(mu market.Matching) {
			if fixture.Must(combinatorial.Check(m, mu))(t).Stable() {
				got = append(got, slices.Clone(mu))
			}
		})
		if !fixture.SameSet(got, want) {
			t.Fatalf("%s: got %v, want %v", m.Stability(), got, want)
		}
	})
}
