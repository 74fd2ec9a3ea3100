package experiments

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/crossing"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/market"
)

func gadgetClaims() []claim {
	const solver = "CP-SAT"
	return []claim{
		{place: "Guard gadget", erratum: true, test: guardAsPrinted, statement: "The list of institute 4 names applicant 4 twice; the second is applicant 5"},
		{place: "Feature A", test: featureA, statement: "The gadget has no stable matching; while institute 1 has a free seat, some group other than two for it blocks"},
		{place: "Feature B", test: featureB, statement: "Without institute 1, the matching given is stable"},
		{place: "Feature C", test: featureC, statement: "Institute 1 has no class, and each other institute two that cross"},
		{place: "Claim B", test: claimB, statement: "A pair gadget that keeps its four applicants has just the three outcomes listed"},
		{place: "Claim C", erratum: true, test: secondOutcome, statement: "Outcome 2 has applicant 5 twice; the second institute holds 6, 1 and 3"},
		{place: "Claim C", needs: solver, test: claimC, statement: "The three outcomes listed occur, and activate the second, third and first variable"},
		{place: "Claim C", erratum: true, needs: solver, test: fourthOutcome,
			statement: "There is a fourth outcome. Like the first it activates the second variable, so the reduction stands"},
		{place: "Clause gadget", erratum: true, needs: solver, test: garbledList, statement: "The garbled list of applicant 2 is institute 1, then institute 2"},
		{place: "Clause gadget", erratum: true, needs: solver, test: narrowLambda, statement: "Lambda must take the first applicant of either literal of a pair"},
		{place: "Reduction", needs: solver, test: reductionAgrees, statement: "The market has a stable matching exactly if the formula is satisfiable"},
	}
}

func guardAsPrinted(b *bench) (string, bool) {
	spec := b.example("no-stable").Spec()
	list := spec.Institutes[3].Prefs
	list[len(list)-1] = list[0]
	_, err := market.New(spec, market.Options{})
	return fmt.Sprintf("as printed it is no market (%v)", err), err != nil
}

func featureA(b *bench) (string, bool) {
	m := b.example("no-stable")
	stable, roomy, blocked := len(brute.Stable(m)), 0, 0
	brute.Matchings(m, func(mu market.Matching) {
		if len(heldBy(m, mu, 0)) == 2 {
			return
		}
		roomy++
		for i := range m.Institutes() {
			for group := range brute.Subsets(m.List(i), 2) {
				if (i != 0 || len(group) < 2) && brute.Blocks(m, mu, i, group) {
					blocked++
					return
				}
			}
		}
	})
	return fmt.Sprintf("%d are stable; %d of the %d with a free seat there are blocked so", stable, blocked, roomy), stable == 0 && blocked == roomy
}

func featureB(b *bench) (string, bool) {
	spec := b.example("no-stable").Spec()
	removeInstitute(spec, 0)
	m := b.build(spec, nil)
	stable := brute.Stable(m)
	given := contains(stable, matching(m, "i2: a6 a3; i3: a5 a2; i4: a4 a1"))
	return fmt.Sprintf("%d stable, the one given among them: %v", len(stable), given), given
}

func featureC(b *bench) (string, bool) {
	m := b.example("no-stable")
	var counts []int
	holds := true
	for i := range m.Institutes() {
		root, end := m.Classes(i)
		_, crosses := m.Crossing(i)
		counts, holds = append(counts, int(end-root-1)), holds && crosses == (i > 0)
	}
	return fmt.Sprintf("the institutes have %v classes", counts), holds && slices.Equal(counts, []int{0, 2, 2, 2})
}

func oneClause() crossing.Formula { return crossing.Formula{{"x", "y", "z"}} }

// gadget cuts from the market of one clause the agents whose names are a prefix, a letter and a digit, and drops the prefix.
func (b *bench) gadget(prefix, letters string) *market.Market {
	spec := b.build(oneClause().Reduce()).Spec()
	keep := func(name *string) bool {
		short, found := strings.CutPrefix(*name, prefix)
		*name = short
		return found && len(short) == 2 && strings.Contains(letters, short[:1])
	}
	for a := len(spec.Applicants) - 1; a >= 0; a-- {
		if !keep(&spec.Applicants[a].Name) {
			removeApplicant(spec, market.Applicant(a))
		}
	}
	for i := len(spec.Institutes) - 1; i >= 0; i-- {
		if !keep(&spec.Institutes[i].Name) {
			removeInstitute(spec, market.Institute(i))
		}
	}
	return b.build(spec, nil)
}

func claimB(b *bench) (string, bool) {
	m := b.gadget("c1.p12.", "abi")
	outcomes := slices.DeleteFunc(brute.Stable(m), func(mu market.Matching) bool { return len(mu) < m.NumApplicants() })
	listed := matchings(m, []string{"i1: a1 b2; i2: a2 b1", "i1: a2 b1; i2: a1 b2", "i1: a2 b2; i2: a1 b1"})
	found := slices.DeleteFunc(listed, func(mu market.Matching) bool { return !contains(outcomes, mu) })
	return fmt.Sprintf("it has %d, of which %d are listed", len(outcomes), len(found)), len(outcomes) == 3 && len(found) == 3
}

func secondOutcome(b *bench) (string, bool) {
	m := b.gadget("c1.", "ai")
	printed, mended := matching(m, "i1: a5 a2 a4; i2: a6 a1 a5"), matching(m, "i1: a5 a2 a4; i2: a6 a1 a3")
	feasible, stable := brute.Feasible(m, printed), contains(brute.Stable(m), mended)
	return fmt.Sprintf("as printed it is feasible: %v; mended, it is stable: %v", feasible, stable), !feasible && stable
}

