package experiments

// This file tries the paper's theorems on random markets: those on deferred
// acceptance and rural hospitals from Section 2, and those on the polytope from
// Section 4. The judge is brute force, which tries every matching against every
// possible blocking group. That takes time exponential in the number of pairs,
// so the markets have at most six applicants and three institutes.

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
	"github.com/csm-toolkit/csm/separation"
)

func theoremClaims() []claim {
	plain := irregular.Shape{Applicants: 6, Institutes: 3}
	lowerBounds := irregular.Shape{Applicants: 6, Institutes: 3, LowerBounds: true}
	manyToMany := irregular.Shape{Applicants: 4, Institutes: 3, ManyToMany: true}
	return []claim{
		{
			source: "Algorithm",
			statement: "Deferred acceptance finds the applicants' best and institutes' worst stable matching, " +
				"or that there is none",
			test: onRandomMarkets(lowerBounds, deferredAcceptanceFindsTheTop),
		},
		{
			source:    "Algorithm",
			statement: "With nested classes and no lower bounds, a stable matching exists",
			test:      onRandomMarkets(plain, stableMatchingExists),
		},
		{
			source: "Rural hospitals",
			statement: "The unmatched, each head count and each outermost bottleneck's count are fixed; " +
				"so is who is held outside bottlenecks",
			test: onRandomMarkets(lowerBounds, ruralHospitals),
		},
		{
			source:    "Blocking pairs",
			statement: "Without lower bounds, a matching is stable exactly if no single pair blocks it",
			test:      onRandomMarkets(plain, pairsSuffice),
		},
		{
			source:    "Valid rows",
			statement: "Every stable matching meets every comb row and every class-tuple row",
			test:      onRandomMarkets(plain, rowsAreValid),
		},
		{
			source:    "Integrality",
			statement: "The optimum of rows (1) to (5) is a vertex, and that of the best stable matching",
			test:      onRandomMarkets(plain, optimumIsIntegral),
		},
		{
			source:    "Integrality",
			statement: "The same holds at 60 applicants, against the minimum cut",
			needs:     "HiGHS",
			test:      largerOptimumIsIntegral,
		},
		{
			source:    "Packing",
			statement: "Every cut through the bins is stable, and the cuts' mean is the point",
			test:      onRandomMarkets(plain, packingGivesThePointBack),
		},
		{
			source:    "Median",
			statement: "Giving each applicant their median place among stable matchings is stable",
			test:      onRandomMarkets(plain, mediansAreStable),
		},
		{
			source:    "Cloning",
			statement: "The stable matchings of a many-to-many market and of its clones correspond one to one",
			test:      onRandomMarkets(manyToMany, clonesCorrespond),
		},
		{
			source:    "Open problem",
			statement: "The LP over rotations finds the best stable matching with lower bounds too",
			test:      onRandomMarkets(lowerBounds, compactIsExact),
		},
	}
}

// An instance is what a theorem is tried on.
type instance struct {
	m      *market.Market
	stable []market.Matching // all of them, by brute force
	solver lp.Solver
}

// A property reports whether a theorem is true of one instance.
type property func(ctx context.Context, in instance) (bool, error)

// onRandomMarkets returns the test that tries a property on Config.Trials markets
// of one shape. It also counts those with several stable matchings, as most of
// the theorems say little about the others.
func onRandomMarkets(shape irregular.Shape, isTrueOf property) claimTest {
	return func(ctx context.Context, c Config) (finding, error) {
		passed := 0
		withSeveral := 0
		for number := range c.Trials {
			if err := ctx.Err(); err != nil {
				return finding{}, err
			}
			m, err := irregular.Market(shape, trialSeed(c.Seed, number))
			if err != nil {
				return finding{}, err
			}
			in := instance{m: m, stable: brute.Stable(m), solver: c.Solver}
			if len(in.stable) > 1 {
				withSeveral++
			}
			holds, err := isTrueOf(ctx, in)
			if err != nil {
				return finding{}, err
			}
			if holds {
				passed++
			}
		}
		return finding{
			computed: fmt.Sprintf("true of %d of %d random markets; %d have several stable matchings",
				passed, c.Trials, withSeveral),
			holds: passed == c.Trials,
		}, nil
	}
}

