package packing_test

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

// nearlyEqual reports whether two outcomes have the same matching, and end within the tolerance of each other.
func nearlyEqual(a, b packing.Outcome) bool {
	gap, _ := new(big.Rat).Sub(a.To, b.To).Float64()
	return slices.Equal(a.Matching, b.Matching) && math.Abs(gap) < market.Tolerance
}

func TestNoiseDoesNotSplitTheLottery(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	eachMixture(t, 200, func(m *market.Market, mixture []market.Matching) {
		x := m.Mean(mixture...)
		noisy := slices.Clone(x.Values())
		for p := range noisy {
			noisy[p] += 1e-8 * (rng.Float64() - 0.5)
		}
		got := fixture.Must(packing.Decompose(t.Context(), m, market.NoisyPoint(noisy)))(t)
		want := fixture.Must(packing.Decompose(t.Context(), m, x))(t)
		checkShape(t, m, got)
		if !slices.EqualFunc(got.Lottery, want.Lottery, nearlyEqual) {
			t.Fatalf("got %v, want %v", got.Lottery, want.Lottery)
		}
	})
}

// driftingRing returns a market in which n applicants and n institutes form a
// ring, and a noisy point of it. The market has two stable matchings, and the
// point is close to their mean. From one applicant to the next, x drifts by 0.9
// tolerances, up to the far side of the ring and back. So every row is met within
// the tolerance, but heights that should be equal lie 0.45 n tolerances apart.
func driftingRing(t *testing.T, n, lowerBound int) (*market.Market, market.Point) {
	spec := &market.Spec{}
	var x []float64
	for k := range n {
		next := (k + 1) % n
		previous := (k + n - 1) % n
		spec.Applicants = append(spec.Applicants, market.ApplicantSpec{
			Name:     "a" + strconv.Itoa(k),
			Capacity: 1,
			Prefs:    []market.Institute{market.Institute(k), market.Institute(next)},
		})
		spec.Institutes = append(spec.Institutes, market.InstituteSpec{
			Name:     "i" + strconv.Itoa(k),
			Min:      lowerBound,
			Capacity: 1,
			Prefs:    []market.Applicant{market.Applicant(previous), market.Applicant(k)},
		})
		drift := 0.9 * market.Tolerance * float64(min(k, n-k))
		x = append(x, 0.5+drift, 0.5-drift)
	}
	m := fixture.Must(market.New(spec, market.Options{}))(t)
	return m, market.NoisyPoint(x)
}

// The smaller ring needs the first wider merge, and the larger one the second.
func TestNoiseThatAddsUpIsMergedMoreWidely(t *testing.T) {
	for _, n := range []int{40, 400} {
		m, x := driftingRing(t, n, 0)
		d := fixture.Must(packing.Decompose(t.Context(), m, x))(t)
		checkShape(t, m, d)
		if len(d.Lottery) != 2 || d.Exact {
			t.Errorf("ring of %d: got %d matchings, exact %v", n, len(d.Lottery), d.Exact)
		}
	}
}

func TestAPointTooNoisyToPackIsStillInside(t *testing.T) {
	m, x := driftingRing(t, 2400, 0)
	_, err := packing.Decompose(t.Context(), m, x)
	if err == nil || !strings.Contains(err.Error(), "too noisy to pack") {
		t.Fatalf("Decompose gives %v, want a complaint about the noise", err)
	}
	if errors.As(err, new(*packing.OutsideError)) || errors.Is(err, failure.ErrCrossCheck) {
		t.Errorf("the noise passes for a witness or a failed check: %v", err)
	}
	if err := packing.Separate(t.Context(), m, x); err != nil {
		t.Errorf("Separate gives %v, want nil", err)
	}
}

// With lower bounds no rows can vouch for the point, so it gets no second attempt.
func TestWithLowerBoundsAnUnstableCutIsTheWitness(t *testing.T) {
	m, x := driftingRing(t, 40, 1)
	_, err := packing.Decompose(t.Context(), m, x)
	outside := requireOutside(t, err)
	if outside.Cut == nil || outside.Verdict.Stable() {
		t.Errorf("the witness is %v, want a cut that is not stable", outside)
	}
}
