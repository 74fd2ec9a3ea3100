package experiments

// This file has the tests of the reduction that take the market of a whole
// formula, and so need CP-SAT. paper_gadgets.go lists their claims.

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/csm-toolkit/csm/crossing"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/market"
)

func oneClause() crossing.Formula { return crossing.Formula{{"x", "y", "z"}} }

// fourTriples is unsatisfiable: each variable is in three clauses, so the true
// literals cannot number four. Any fewer of its clauses are satisfiable.
func fourTriples() crossing.Formula {
	return crossing.Formula{{"w", "x", "y"}, {"w", "x", "z"}, {"w", "y", "z"}, {"x", "y", "z"}}
}

// satisfiable tries every assignment of a formula in the variables w, x, y and z.
func satisfiable(f crossing.Formula) bool {
	variables := []string{"w", "x", "y", "z"}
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

func marketOf(f crossing.Formula) (*market.Market, error) {
	spec, err := f.Reduce()
	if err != nil {
		return nil, err
	}
	return market.New(spec, market.Options{})
}

// clauseOutcomes maps the three applicants that the first institute of oneClause
// holds in a stable matching to the variables that are then true: "236" to "x".
type clauseOutcomes map[string]string

// listedOutcomes are those of the paper's Claim C.
func listedOutcomes() clauseOutcomes {
	return clauseOutcomes{"135": "y", "245": "z", "236": "x"}
}

func (o clauseOutcomes) includeListed() bool {
	for held, variables := range listedOutcomes() {
		if o[held] != variables {
			return false
		}
	}
	return true
}

func (o clauseOutcomes) String() string {
	var parts []string
	for _, held := range slices.Sorted(maps.Keys(o)) {
		parts = append(parts, fmt.Sprintf("%s (%s)", held, o[held]))
	}
	return strings.Join(parts, ", ")
}

// findOutcomes tries each of the twenty ways to choose three of the clause's six
// applicants. It asks the search for the stable matching in which the first
// institute holds the most of them, and has brute force confirm one that holds all.
func findOutcomes(ctx context.Context, m *market.Market) (clauseOutcomes, error) {
	const seats = 3
	outcomes := clauseOutcomes{}
	for digits := range brute.Subsets([]string{"1", "2", "3", "4", "5", "6"}, seats) {
		if len(digits) < seats {
			continue
		}
		wanted, err := parseMatching(m, "c1.i1: c1.a"+strings.Join(digits, " c1.a"))
		if err != nil {
			return nil, err
		}
		weight := func(p market.Pair) float64 {
			if wanted.Holds(p) {
				return 1
			}
			return 0
		}
		found, err := crossing.Solve(ctx, m, weight, nil)
		if err != nil {
			return nil, err
		}
		if !holdsAll(found.Matching, wanted) || !brute.IsStable(m, found.Matching) {
			continue
		}
		variables, err := activated(m, found.Matching)
		if err != nil {
			return nil, err
		}
		outcomes[strings.Join(digits, "")] = variables
	}
	return outcomes, nil
}

// activated names the variables of oneClause whose first applicants hold their
// first choice in both their pair gadgets.
func activated(m *market.Market, mu market.Matching) (string, error) {
	firstChoices, err := parseMatchings(m,
		"c1.p12.i1: c1.p12.a1; c1.p13.i1: c1.p13.a1", // x
		"c1.p12.i1: c1.p12.b1; c1.p23.i1: c1.p23.a1", // y
		"c1.p13.i1: c1.p13.b1; c1.p23.i1: c1.p23.b1", // z
	)
	if err != nil {
		return "", err
	}
	variables := ""
	for k, variable := range oneClause()[0] {
		if holdsAll(mu, firstChoices[k]) {
			variables += variable
		}
	}
	return variables, nil
}

// clauseClaims has the three tests that need the outcomes of oneClause. Finding
// those takes twenty searches, so the first test to ask does it for all.
type clauseClaims struct {
	once  sync.Once
	found clauseOutcomes
	err   error
}

// outcomes returns a map that the tests share, and must not write to.
func (c *clauseClaims) outcomes(ctx context.Context) (clauseOutcomes, error) {
	c.once.Do(func() {
		m, err := marketOf(oneClause())
		if err != nil {
			c.err = err
			return
		}
		c.found, c.err = findOutcomes(ctx, m)
	})
	return c.found, c.err
}

func (c *clauseClaims) listedOutcomesOccur(ctx context.Context, _ Config) (finding, error) {
	outcomes, err := c.outcomes(ctx)
	if err != nil {
		return finding{}, err
	}
	return finding{
		computed: "for the clause x y z, institute 1 can hold " + outcomes.String(),
		holds:    outcomes.includeListed(),
	}, nil
}

func (c *clauseClaims) fourthOutcome(ctx context.Context, _ Config) (finding, error) {
	outcomes, err := c.outcomes(ctx)
	if err != nil {
		return finding{}, err
	}
	unlisted := maps.Clone(outcomes)
	for held := range listedOutcomes() {
		delete(unlisted, held)
	}
	variables := slices.Collect(maps.Values(unlisted))
	return finding{
		computed: "institute 1 can also hold " + unlisted.String(),
		holds:    slices.Equal(variables, []string{"y"}),
	}, nil
}

// garbledList tries the other reading of the list, institute 1 alone, and sees a listed outcome lost.
func (c *clauseClaims) garbledList(ctx context.Context, _ Config) (finding, error) {
	mended, err := c.outcomes(ctx)
	if err != nil {
		return finding{}, err
	}
	m, err := clauseWithShortList()
	if err != nil {
		return finding{}, err
	}
	short, err := findOutcomes(ctx, m)
	if err != nil {
		return finding{}, err
	}
	return finding{
		computed: fmt.Sprintf("so all three listed outcomes occur: %v; with institute 1 alone there are only %s",
			mended.includeListed(), short),
		holds: mended.includeListed() && !short.includeListed(),
	}, nil
}

// clauseWithShortList returns the market of oneClause in which applicant 2 lists only their first choice.
func clauseWithShortList() (*market.Market, error) {
	m, err := marketOf(oneClause())
	if err != nil {
		return nil, err
	}
	second, err := m.Directory().Applicant("c1.a2")
	if err != nil {
		return nil, err
	}
	spec := m.Spec()
	spec.Applicants[second].Prefs = spec.Applicants[second].Prefs[:1]
	return market.New(spec, market.Options{})
}

// narrowLambda follows the paper's text, which leaves the applicants of each
// pair's second literal off the clauses' lists, and sees the reduction break.
func narrowLambda(ctx context.Context, _ Config) (finding, error) {
	formula := fourTriples()
	whole, err := marketOf(formula)
	if err != nil {
		return finding{}, err
	}
	spec := whole.Spec()
	ofSecondLiteral := func(a market.Applicant) bool { return strings.HasSuffix(spec.Applicants[a].Name, ".b1") }
	for k, institute := range spec.Institutes {
		inClauseGadget := strings.Count(institute.Name, ".") == 1
		if inClauseGadget {
			spec.Institutes[k].Prefs = slices.DeleteFunc(institute.Prefs, ofSecondLiteral)
		}
	}
	m, err := market.New(spec, market.Options{})
	if err != nil {
		return finding{}, err
	}
	found, err := crossing.Solve(ctx, m, nil, nil)
	if err != nil {
		return finding{}, err
	}
	hasStable := found.Matching != nil
	return finding{
		computed: fmt.Sprintf("with the first literal alone, an unsatisfiable formula has a stable matching: %v",
			hasStable),
		holds: hasStable && !satisfiable(formula),
	}, nil
}

// reductionAgrees tries the fifteen formulas that have some of the clauses of fourTriples.
func reductionAgrees(ctx context.Context, _ Config) (finding, error) {
	var formulas, agreed, unsatisfiable int
	all := fourTriples()
	for clauses := range brute.Subsets(all, len(all)) {
		if len(clauses) == 0 {
			continue
		}
		f := crossing.Formula(clauses)
		m, err := marketOf(f)
		if err != nil {
			return finding{}, err
		}
		found, err := crossing.Solve(ctx, m, nil, nil)
		if err != nil {
			return finding{}, err
		}
		// Assignment refuses a matching whose truth values do not satisfy the formula.
		_, refusal := f.Assignment(m, found.Matching)
		hasStable := found.Matching != nil
		hasAssignment := refusal == nil
		want := satisfiable(f)

		formulas++
		if !want {
			unsatisfiable++
		}
		if hasStable == want && hasAssignment == want {
			agreed++
		}
	}
	return finding{
		computed: fmt.Sprintf("true of %d of %d formulas; %d is unsatisfiable", agreed, formulas, unsatisfiable),
		holds:    agreed == formulas,
	}, nil
}
