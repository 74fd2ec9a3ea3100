package experiments

// This file checks the reduction from one-in-three SAT, which the paper states in
// Section 3 and proves in an appendix. It has three kinds of gadget:
//
//   - The guard gadget has no stable matching by itself (Features A to C). It is
//     the example "no-stable".
//   - A pair gadget lets at most one of two literals of a clause be true (Claim B).
//   - A clause gadget makes exactly one of its three literals true (Claim C).
//
// A gadget alone is small enough for brute force. The market of a whole clause
// has 36 applicants and needs the search; paper_clauses.go has those tests.
//
// Names are those of crossing.Formula.Reduce: "c1.a2" is applicant 2 of the
// first clause's gadget, and "c1.p12.b1" is the first applicant of the second
// literal in the pair gadget of its literals 1 and 2.

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/market"
)

func gadgetClaims() []claim {
	const solver = "CP-SAT"
	clause := new(clauseClaims)
	return []claim{
		{
			source:    "Guard gadget",
			statement: "The list of institute 4 names applicant 4 twice; the second is applicant 5",
			erratum:   true,
			test:      guardAsPrinted,
		},
		{
			source: "Feature A",
			statement: "The gadget has no stable matching; " +
				"while institute 1 has a free seat, some group other than two for it blocks",
			test: featureA,
		},
		{
			source:    "Feature B",
			statement: "Without institute 1, the matching given is stable",
			test:      featureB,
		},
		{
			source:    "Feature C",
			statement: "Institute 1 has no class, and each other institute two that cross",
			test:      featureC,
		},
		{
			source:    "Claim B",
			statement: "A pair gadget that keeps its four applicants has just the three outcomes listed",
			test:      claimB,
		},
		{
			source:    "Claim C",
			statement: "Outcome 2 has applicant 5 twice; the second institute holds 6, 1 and 3",
			erratum:   true,
			test:      secondOutcome,
		},
		{
			source:    "Claim C",
			statement: "The three outcomes listed occur, and activate the second, third and first variable",
			needs:     solver,
			test:      clause.listedOutcomesOccur,
		},
		{
			source: "Claim C",
			statement: "There is a fourth outcome. " +
				"Like the first it activates the second variable, so the reduction stands",
			erratum: true,
			needs:   solver,
			test:    clause.fourthOutcome,
		},
		{
			source:    "Clause gadget",
			statement: "The garbled list of applicant 2 is institute 1, then institute 2",
			erratum:   true,
			needs:     solver,
			test:      clause.garbledList,
		},
		{
			source:    "Clause gadget",
			statement: "Lambda must take the first applicant of either literal of a pair",
			erratum:   true,
			needs:     solver,
			test:      narrowLambda,
		},
		{
			source:    "Reduction",
			statement: "The market has a stable matching exactly if the formula is satisfiable",
			needs:     solver,
			test:      reductionAgrees,
		},
	}
}

const (
	guardExample = "no-stable"
	// guardFirst is the guard gadget's institute 1.
	guardFirst market.Institute = 0
	// guardSeats is the capacity of each institute of the guard gadget.
	guardSeats = 2
)

// guardAsPrinted puts the misprint back, and sees the market refused.
func guardAsPrinted(context.Context, Config) (finding, error) {
	m, err := examples.Market(guardExample)
	if err != nil {
		return finding{}, err
	}
	spec := m.Spec()
	list := spec.Institutes[3].Prefs
	list[len(list)-1] = list[0]
	_, refusal := market.New(spec, market.Options{})
	return finding{
		computed: fmt.Sprintf("as printed it is no market (%v)", refusal),
		holds:    refusal != nil,
	}, nil
}

func featureA(context.Context, Config) (finding, error) {
	m, err := examples.Market(guardExample)
	if err != nil {
		return finding{}, err
	}
	stable := len(brute.Stable(m))
	withFreeSeat := 0
	blocked := 0
	brute.Matchings(m, func(mu market.Matching) {
		if len(heldBy(m, mu, guardFirst)) == guardSeats {
			return
		}
		withFreeSeat++
		if blockedWithoutFillingFirst(m, mu) {
			blocked++
		}
	})
	return finding{
		computed: fmt.Sprintf("%d are stable; %d of the %d with a free seat there are blocked so",
			stable, blocked, withFreeSeat),
		holds: stable == 0 && blocked == withFreeSeat,
	}, nil
}

