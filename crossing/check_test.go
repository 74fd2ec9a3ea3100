package crossing

import (
	"context"
	"errors"
	"testing"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/market"
)

// roomy markets have institutes with enough seats for exchanges of two against two.
func roomy(seed int) irregular.Shape {
	return irregular.Shape{
		Applicants:  6 + seed%2,
		Institutes:  1 + seed%3/2,
		LowerBounds: seed%5 > 0,
		Crossing:    true,
	}
}

// compareChecks holds c against the definition on every feasible matching. It
// returns how many of them it found blocked only by several newcomers at once.
func compareChecks(t *testing.T, c *checker) (needSeveral int) {
	t.Helper()
	m := c.m
	brute.Matchings(m, func(mu market.Matching) {
		if !brute.Feasible(m, mu) {
			return
		}
		groups := fixture.Must(c.blockingGroups(t.Context(), mu, m.NumInstitutes()))(t)
		if stable := len(groups) == 0; stable != brute.IsStable(m, mu) {
			t.Fatalf("matching %v: found %d blocking groups", mu, len(groups))
		}
		fewestNewcomers := m.NumPairs()
		for _, g := range groups {
			if !brute.Blocks(m, mu, g.Institute, g.Members) {
				t.Fatalf("matching %v: %v does not block", mu, g.Members)
			}
			fewestNewcomers = min(fewestNewcomers, len(g.Enter))
		}
		if len(groups) > 0 && fewestNewcomers > 1 {
			needSeveral++
		}
	})
	return needSeveral
}

func TestCheckAgreesWithTheDefinitionWithoutASolver(t *testing.T) {
	hideSolver(t)
	needSeveral := 0
	compare := func(m *market.Market) { needSeveral += compareChecks(t, newChecker(m)) }
	fixture.Random(t, 80, fixture.Crossing, compare)
	fixture.Random(t, 600, roomy, compare)
	if needSeveral < 10 {
		t.Errorf("only %d matchings needed a blocking group with several newcomers", needSeveral)
	}
}

func TestCheckAgreesWithTheDefinitionThroughTheSolver(t *testing.T) {
	needSolver(t)
	fixture.Random(t, 40, roomy, func(m *market.Market) {
		c := newChecker(m)
		c.budget = 0
		compareChecks(t, c)
	})
}

// labMarket is the worked example of exchange.go, with a fifth applicant and a
// lower bound. Holding b and d is blocked by a and c, and by nothing else.
const labMarket = `{"version": 1,
 "applicants": [
  {"name": "a", "prefs": ["lab"]}, {"name": "b", "prefs": ["lab"]}, {"name": "c", "prefs": ["lab"]},
  {"name": "d", "prefs": ["lab"]}, {"name": "e", "prefs": ["lab"]}],
 "institutes": [{"name": "lab", "capacity": 2, "prefs": ["a", "b", "c", "e", "d"], "classes": [
  {"name": "ab", "max": 1, "members": ["a", "b"]},
  {"name": "ad", "max": 1, "members": ["a", "d"]},
  {"name": "bc", "max": 1, "members": ["b", "c"]},
  {"name": "cd", "min": 1, "max": 2, "members": ["c", "d"]}]}]}`

func TestCheckReportsBreachesAndRefusesWhatIsNoMatching(t *testing.T) {
	m := fixture.Parse(t, labMarket)
	overfull := fixture.Matching(t, m, "a:lab", "d:lab")
	verdict := fixture.Must(Check(t.Context(), m, overfull))(t)
	if len(verdict.Breaches) != 1 || verdict.Blocking != nil {
		t.Errorf("got %+v", verdict)
	}
	if _, err := Check(t.Context(), m, market.Matching{99}); err == nil {
		t.Error("a pair that the market lacks was accepted")
	}
}

func TestCheckRefusesAFalseBlockingGroupFromTheSolver(t *testing.T) {
	m := fixture.Parse(t, labMarket)
	mu := fixture.Matching(t, m, "b:lab", "d:lab")
	tests := []struct {
		name    string
		values  []int64 // for a, b, c, e and d
		wantErr error
	}{
		{name: "the true one", values: []int64{1, 0, 1, 0, 0}},
		{name: "the set held", values: []int64{0, 1, 0, 0, 1}, wantErr: failure.ErrCrossCheck},
		{name: "above an upper bound", values: []int64{1, 0, 0, 0, 1}, wantErr: failure.ErrCrossCheck},
		{name: "below a lower bound", values: []int64{1, 0, 0, 1, 0}, wantErr: failure.ErrCrossCheck},
		{name: "worse on a seat", values: []int64{0, 0, 1, 1, 0}, wantErr: failure.ErrCrossCheck},
	}
	for _, test := range tests {
		c := newChecker(m)
		c.budget = 0
		c.solver.loaded = always(cpsat.Reply{Status: cpsat.Optimal, Values: test.values})
		groups, err := c.blockingGroups(t.Context(), mu, 1)
		if !errors.Is(err, test.wantErr) || (len(groups) == 1) != (test.wantErr == nil) {
			t.Errorf("%s: got %d blocking groups and error %v", test.name, len(groups), err)
		}
	}
}

func TestAnUndecidedCheckIsNeverAVerdict(t *testing.T) {
	m := fixture.Parse(t, labMarket)
	c := newChecker(m)
	c.budget = 0
	c.solver.loaded = always(cpsat.Reply{Status: cpsat.Unknown})
	if _, err := c.blockingGroups(t.Context(), fixture.Matching(t, m, "b:lab", "d:lab"), 1); err == nil {
		t.Error("the matching passed as stable")
	}
}

func TestAStoppedCheckDoesNotBlameAMissingSolver(t *testing.T) {
	hideSolver(t)
	m := fixture.Parse(t, labMarket)
	c := newChecker(m)
	c.budget = 0
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := c.blockingGroups(ctx, fixture.Matching(t, m, "b:lab", "d:lab"), 1)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got error %v", err)
	}
}
