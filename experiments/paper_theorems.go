package experiments

import (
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

// A property is tested on one market and its stable matchings.
type property func(b *bench, m *market.Market, stable []market.Matching) bool

func theoremClaims() []claim {
	plain := irregular.Shape{Applicants: 6, Institutes: 3}
	floors := irregular.Shape{Applicants: 6, Institutes: 3, LowerBounds: true}
	many := irregular.Shape{Applicants: 4, Institutes: 3, ManyToMany: true}
	on := func(shape irregular.Shape, holds property) func(*bench) (string, bool) {
		return func(b *bench) (string, bool) {
			return b.onRandom(shape, func(m *market.Market, stable []market.Matching) bool { return holds(b, m, stable) })
		}
	}
	return []claim{
		{place: "Algorithm", statement: "Deferred acceptance finds the applicants' best and institutes' worst stable matching, or that there is none",
			test: on(floors, deferredAcceptanceIsExtreme)},
		{place: "Algorithm", statement: "With nested classes and no lower bounds, a stable matching exists",
			test: on(plain, func(_ *bench, _ *market.Market, stable []market.Matching) bool { return len(stable) > 0 })},
		{place: "Rural hospitals", statement: "The unmatched, each head count and each outermost bottleneck's count are fixed; so is who is held outside bottlenecks",
			test: on(floors, ruralHospitals)},
		{place: "Blocking pairs", statement: "Without lower bounds, a matching is stable exactly if no single pair blocks it", test: on(plain, pairsSuffice)},
		{place: "Valid rows", statement: "Every stable matching meets every comb row and every class-tuple row", test: on(plain, rowsAreValid)},
		{place: "Integrality", statement: "The optimum of rows (1) to (5) is a vertex, and that of the best stable matching", test: on(plain, optimumIsIntegral)},
		{place: "Integrality", statement: "The same holds at 60 applicants, against the minimum cut", needs: "HiGHS", test: largerOptimumIsIntegral},
		{place: "Packing", statement: "Every cut through the bins is stable, and the cuts' mean is the point", test: on(plain, packingGivesThePointBack)},
		{place: "Median", statement: "Giving each applicant their median place among stable matchings is stable", test: on(plain, mediansAreStable)},
		{place: "Cloning", statement: "The stable matchings of a many-to-many market and of its clones correspond one to one", test: on(many, clonesCorrespond)},
		{place: "Open problem", statement: "The LP over rotations finds the best stable matching with lower bounds too", test: on(floors, compactIsExact)},
	}
}

// ranksAt lists the ranks that an institute gets, best first, for the paper's lexicographic order.
func ranksAt(m *market.Market, mu market.Matching, i market.Institute) (ranks []int) {
	for _, p := range heldBy(m, mu, i) {
		ranks = append(ranks, m.InstituteRank(p))
	}
	return ranks
}

func deferredAcceptanceIsExtreme(b *bench, m *market.Market, stable []market.Matching) bool {
	top, err := combinatorial.ApplicantOptimal(b.ctx, m)
	if errors.As(err, new(*combinatorial.NoStableError)) {
		return len(stable) == 0
	}
	holds := b.ok(err) && contains(stable, top)
	for _, mu := range stable {
		holds = holds && slices.EqualFunc(top, mu, func(p, q market.Pair) bool { return m.Applicant(p) == m.Applicant(q) && p <= q })
		for i := range m.Institutes() {
			holds = holds && slices.Compare(ranksAt(m, top, i), ranksAt(m, mu, i)) >= 0
		}
	}
	return holds
}

func ruralHospitals(_ *bench, m *market.Market, stable []market.Matching) bool {
	holds := true
	for k, mu := range stable {
		other, counts := stable[(k+1)%len(stable)], m.HeadCounts(mu)
		// outermost returns the largest full class from c up, or NoClass.
		outermost := func(c market.Class) (full market.Class) {
			for full = market.NoClass; c != market.NoClass; c = m.Parent(c) {
				if counts[c] == m.Max(c) {
					full = c
				}
			}
			return full
		}
		holds = holds && slices.Equal(m.Unmatched(mu), m.Unmatched(other))
		for c := range market.Class(m.NumClasses()) {
			fixed := m.Parent(c) == market.NoClass || outermost(c) == c
			holds = holds && (!fixed || brute.Count(m, c, other) == counts[c])
		}
		for p := range m.Pairs() {
			holds = holds && (outermost(m.Class(p)) != market.NoClass || mu.Holds(p) == other.Holds(p))
		}
	}
	return holds
}

func pairsSuffice(b *bench, m *market.Market, stable []market.Matching) bool {
	holds := true
	brute.Matchings(m, func(mu market.Matching) {
		verdict, err := combinatorial.Check(m, mu)
		holds = holds && b.ok(err) && verdict.Stable() == contains(stable, mu)
	})
	return holds
}

func rowsAreValid(b *bench, m *market.Market, stable []market.Matching) bool {
	if !m.ManyToOne() {
		cloning, err := m.Clone()
		return b.ok(err) && rowsAreValid(b, cloning.Market, brute.Stable(cloning.Market))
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
	return worst == 0
}

func bestWeight(m *market.Market, stable []market.Matching) float64 {
	best, _ := m.TotalWeight(slices.MaxFunc(stable, func(x, y market.Matching) int { return m.TotalWeight(x).Cmp(m.TotalWeight(y)) })).Float64()
	return best
}

func optimumIsIntegral(b *bench, m *market.Market, stable []market.Matching) bool {
	value, integral := b.relax(m, lp.Options{Families: separation.All, Plain: true})
	return integral && len(stable) > 0 && value == bestWeight(m, stable)
}

func largerOptimumIsIntegral(b *bench) (string, bool) {
	m := b.build(generate.Spec(generate.Params{Family: generate.Opposed, Applicants: 60, Depth: 2, Slack: 0.25, MaxWeight: 100, Seed: b.Seed}))
	value, integral := b.relax(m, lp.Options{Plain: true})
	exact, err := csm.Solve(b.ctx, m, csm.Options{})
	if !b.ok(err) {
		return "", false
	}
	want, _ := exact.Value.Float64()
	return fmt.Sprintf("the LP gives %g, integral: %v; the minimum cut gives %g", value, integral, want), integral && value == want
}

func packingGivesThePointBack(b *bench, m *market.Market, stable []market.Matching) bool {
	x := m.Mean(slices.Concat(stable, stable[:(len(stable)+1)/2])...)
	d, err := packing.Decompose(b.ctx, m, x)
	if !b.ok(err) {
		return false
	}
	holds := !slices.ContainsFunc(d.Lottery, func(o packing.Outcome) bool { return !contains(stable, o.Matching) })
	for p := range m.Pairs() {
		mean := new(big.Rat)
		for _, o := range d.Lottery {
			if o.Matching.Holds(p) {
				mean.Add(mean, o.Probability())
			}
		}
		holds = holds && mean.Cmp(x.Rat(p)) == 0
	}
	return holds
}

// medianChoice gives each matched applicant their place at an index, from the best, among their places in the matchings.
func medianChoice(matchings []market.Matching, index int) market.Matching {
	median := market.Matching{}
	for seat := range matchings[0] {
		var places []market.Pair
		for _, mu := range matchings {
			places = append(places, mu[seat])
		}
		median = append(median, slices.Sorted(slices.Values(places))[index])
	}
	return median
}

func mediansAreStable(b *bench, m *market.Market, stable []market.Matching) bool {
	holds := true
	for some := range brute.Subsets(stable, 3) {
		if len(some) > 0 {
			cut, err := csm.Median(b.ctx, m, packing.Applicants, some...)
			holds = holds && b.ok(err) && contains(stable, cut) && slices.Equal(cut, medianChoice(some, (len(some)-1)/2))
		}
	}
	return holds
}

func clonesCorrespond(b *bench, m *market.Market, stable []market.Matching) bool {
	cloning, err := m.Clone()
	if !b.ok(err) {
		return false
	}
	var images []market.Matching
	for mu, err := range csm.Enumerate(b.ctx, cloning.Market) {
		for k, p := range mu {
			mu[k] = cloning.Original(p)
		}
		if slices.Sort(mu); !b.ok(err) || contains(images, mu) || !contains(stable, mu) {
			return false
		}
		images = append(images, mu)
	}
	return len(images) == len(stable)
}

func compactIsExact(b *bench, m *market.Market, stable []market.Matching) bool {
	result, err := csm.Solve(b.ctx, m, csm.Options{Engine: csm.Compact, Solver: b.Solver.Name()})
	if !b.ok(err) || len(stable) == 0 {
		return b.err == nil && result.Status == csm.None
	}
	return contains(stable, result.Matching) && rounded(result.LP.Value, 9) == bestWeight(m, stable)
}
