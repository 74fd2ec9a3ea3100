package packing_test

import (
	"errors"
	"math/big"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

// requireOutside returns the witness in err. A point outside the polytope is an
// answer, so err must not pass for a failed check.
func requireOutside(t *testing.T, err error) *packing.OutsideError {
	t.Helper()
	var outside *packing.OutsideError
	if !errors.As(err, &outside) || errors.Is(err, failure.ErrCrossCheck) {
		t.Fatalf("got %v, want a witness that the point lies outside", err)
	}
	return outside
}

// A vertex of the unit cube lies in the polytope only if it is a stable matching.
func TestUnstableMatchingsAreOutside(t *testing.T) {
	fixture.Random(t, 35, fixture.Nested, func(m *market.Market) {
		hasRows := support.Takes(support.PaperRows, m)
		brute.Matchings(m, func(mu market.Matching) {
			_, err := packing.Decompose(t.Context(), m, m.Mean(mu))
			if brute.IsStable(m, mu) {
				if err != nil {
					t.Fatalf("stable matching %v: %v", mu, err)
				}
				return
			}
			outside := requireOutside(t, err)
			if hasRows && len(outside.Rows) == 0 {
				t.Fatalf("matching %v: no row is named: %v", mu, err)
			}
		})
	})
}

// The fault is too small for the oracles, so the witness is a cut.
func TestTheSmallestExactFaultIsFound(t *testing.T) {
	m := fixture.Parse(t, onePair)
	denominator := new(big.Int).Lsh(big.NewInt(1), 2000)
	numerator := new(big.Int).Sub(denominator, big.NewInt(1))
	x := m.ExactPoint(map[market.Pair]*big.Rat{0: new(big.Rat).SetFrac(numerator, denominator)})

	outside := requireOutside(t, packing.Separate(t.Context(), m, x))
	if !strings.Contains(outside.Error(), "the cut at height 0 is not stable") {
		t.Errorf("the witness is: %v", outside)
	}
}

// The layout cuts an item off at height 0, so only the quotas show that this one is too tall.
func TestABrokenQuotaIsOutside(t *testing.T) {
	m := fixture.Parse(t, onePair)
	x := market.NoisyPoint([]float64{1.5})
	_, decomposeErr := packing.Decompose(t.Context(), m, x)
	_, medianErr := packing.Median(t.Context(), m, x, packing.Applicants)

	const want = "the point lies outside the polytope: it violates the applicant row x(a,i) <= 1 by 0.5"
	for _, err := range []error{decomposeErr, medianErr} {
		got := requireOutside(t, err).Error()
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestMedianRefusesAnUnstableCut(t *testing.T) {
	m := fixture.Parse(t, onePair)
	_, err := packing.Median(t.Context(), m, m.Mean(market.Matching{}), packing.Applicants)
	outside := requireOutside(t, err)
	if outside.Cut == nil || len(outside.Cut.Matching) != 0 {
		t.Errorf("the witness is %v, want the empty matching", outside)
	}
}