// blockedWithoutFillingFirst reports whether a matching of the guard gadget has
// a blocking group other than one that takes both seats of institute 1.
func blockedWithoutFillingFirst(m *market.Market, mu market.Matching) bool {
	for i := range m.Institutes() {
		largest := guardSeats
		if i == guardFirst {
			largest--
		}
		for members := range brute.Subsets(m.List(i), largest) {
			if brute.Blocks(m, mu, i, members) {
				return true
			}
		}
	}
	return false
}

func featureB(context.Context, Config) (finding, error) {
	guard, err := examples.Market(guardExample)
	if err != nil {
		return finding{}, err
	}
	spec := guard.Spec()
	removeInstitute(spec, guardFirst)
	m, err := market.New(spec, market.Options{})
	if err != nil {
		return finding{}, err
	}
	given, err := parseMatching(m, "i2: a6 a3; i3: a5 a2; i4: a4 a1")
	if err != nil {
		return finding{}, err
	}
	stable := brute.Stable(m)
	givenIsStable := contains(stable, given)
	return finding{
		computed: fmt.Sprintf("%d stable, the one given among them: %v", len(stable), givenIsStable),
		holds:    givenIsStable,
	}, nil
}

func featureC(context.Context, Config) (finding, error) {
	m, err := examples.Market(guardExample)
	if err != nil {
		return finding{}, err
	}
	var counts []int
	var cross []bool
	for i := range m.Institutes() {
		_, found := m.Crossing(i)
		counts = append(counts, namedClasses(m, i))
		cross = append(cross, found)
	}
	return finding{
		computed: fmt.Sprintf("the institutes have %v classes", counts),
		holds:    slices.Equal(counts, []int{0, 2, 2, 2}) && slices.Equal(cross, []bool{false, true, true, true}),
	}, nil
}

// cutGadget cuts one gadget out of the market of one clause. It keeps the agents
// whose names are the prefix, one of the letters and a digit, and drops the
// prefix. With "c1." and "ai" it keeps "c1.a2" as "a2", but not "c1.p12.a1".
func cutGadget(prefix, letters string) (*market.Market, error) {
	whole, err := marketOf(oneClause())
	if err != nil {
		return nil, err
	}
	shorten := func(name string) (short string, inGadget bool) {
		short, hasPrefix := strings.CutPrefix(name, prefix)
		return short, hasPrefix && len(short) == 2 && strings.Contains(letters, short[:1])
	}
	// Going backwards, a removal renumbers only agents who have been dealt with.
	spec := whole.Spec()
	for a := len(spec.Applicants) - 1; a >= 0; a-- {
		short, inGadget := shorten(spec.Applicants[a].Name)
		if inGadget {
			spec.Applicants[a].Name = short
		} else {
			removeApplicant(spec, market.Applicant(a))
		}
	}
	for i := len(spec.Institutes) - 1; i >= 0; i-- {
		short, inGadget := shorten(spec.Institutes[i].Name)
		if inGadget {
			spec.Institutes[i].Name = short
		} else {
			removeInstitute(spec, market.Institute(i))
		}
	}
	return market.New(spec, market.Options{})
}

func claimB(context.Context, Config) (finding, error) {
	m, err := cutGadget("c1.p12.", "abi")
	if err != nil {
		return finding{}, err
	}
	listed, err := parseMatchings(m, "i1: a1 b2; i2: a2 b1", "i1: a2 b1; i2: a1 b2", "i1: a2 b2; i2: a1 b1")
	if err != nil {
		return finding{}, err
	}
	outcomes := filter(brute.Stable(m), func(mu market.Matching) bool { return len(mu) == m.NumApplicants() })
	confirmed := filter(listed, func(mu market.Matching) bool { return contains(outcomes, mu) })
	return finding{
		computed: fmt.Sprintf("it has %d, of which %d are listed", len(outcomes), len(confirmed)),
		holds:    len(outcomes) == len(listed) && len(confirmed) == len(listed),
	}, nil
}

func secondOutcome(context.Context, Config) (finding, error) {
	m, err := cutGadget("c1.", "ai")
	if err != nil {
		return finding{}, err
	}
	printed, err := parseMatching(m, "i1: a5 a2 a4; i2: a6 a1 a5")
	if err != nil {
		return finding{}, err
	}
	mended, err := parseMatching(m, "i1: a5 a2 a4; i2: a6 a1 a3")
	if err != nil {
		return finding{}, err
	}
	feasible := brute.Feasible(m, printed)
	stable := brute.IsStable(m, mended)
	return finding{
		computed: fmt.Sprintf("as printed it is feasible: %v; mended, it is stable: %v", feasible, stable),
		holds:    !feasible && stable,
	}, nil
}
