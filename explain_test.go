package csm_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func TestExplainCoversEveryBetterPlace(t *testing.T) {
	fixture.Random(t, 60, fixture.Nested, func(m *market.Market) {
		stable := brute.Stable(m)
		for a := range m.Applicants() {
			e := fixture.Must(csm.Explain(t.Context(), m, a, csm.ExplainOptions{}))(t)
			if (e.Matching == nil) != (len(stable) == 0) {
				t.Fatalf("got the matching %v of %d", e.Matching, len(stable))
			}
			if e.Matching != nil {
				checkRefusals(t, m, stable, a, e)
			}
		}
	})
}

func checkRefusals(t *testing.T, m *market.Market, stable []market.Matching, a market.Applicant, e *csm.Explanation) {
	t.Helper()
	var want, got []market.Pair
	first, end := m.Choices(a)
	for p := first; p < end; p++ {
		if !e.Matching.Holds(p) && brute.Willing(m, e.Matching, p) {
			want = append(want, p)
		}
	}
	for _, refusal := range e.Refusals {
		got = append(got, refusal.Pair)
		attainable := slices.ContainsFunc(stable, func(mu market.Matching) bool { return mu.Holds(refusal.Pair) })
		if refusal.Reason == csm.ReasonBlocks || (refusal.Attainable == csm.Yes) != attainable {
			t.Fatalf("applicant %d in %v: %+v", a, e.Matching, refusal)
		}
	}
	if !slices.Equal(got, want) {
		t.Fatalf("applicant %d in %v: explained %v, want %v", a, e.Matching, got, want)
	}
}

func TestExplainKnowsWhatWasWrittenFromTheSpec(t *testing.T) {
	const text = `{"version": 1,
		"applicants": [{"name": "ana", "prefs": ["west", "east"]}, {"name": "bo", "prefs": ["east"]}],
		"institutes": [
			{"name": "west", "capacity": 1, "prefs": []},
			{"name": "east", "capacity": 1, "prefs": [["bo", "ana"]]}]}`
	spec := fixture.Must(format.ReadSpec(t.Context(), format.Source{Reader: strings.NewReader(text)}))(t)
	m := fixture.Parse(t, text)
	e := fixture.Must(csm.Explain(t.Context(), m, 0, csm.ExplainOptions{Spec: spec}))(t)
	if len(e.Refusals) != 2 || e.Refusals[0].Reason != csm.ReasonNotListed || !e.Refusals[1].Tied {
		t.Errorf("got %+v", e.Refusals)
	}
	if _, err := csm.Explain(t.Context(), m, 2, csm.ExplainOptions{}); err == nil {
		t.Error("an applicant who does not exist is explained")
	}
}
