package combinatorial_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func TestCheckAgreesWithTheDefinitionOnEveryMatching(t *testing.T) {
	fixture.Random(t, 120, fixture.Nested, func(m *market.Market) {
		brute.Matchings(m, func(mu market.Matching) {
			verdict := fixture.Must(combinatorial.Check(m, mu))(t)
			if verdict.Feasible() != brute.Feasible(m, mu) || verdict.Stable() != brute.IsStable(m, mu) {
				t.Fatalf("matching %v: %s", mu, verdict.Describe(m))
			}
			if g := verdict.Blocking; g != nil && !brute.Blocks(m, mu, g.Institute, g.Members) {
				t.Fatalf("matching %v: the witness %v does not block", mu, g.Members)
			}
		})
	})
}

func TestApplicantOptimalIsBestForEveryApplicant(t *testing.T) {
	fixture.Random(t, 400, fixture.Nested, func(m *market.Market) {
		stable := brute.Stable(m)
		top, err := combinatorial.ApplicantOptimal(t.Context(), m)
		if errors.As(err, new(*combinatorial.NoStableError)) != (len(stable) == 0) {
			t.Fatalf("%d stable matchings, but the error is %v", len(stable), err)
		}
		if err == nil && !brute.IsStable(m, top) {
			t.Fatalf("%v is not stable", top)
		}
		for _, mu := range stable {
			if !slices.EqualFunc(top, mu, func(p, q market.Pair) bool { return m.Applicant(p) == m.Applicant(q) && p <= q }) {
				t.Fatalf("%v is better than %v for someone", mu, top)
			}
		}
	})
}

func TestNoStableMatchingNamesTheShortfall(t *testing.T) {
	for classes, want := range map[string]string{
		`{"name": "x", "members": ["a"], "min": 2}`: `class "x" of institute "i" is 1 short: it gets 1, and its min is 2`,
		`{"name": "x", "members": ["a"], "min": 2}, {"name": "y", "members": [], "min": 2}`: `institute "i" is ` +
			`2 seat(s) short: the lower bounds inside it need 4, and its max is 2`,
	} {
		m := fixture.Parse(t, `{"version": 1, "applicants": [{"name": "a", "prefs": ["i"]}],
			"institutes": [{"name": "i", "capacity": 2, "prefs": ["a"], "classes": [`+classes+`]}]}`)
		_, err := combinatorial.ApplicantOptimal(t.Context(), m)
		if err == nil || err.Error() != "no stable matching exists: "+want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
