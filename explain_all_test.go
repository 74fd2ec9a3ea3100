package csm_test

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func TestAllRefusalsCoverEveryBetterPlace(t *testing.T) {
	fixture.Random(t, 60, fixture.Nested, func(m *market.Market) {
		stable := brute.Stable(m)
		for _, mu := range stable {
			a := market.Applicant(0)
			for refusals, err := range csm.AllRefusals(t.Context(), m, nil, mu) {
				if err != nil {
					t.Fatal(err)
				}
				checkRefusals(t, m, stable, a, &csm.Explanation{Matching: mu, Refusals: refusals})
				a++
			}
			if int(a) != m.NumApplicants() {
				t.Fatalf("explained %d of %d applicants", a, m.NumApplicants())
			}
		}
	})
}

func TestAllRefusalsEndWithAnError(t *testing.T) {
	m := fixture.Parse(t, `{"version": 1,
		"applicants": [{"name": "ana", "prefs": ["east"]}, {"name": "bo", "prefs": ["east"]}],
		"institutes": [{"name": "east", "capacity": 1, "prefs": ["ana", "bo"]}]}`)
	errorsOf := func(ctx context.Context, spec *market.Spec, mu market.Matching) (all []error) {
		for _, err := range csm.AllRefusals(ctx, m, spec, mu) {
			all = append(all, err)
		}
		return all
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	got := slices.Concat(
		errorsOf(cancelled, nil, market.Matching{0}),
		errorsOf(t.Context(), &market.Spec{}, market.Matching{0}),
		errorsOf(t.Context(), nil, market.Matching{7}))
	if len(got) != 3 || slices.Contains(got, nil) || !errors.Is(got[0], context.Canceled) {
		t.Errorf("got %v, want one error for each call", got)
	}
}