// clauseOutcomes asks the search, for each three of the clause's applicants,
// for a stable matching in which its first institute holds them, and has brute
// force confirm it. It maps their digits to the variables that it activates.
func (b *bench) clauseOutcomes(m *market.Market) map[string]string {
	outcomes := map[string]string{}
	for digits := range brute.Subsets(strings.Split("123456", ""), 3) {
		if len(digits) < 3 {
			continue
		}
		wanted := matching(m, "c1.i1: c1.a"+strings.Join(digits, " c1.a"))
		weights := m.Mean(wanted).Values()
		found, err := crossing.Solve(b.ctx, m, func(p market.Pair) float64 { return weights[p] }, nil)
		if !b.ok(err) {
			return nil
		}
		if holdsAll(found.Matching, wanted) && brute.IsStable(m, found.Matching) {
			outcomes[strings.Join(digits, "")] = activated(m, found.Matching)
		}
	}
	return outcomes
}

func holdsAll(mu market.Matching, pairs []market.Pair) bool {
	return !slices.ContainsFunc(pairs, func(p market.Pair) bool { return !mu.Holds(p) })
}

// activated names the variables of oneClause whose first applicants hold their first choice in both their pair gadgets.
func activated(m *market.Market, mu market.Matching) (variables string) {
	for k, pairs := range []string{
		"c1.p12.i1: c1.p12.a1; c1.p13.i1: c1.p13.a1", "c1.p12.i1: c1.p12.b1; c1.p23.i1: c1.p23.a1", "c1.p13.i1: c1.p13.b1; c1.p23.i1: c1.p23.b1",
	} {
		if holdsAll(mu, matching(m, pairs)) {
			variables += oneClause()[0][k]
		}
	}
	return variables
}

func describeOutcomes(outcomes map[string]string) string {
	var parts []string
	for _, digits := range slices.Sorted(maps.Keys(outcomes)) {
		parts = append(parts, fmt.Sprintf("%s (%s)", digits, outcomes[digits]))
	}
	return strings.Join(parts, ", ")
}

func hasListedOutcomes(outcomes map[string]string) bool {
	return outcomes["135"] == "y" && outcomes["245"] == "z" && outcomes["236"] == "x"
}

func claimC(b *bench) (string, bool) {
	outcomes := b.clauseOutcomes(b.build(oneClause().Reduce()))
	return "for the clause x y z, institute 1 can hold " + describeOutcomes(outcomes), hasListedOutcomes(outcomes)
}

func fourthOutcome(b *bench) (string, bool) {
	outcomes := b.clauseOutcomes(b.build(oneClause().Reduce()))
	maps.DeleteFunc(outcomes, func(digits, _ string) bool { return slices.Contains([]string{"135", "245", "236"}, digits) })
	return "institute 1 can also hold " + describeOutcomes(outcomes), slices.Equal(slices.Collect(maps.Values(outcomes)), []string{"y"})
}

func garbledList(b *bench) (string, bool) {
	m := b.build(oneClause().Reduce())
	second, err := m.Directory().Applicant("c1.a2")
	if !b.ok(err) {
		return "", false
	}
	spec := m.Spec()
	spec.Applicants[second].Prefs = spec.Applicants[second].Prefs[:1]
	mended, short := b.clauseOutcomes(m), b.clauseOutcomes(b.build(spec, nil))
	return fmt.Sprintf("so all three listed outcomes occur: %v; with institute 1 alone there are only %s", hasListedOutcomes(mended), describeOutcomes(short)),
		hasListedOutcomes(mended) && !hasListedOutcomes(short)
}

func fourTriples() crossing.Formula {
	return crossing.Formula{{"w", "x", "y"}, {"w", "x", "z"}, {"w", "y", "z"}, {"x", "y", "z"}}
}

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

// narrowLambda leaves the applicants of each pair's second literal off the clauses' lists.
func narrowLambda(b *bench) (string, bool) {
	spec := b.build(fourTriples().Reduce()).Spec()
	for k, institute := range spec.Institutes {
		if strings.Count(institute.Name, ".") == 1 {
			spec.Institutes[k].Prefs = slices.DeleteFunc(institute.Prefs, func(a market.Applicant) bool { return strings.HasSuffix(spec.Applicants[a].Name, ".b1") })
		}
	}
	found, err := crossing.Solve(b.ctx, b.build(spec, nil), nil, nil)
	return fmt.Sprintf("with the first literal alone, an unsatisfiable formula has a stable matching: %v", found.Matching != nil),
		b.ok(err) && found.Matching != nil && !satisfiable(fourTriples())
}

func reductionAgrees(b *bench) (string, bool) {
	formulas, agreed, unsatisfiable := 0, 0, 0
	for clauses := range brute.Subsets(fourTriples(), 4) {
		f := crossing.Formula(clauses)
		if len(f) == 0 {
			continue
		}
		m := b.build(f.Reduce())
		found, err := crossing.Solve(b.ctx, m, nil, nil)
		if !b.ok(err) {
			break
		}
		_, readErr := f.Assignment(m, found.Matching)
		if formulas++; !satisfiable(f) {
			unsatisfiable++
		}
		if (found.Matching != nil) == satisfiable(f) && (readErr == nil) == satisfiable(f) {
			agreed++
		}
	}
	return fmt.Sprintf("true of %d of %d formulas; %d is unsatisfiable", agreed, formulas, unsatisfiable), agreed == formulas
}
