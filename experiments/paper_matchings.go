package experiments

// This file has what the tests of the paper's claims share: a notation for
// matchings, and small questions about them.

import (
	"context"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// parseMatching reads a matching written like "i1: a1 a2; i2: a3". Its pairs
// must exist, but it need not be feasible.
func parseMatching(m *market.Market, text string) (market.Matching, error) {
	directory := m.Directory()
	mu := market.Matching{}
	for part := range strings.SplitSeq(text, ";") {
		institute, applicants, _ := strings.Cut(part, ":")
		for applicant := range strings.FieldsSeq(applicants) {
			p, err := directory.Pair(applicant, strings.TrimSpace(institute))
			if err != nil {
				return nil, err
			}
			mu = append(mu, p)
		}
	}
	slices.Sort(mu)
	return mu, nil
}

func parseMatchings(m *market.Market, texts ...string) ([]market.Matching, error) {
	var matchings []market.Matching
	for _, text := range texts {
		mu, err := parseMatching(m, text)
		if err != nil {
			return nil, err
		}
		matchings = append(matchings, mu)
	}
	return matchings, nil
}

// formatMatching is the inverse of parseMatching.
func formatMatching(m *market.Market, mu market.Matching) string {
	var parts []string
	for i := range m.Institutes() {
		var names []string
		for _, p := range heldBy(m, mu, i) {
			names = append(names, m.ApplicantName(m.Applicant(p)))
		}
		if len(names) > 0 {
			parts = append(parts, m.InstituteName(i)+": "+strings.Join(names, " "))
		}
	}
	return strings.Join(parts, "; ")
}

// heldBy returns the pairs that an institute holds, best first.
func heldBy(m *market.Market, mu market.Matching, i market.Institute) []market.Pair {
	return filter(m.List(i), mu.Holds)
}

// compareAt compares two matchings in the paper's lexicographic order for an
// institute. The result is negative if the institute prefers the first.
func compareAt(m *market.Market, i market.Institute, mu, other market.Matching) int {
	return slices.CompareFunc(heldBy(m, mu, i), heldBy(m, other, i), func(p, q market.Pair) int {
		return m.InstituteRank(p) - m.InstituteRank(q)
	})
}

func contains(matchings []market.Matching, mu market.Matching) bool {
	return slices.ContainsFunc(matchings, func(other market.Matching) bool { return slices.Equal(other, mu) })
}

func holdsAll(mu market.Matching, pairs []market.Pair) bool {
	for _, p := range pairs {
		if !mu.Holds(p) {
			return false
		}
	}
	return true
}

// filter returns, in a new slice, the items that pass a test.
func filter[T any](items []T, keep func(T) bool) []T {
	var kept []T
	for _, item := range items {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// nthBestPlaces sorts each applicant's places in some stable matchings, best
// first, and gives the applicant the one at position n. The middle position
// gives the paper's median.
//
// All stable matchings match the same applicants, and pairs are numbered by
// applicant and then by rank. So the same index in each matching belongs to the
// same applicant, and the smaller pair is the better place.
func nthBestPlaces(matchings []market.Matching, n int) market.Matching {
	chosen := market.Matching{}
	for k := range matchings[0] {
		var places []market.Pair
		for _, mu := range matchings {
			places = append(places, mu[k])
		}
		slices.Sort(places)
		chosen = append(chosen, places[n])
	}
	return chosen
}

// bestWeight returns the greatest weight among some matchings, of which there must be at least one.
func bestWeight(m *market.Market, matchings []market.Matching) float64 {
	best := slices.MaxFunc(matchings, func(x, y market.Matching) int {
		return m.TotalWeight(x).Cmp(m.TotalWeight(y))
	})
	return nearestFloat(m.TotalWeight(best))
}

// lpDigits is how many significant digits of an LP's value are compared with an
// exact one. On markets this small, the solvers' noise lies beyond them.
const lpDigits = 9

// An lpOptimum is the value of an LP, and whether the vertex that reaches it is a matching.
type lpOptimum struct {
	value    float64
	integral bool
}

// solveLP maximises the market's weights over the rows that opts choose. It
// turns presolve off, which would take on trust what the claims are to show.
func solveLP(ctx context.Context, m *market.Market, solver lp.Solver, opts lp.Options) (lpOptimum, error) {
	opts.Solver = solver
	opts.NoPresolve = true
	solution, err := lp.Solve(ctx, m, m.Weight, opts)
	if err != nil {
		return lpOptimum{}, err
	}
	return lpOptimum{value: rounded(solution.Value, lpDigits), integral: solution.Point.Integral()}, nil
}
