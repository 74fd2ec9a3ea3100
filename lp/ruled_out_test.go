package lp

import (
	"testing"

	"github.com/csm-toolkit/csm/certificate"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// oneSeatShort returns a market in which rejections go round and round, so that
// the deductions form a long chain. HiGHS cannot solve its LP with all pairs in.
func oneSeatShort(t *testing.T) *market.Market {
	params := generate.Params{
		Family: generate.Opposed, Applicants: 60, Institutes: 12, ApplicantCapacity: 2, MaxWeight: 100, Seed: 1,
	}
	spec := fixture.Must(generate.Spec(params))(t)
	spec.Institutes[0].Capacity--
	return fixture.Must(market.New(spec, market.Options{}))(t)
}

func TestALongChainOfDeductionsIsSolvedAndCertified(t *testing.T) {
	t.Parallel()
	m := oneSeatShort(t)
	best := fixture.Must(newLattice(t, m).MaxWeight(t.Context(), m.Weight))(t)
	total := decimal.Sum(best, m.Weight)
	want, _ := total.Float64()
	opts := Options{Solver: open(t, HiGHS), NoPresolve: true}
	if got := solve(t, m, opts).Value; !near(got, want) {
		t.Errorf("got %g, want %g", got, want)
	}

	proof := fixture.Must(Certify(t.Context(), m, best, certificate.Objective{Name: "weight"}, opts))(t)
	verdict := fixture.Must(certificate.Check(t.Context(), m, best, proof))(t)
	if !verdict.Optimal {
		t.Errorf("the certificate fails: %s", verdict.Reason)
	}
}

func TestNoStablePairIsRuledOut(t *testing.T) {
	ruledOut := 0
	check := func(m *market.Market, stable []market.Matching) {
		if _, err := separation.NewOracle(m); err != nil {
			return // The paper's rows are not for this market.
		}
		held := m.Mean(stable...).Values()
		for _, d := range greedyDeductions(t.Context(), m, separation.All) {
			for _, p := range d.pairs {
				ruledOut++
				if held[p] > 0 {
					t.Errorf("%s rules out the stable pair %d", d.row.Format(m), p)
				}
			}
		}
	}
	fixture.SmallMarkets(t, check)
	fixture.SmallGroupMarkets(t, check)
	if ruledOut == 0 {
		t.Error("no pair was ruled out")
	}
}
