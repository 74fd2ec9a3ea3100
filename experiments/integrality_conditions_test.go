package experiments

import (
	"math"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

func ungrouped(seed int) irregular.Shape {
	return irregular.Shape{Applicants: 4 + seed%3, Institutes: 2 + seed/3%3}
}

// measured returns what a trial records of a market, by the names of the log's columns.
func measured(t *testing.T, m *market.Market, solver lp.Solver) map[string]float64 {
	t.Helper()
	values := fixture.Must(measureGaps(t.Context(), m, solver))(t)
	named := map[string]float64{}
	for k, name := range integralityStudy().measures {
		named[name] = values[k]
	}
	return named
}

// canFill looks for a set that takes all the seats of an institute.
func canFill(m *market.Market, i market.Institute) bool {
	seats := m.Max(m.Root(i))
	for set := range brute.Subsets(m.List(i), seats) {
		if len(set) == seats && brute.FeasibleTuple(m, i, set) {
			return true
		}
	}
	return false
}

// unfillableOnesMatter reports, by brute force, whether some matching is stable
// only once the institutes that cannot be filled are set aside.
func unfillableOnesMatter(t *testing.T, m *market.Market) bool {
	t.Helper()
	spec := m.Spec()
	spec.Weights = nil
	for a, applicant := range spec.Applicants {
		spec.Applicants[a].Prefs = filter(applicant.Prefs, func(i market.Institute) bool { return canFill(m, i) })
	}
	rest := fixture.Must(market.New(spec, market.Options{}))(t)
	return slices.ContainsFunc(brute.Stable(rest), func(mu market.Matching) bool {
		var inWhole market.Matching
		for _, p := range mu {
			inWhole = append(inWhole, m.Find(rest.Applicant(p), rest.Institute(p)))
		}
		return !brute.IsStable(m, inWhole)
	})
}

func TestUnfillableInstitutesMatchBruteForce(t *testing.T) {
	fixture.Random(t, 300, ungrouped, func(m *market.Market) {
		for i := range m.Institutes() {
			if got := fillable(m, m.Root(i)); got != canFill(m, i) {
				t.Errorf("institute %d counts as fillable: %v", i, got)
			}
		}
	})
}

// A binding quota q forbids sets of q+1, and one inside it forbids smaller ones.
// So binding quotas are nested just if two least forbidden sets of different sizes meet.
func TestBindingLevelsMatchBruteForce(t *testing.T) {
	seen := map[bool]int{}
	fixture.Random(t, 300, ungrouped, func(m *market.Market) {
		for i := range m.Institutes() {
			// Whoever can never be held takes no part, and a max of 0 would count as a level.
			if slices.ContainsFunc(m.List(i), func(p market.Pair) bool {
				return !brute.FeasibleTuple(m, i, []market.Pair{p})
			}) {
				continue
			}
			nested := roomIn(m, m.Root(i), math.MaxInt).levels > 1
			seen[nested]++
			if nested != unequalSetsMeet(leastForbidden(m, i)) {
				t.Errorf("the binding quotas of institute %d count as nested: %v", i, nested)
			}
		}
	})
	if seen[true] == 0 || seen[false] == 0 {
		t.Errorf("the institutes are all of one kind: %v", seen)
	}
}

// leastForbidden returns the sets that an institute may not hold, but may without any one member.
func leastForbidden(m *market.Market, i market.Institute) [][]market.Pair {
	var sets [][]market.Pair
	for set := range brute.Subsets(m.List(i), len(m.List(i))) {
		least := !brute.FeasibleTuple(m, i, set)
		for k := range set {
			least = least && brute.FeasibleTuple(m, i, slices.Concat(set[:k], set[k+1:]))
		}
		if least {
			sets = append(sets, slices.Clone(set))
		}
	}
	return sets
}

func unequalSetsMeet(sets [][]market.Pair) bool {
	for _, a := range sets {
		for _, b := range sets {
			if len(a) != len(b) && slices.ContainsFunc(a, func(p market.Pair) bool { return slices.Contains(b, p) }) {
				return true
			}
		}
	}
	return false
}

func TestTheShortcutFailsJustWhereUnfillableInstitutesMatter(t *testing.T) {
	fixture.NeedSolvers(t)
	highs := fixture.Must(lp.OpenSolver(lp.HiGHS))(t)
	var failures, harmless, allFillable int
	fixture.Random(t, 400, ungrouped, func(m *market.Market) {
		// The claim is for the paper's markets. An applicant who wants no place can make an institute look fillable.
		if !m.ManyToOne() {
			return
		}
		got := measured(t, m, highs)
		matter := unfillableOnesMatter(t, m)
		if (got["full-combs-hunted-gap"] > 0) != matter || (got["full-combs-and-tuples-gap"] > 0 && !matter) {
			t.Errorf("the unfillable institutes matter: %v, but the trial gives %v", matter, got)
		}
		switch {
		case matter:
			failures++
		case got["unfillable-institutes"] > 0:
			harmless++
		default:
			allFillable++
		}
	})
	if min(failures, harmless, allFillable) == 0 {
		t.Errorf("%d markets fail, %d have harmless unfillable institutes, and %d none", failures, harmless, allFillable)
	}
}

// Nobody is ever placed at the institute "spare", yet it rules out the matching that the institutes like best.
func TestAnEmptyInstituteCanBreakTheShortcut(t *testing.T) {
	m := fixture.Parse(t, `{"version": 1,
		"applicants": [
			{"name": "ana", "prefs": ["north", "spare", "south"]},
			{"name": "bo", "prefs": ["south", "north"]}],
		"institutes": [
			{"name": "north", "capacity": 1, "prefs": ["bo", "ana"]},
			{"name": "south", "capacity": 1, "prefs": ["ana", "bo"]},
			{"name": "spare", "capacity": 2, "prefs": ["ana"]}]}`)
	if got := measured(t, m, embeddedSolver(t)); got["full-combs-hunted-gap"] != 2 {
		t.Errorf("got %v", got)
	}
}

func TestFactsOfFigure2(t *testing.T) {
	m := fixture.Must(examples.Market("comb-gap"))(t)
	facts := factsOf(fixture.Must(combinatorial.NewLattice(t.Context(), m))(t))
	if facts[mostSeatsFact] != 2 || facts[unfillableFact] != 0 || facts[bindingLevelsFact] != 2 {
		t.Errorf("got %v", facts)
	}
}

func TestConditionsAreCountedMarketByMarket(t *testing.T) {
	shortcut := slices.IndexFunc(relaxations(), func(r relaxation) bool { return r.name == fullCombsName })
	var trials []trial
	add := func(count int, unfillable, gap float64) {
		values := make([]float64, len(integralityStudy().measures))
		values[factColumn(unfillableFact)] = unfillable
		values[gapColumn(shortcut)] = gap
		trials = append(trials, slices.Repeat([]trial{{values: values}}, count)...)
	}
	add(1, 2, 0.5)
	add(2, 1, 0)
	add(3, 0, 7)
	add(4, 0, 0)

	want := []any{fullCombsName, "an institute cannot be filled", 1, 2, 3, 4}
	rows := conditionTable(trials).Rows
	if !slices.ContainsFunc(rows, func(row []any) bool { return slices.Equal(row, want) }) {
		t.Errorf("got %v", rows)
	}
}