func deferredAcceptanceFindsTheTop(ctx context.Context, in instance) (bool, error) {
	m := in.m
	top, err := combinatorial.ApplicantOptimal(ctx, m)
	if errors.As(err, new(*combinatorial.NoStableError)) {
		return len(in.stable) == 0, nil
	}
	if err != nil {
		return false, err
	}
	asGoodForApplicant := func(p, q market.Pair) bool {
		return m.Applicant(p) == m.Applicant(q) && m.ApplicantRank(p) <= m.ApplicantRank(q)
	}
	for _, mu := range in.stable {
		if !slices.EqualFunc(top, mu, asGoodForApplicant) {
			return false, nil
		}
		for i := range m.Institutes() {
			if compareAt(m, i, top, mu) < 0 {
				return false, nil
			}
		}
	}
	return contains(in.stable, top), nil
}

func stableMatchingExists(_ context.Context, in instance) (bool, error) {
	return len(in.stable) > 0, nil
}

// ruralHospitals compares each stable matching with the next, round the list.
func ruralHospitals(_ context.Context, in instance) (bool, error) {
	for k, mu := range in.stable {
		next := in.stable[(k+1)%len(in.stable)]
		if !sameFixedFacts(in.m, mu, next) {
			return false, nil
		}
	}
	return true, nil
}

// sameFixedFacts reports whether other agrees with mu on all that the rural
// hospitals theorem fixes, given the bottlenecks of mu.
func sameFixedFacts(m *market.Market, mu, other market.Matching) bool {
	if !slices.Equal(m.Unmatched(mu), m.Unmatched(other)) {
		return false
	}
	counts := m.HeadCounts(mu)
	for c := range market.Class(m.NumClasses()) {
		isRoot := m.Parent(c) == market.NoClass
		countIsFixed := isRoot || outermostFull(m, counts, c) == c
		if countIsFixed && brute.Count(m, c, other) != counts[c] {
			return false
		}
	}
	for p := range m.Pairs() {
		outsideBottlenecks := outermostFull(m, counts, m.Class(p)) == market.NoClass
		if outsideBottlenecks && mu.Holds(p) != other.Holds(p) {
			return false
		}
	}
	return true
}

// outermostFull returns the largest class from c up whose head count is at its upper bound, or NoClass.
func outermostFull(m *market.Market, counts []int, c market.Class) market.Class {
	full := market.NoClass
	for ; c != market.NoClass; c = m.Parent(c) {
		if counts[c] == m.Max(c) {
			full = c
		}
	}
	return full
}

// pairsSuffice compares, on every matching, the check that looks for blocking
// pairs with brute force, which looks for blocking groups of any size.
func pairsSuffice(_ context.Context, in instance) (bool, error) {
	agree := true
	var firstErr error
	brute.Matchings(in.m, func(mu market.Matching) {
		if firstErr != nil {
			return
		}
		verdict, err := combinatorial.Check(in.m, mu)
		if err != nil {
			firstErr = err
			return
		}
		if verdict.Stable() != contains(in.stable, mu) {
			agree = false
		}
	})
	return agree, firstErr
}

// rowsAreValid writes out every row, without the oracles.
func rowsAreValid(_ context.Context, in instance) (bool, error) {
	m := in.m
	stable := in.stable
	if !m.ManyToOne() {
		// The rows are for applicants who want exactly one place.
		cloning, err := m.Clone()
		if err != nil {
			return false, err
		}
		m = cloning.Market
		stable = brute.Stable(m)
	}
	worst := 0.0
	for _, mu := range stable {
		x := m.Mean(mu).Values()
		for i := range m.Institutes() {
			worst = max(worst, brute.CombViolation(m, x, i, 0))
		}
		for c := range market.Class(m.NumClasses()) {
			worst = max(worst, brute.TupleViolation(m, x, c))
		}
	}
	return worst == 0, nil
}

