package crossing

import (
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/market"
)

func TestGuessIsFeasibleAndNearlyAlwaysStable(t *testing.T) {
	const markets = 300
	upperBoundsOnly := func(seed int) irregular.Shape {
		shape := fixture.Crossing(seed)
		shape.LowerBounds = false
		return shape
	}
	stable := 0
	fixture.Random(t, markets, upperBoundsOnly, func(m *market.Market) {
		mu := guess(t.Context(), m, newInstitutes(m))
		if mu == nil || m.Validate(mu) != nil || !brute.Feasible(m, mu) {
			t.Fatalf("guessed %v", mu)
		}
		if brute.IsStable(m, mu) {
			stable++
		}
	})
	if stable < markets*95/100 {
		t.Errorf("only %d of %d guesses were stable", stable, markets)
	}
}

// wantSettledByGuess checks that Solve finds a matching of m without CP-SAT, and returns it.
func wantSettledByGuess(t *testing.T, m *market.Market) market.Matching {
	t.Helper()
	hideSolver(t)
	got := fixture.Must(Solve(t.Context(), m, nil, nil))(t)
	if !got.Proved || got.Matching == nil || got.Rounds != 0 {
		t.Fatalf("got %+v", got)
	}
	return got.Matching
}

func TestGuessNeedsNoSolverOnGeneratedData(t *testing.T) {
	for _, capacity := range []int{1, 2} {
		m := fixture.Must(generate.Market(generate.Params{
			Family:            generate.Correlated,
			Applicants:        500,
			ApplicantCapacity: capacity,
			Depth:             1,
			Slack:             0.25,
			Crossing:          true,
			Seed:              1,
		}))(t)
		if m.Laminar() {
			t.Fatal("the classes do not cross")
		}
		mu := wantSettledByGuess(t, m)
		if !brute.Feasible(m, mu) {
			t.Fatalf("capacity %d: the guess is not feasible", capacity)
		}
		wantGreedySetsHeld(t, m, mu)
	}
}

// wantGreedySetsHeld proves mu stable where brute force cannot: every willing
// pair that is not held would break a quota beside the better pairs held.
func wantGreedySetsHeld(t *testing.T, m *market.Market, mu market.Matching) {
	t.Helper()
	willing := m.Willing(mu)
	for i := range m.Institutes() {
		var better []market.Pair
		for _, p := range m.List(i) {
			withP := append(slices.Clip(better), p)
			if mu.Holds(p) {
				better = withP
			} else if willing[p] && brute.FeasibleTuple(m, i, withP) {
				t.Fatalf("%s has room for pair %d", m.InstituteName(i), p)
			}
		}
	}
}

func TestGuessNeedsNoSolverOnRealData(t *testing.T) {
	m := fixture.Load(t, "data/wpi/2018-2019/crossing.json")
	wantGreedySetsHeld(t, m, wantSettledByGuess(t, m))
}

func TestAnUnstableGuessIsNotAnAnswer(t *testing.T) {
	hideSolver(t)
	m := fixture.Must(examples.Market("no-stable"))(t)
	got, err := Solve(t.Context(), m, nil, nil)
	if err == nil || got.Proved || got.Matching != nil {
		t.Errorf("got %+v, %v", got, err)
	}
}
