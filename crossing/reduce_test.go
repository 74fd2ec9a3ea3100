package crossing

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func reducedMarket(t *testing.T, f Formula) *market.Market {
	t.Helper()
	spec := fixture.Must(f.Reduce())(t)
	return fixture.Must(market.New(spec, market.Options{}))(t)
}

// satisfiable tries every assignment of the variables a to d.
func satisfiable(f Formula) bool {
	variables := []string{"a", "b", "c", "d"}
	for chosen := range brute.Subsets(variables, len(variables)) {
		truth := map[string]bool{}
		for _, variable := range chosen {
			truth[variable] = true
		}
		if f.Satisfies(truth) {
			return true
		}
	}
	return false
}

func TestReductionAgreesWithSatisfiability(t *testing.T) {
	needSolver(t)
	triples := [][3]string{{"a", "b", "c"}, {"d", "b", "a"}, {"c", "a", "d"}, {"b", "c", "d"}}
	unsatisfiable := 0
	for clauses := range brute.Subsets(triples, len(triples)) {
		f := Formula(clauses)
		m := reducedMarket(t, f)
		if m.NumApplicants() != 36*len(f) || m.NumInstitutes() != 17*len(f) || m.Dropped() > 0 {
			t.Fatalf("%v: %d applicants, %d institutes and %d listings dropped",
				f, m.NumApplicants(), m.NumInstitutes(), m.Dropped())
		}

		got := fixture.Must(Solve(t.Context(), m, nil, nil))(t)
		if found := got.Matching != nil; found != satisfiable(f) {
			t.Fatalf("%v: satisfiable %v, result %+v", f, satisfiable(f), got)
		}
		if got.Matching == nil {
			unsatisfiable++
			continue
		}
		truth := fixture.Must(f.Assignment(m, got.Matching))(t)
		if !f.Satisfies(truth) {
			t.Errorf("%v is not satisfied by %v", f, truth)
		}
	}
	if unsatisfiable != 1 {
		t.Errorf("%d formulas are unsatisfiable, want only that of all four triples", unsatisfiable)
	}
}

func TestAssignmentRefusesTruthValuesThatBreakTheFormula(t *testing.T) {
	f := Formula{{"p", "q", "r"}, {"p", "s", "t"}}
	m := reducedMarket(t, f)
	matchings := map[string]market.Matching{
		"no variable is true":       fixture.Matching(t, m),
		"two in a clause are true":  fixture.Matching(t, m, "c1.a6:c1.i1", "c1.a1:c1.i1", "c2.a6:c2.i1"),
		"two clauses disagree on p": fixture.Matching(t, m, "c1.a6:c1.i1", "c2.a1:c2.i1"),
	}
	for name, mu := range matchings {
		truth, err := f.Assignment(m, mu)
		if truth != nil || !errors.Is(err, failure.ErrCrossCheck) {
			t.Errorf("%s: got %v, %v", name, truth, err)
		}
	}
}

func TestAssignmentRefusesAnotherMarket(t *testing.T) {
	f := Formula{{"p", "q", "r"}}
	_, err := f.Assignment(fixture.Parse(t, opposedMarket), market.Matching{})
	if err == nil || !strings.HasPrefix(err.Error(), "this is not the formula's market") {
		t.Errorf("got error %v", err)
	}
}

func TestReduceRefusesARepeatedVariable(t *testing.T) {
	for _, clause := range [][3]string{{"p", "p", "q"}, {"p", "q", "p"}, {"q", "p", "p"}} {
		_, err := Formula{{"p", "q", "r"}, clause}.Reduce()
		if err == nil || err.Error() != "clause 2 repeats a variable" {
			t.Errorf("%v: got error %v", clause, err)
		}
	}
}

func TestReduceRefusesAMarketBeyondTheLimit(t *testing.T) {
	// These k copies of a clause would have 6k² links, which is 54 million.
	f := slices.Repeat(Formula{{"p", "q", "r"}}, 3000)
	if _, err := f.Reduce(); !errors.Is(err, failure.ErrLimit) {
		t.Errorf("got error %v", err)
	}
}