func optimumIsIntegral(ctx context.Context, in instance) (bool, error) {
	optimum, err := solveLP(ctx, in.m, in.solver, lp.Options{Families: separation.All, Plain: true})
	if err != nil {
		return false, err
	}
	return optimum.integral && len(in.stable) > 0 && optimum.value == bestWeight(in.m, in.stable), nil
}

// largerOptimumIsIntegral takes one market that is far beyond brute force.
func largerOptimumIsIntegral(ctx context.Context, c Config) (finding, error) {
	m, err := generate.Market(generate.Params{
		Family:     generate.Opposed,
		Applicants: 60,
		Depth:      2,
		Slack:      0.25,
		MaxWeight:  100,
		Seed:       c.Seed,
	})
	if err != nil {
		return finding{}, err
	}
	optimum, err := solveLP(ctx, m, c.Solver, lp.Options{Plain: true})
	if err != nil {
		return finding{}, err
	}
	exact, err := solveFully(ctx, m, csm.Options{})
	if err != nil {
		return finding{}, err
	}
	want := nearestFloat(exact.Value)
	return finding{
		computed: fmt.Sprintf("the LP gives %g, integral: %v; the minimum cut gives %g",
			optimum.value, optimum.integral, want),
		holds: optimum.integral && optimum.value == want,
	}, nil
}

func packingGivesThePointBack(ctx context.Context, in instance) (bool, error) {
	// Half of the matchings count twice, so that the items differ in height.
	firstHalf := in.stable[:(len(in.stable)+1)/2]
	x := in.m.Mean(slices.Concat(in.stable, firstHalf)...)
	d, err := packing.Decompose(ctx, in.m, x)
	if err != nil {
		return false, err
	}
	for _, outcome := range d.Lottery {
		if !contains(in.stable, outcome.Matching) {
			return false, nil
		}
	}
	for p := range in.m.Pairs() {
		probability := new(big.Rat)
		for _, outcome := range d.Lottery {
			if outcome.Matching.Holds(p) {
				probability.Add(probability, outcome.Probability())
			}
		}
		if probability.Cmp(x.Rat(p)) != 0 {
			return false, nil
		}
	}
	return true, nil
}

// mediansAreStable tries every set of up to three stable matchings, which covers odd and even counts.
func mediansAreStable(ctx context.Context, in instance) (bool, error) {
	for some := range brute.Subsets(in.stable, 3) {
		if len(some) == 0 {
			continue
		}
		median, err := csm.Median(ctx, in.m, packing.Applicants, some...)
		if err != nil {
			return false, err
		}
		byDefinition := nthBestPlaces(some, (len(some)-1)/2)
		if !contains(in.stable, median) || !slices.Equal(median, byDefinition) {
			return false, nil
		}
	}
	return true, nil
}

// clonesCorrespond maps each stable matching of the clones back to the market.
// The images must be stable, distinct, and as many as the market has.
func clonesCorrespond(ctx context.Context, in instance) (bool, error) {
	cloning, err := in.m.Clone()
	if err != nil {
		return false, err
	}
	var images []market.Matching
	for mu, err := range csm.Enumerate(ctx, cloning.Market) {
		if err != nil {
			return false, err
		}
		image := make(market.Matching, len(mu))
		for k, p := range mu {
			image[k] = cloning.Original(p)
		}
		slices.Sort(image)
		if contains(images, image) || !contains(in.stable, image) {
			return false, nil
		}
		images = append(images, image)
	}
	return len(images) == len(in.stable), nil
}

func compactIsExact(ctx context.Context, in instance) (bool, error) {
	result, err := solveFully(ctx, in.m, csm.Options{Engine: csm.Compact, Solver: in.solver.Name()})
	if err != nil {
		return false, err
	}
	if result.Status == csm.None {
		return len(in.stable) == 0, nil
	}
	if !contains(in.stable, result.Matching) {
		return false, nil
	}
	return rounded(result.LP.Value, lpDigits) == bestWeight(in.m, in.stable), nil
}
