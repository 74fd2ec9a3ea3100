package csm

import (
	"context"
	"math/big"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/constrained"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/maths/priority"
	"github.com/csm-toolkit/csm/market"
)

// An Objective says which stable matching is wanted. Ranks count from 1, and
// count tiers where ties are kept.
//
// Several objectives with commas between them are taken in order of importance,
// as in MaxSize + "," + Weight: each decides only among the best by those before.
type Objective string

// The objectives.
const (
	Weight           Objective = "weight"            // the greatest total weight
	ApplicantOptimal Objective = "applicant-optimal" // the best for every applicant
	InstituteOptimal Objective = "institute-optimal" // the best for every institute
	Egalitarian      Objective = "egalitarian"       // the least sum of both sides' ranks
	MinRegret        Objective = "min-regret"        // the least worst rank on either side
	RankMaximal      Objective = "rank-maximal"      // the most first choices, then second choices, and so on
	Generous         Objective = "generous"          // the fewest of the worst rank, then of the one before, and so on
	SexEqual         Objective = "sex-equal"         // the least difference between the sides' sums of ranks
	Any              Objective = "any"               // the first one found
	MaxSize          Objective = "max-size"          // the most pairs
	// ApplicantRanks is the least sum of the applicants' ranks. An empty place
	// counts one more than the last rank on its applicant's list.
	ApplicantRanks Objective = "applicant-ranks"
)

// Parts returns the objectives of a list, or just o if it is a single one.
func (o Objective) Parts() []Objective {
	var parts []Objective
	for part := range strings.SplitSeq(string(o), ",") {
		parts = append(parts, Objective(part))
	}
	return parts
}

func (o Objective) isList() bool { return strings.Contains(string(o), ",") }

// only reports whether every part of o is one of the given objectives.
func (o Objective) only(allowed ...Objective) bool {
	return !slices.ContainsFunc(o.Parts(), func(part Objective) bool { return !slices.Contains(allowed, part) })
}

// topIsBest reports whether the applicants' best stable matching, where there is one, meets the objective.
func (o Objective) topIsBest() bool {
	return o.only(ApplicantOptimal, Any, MaxSize, ApplicantRanks)
}

// linear reports whether the objective is the greatest total of some weights of modest size.
func (o Objective) linear() bool {
	return o.only(Weight, ApplicantOptimal, InstituteOptimal, Egalitarian, Any, MaxSize, ApplicantRanks)
}

// A weightFunc gives each pair a weight, whose total is to be made greatest.
type weightFunc = priority.Weights

// weights returns the weights of each part of a linear objective.
func (o Objective) weights(m *market.Market, minimize bool) []weightFunc {
	var weights []weightFunc
	for _, part := range o.Parts() {
		weights = append(weights, part.weight(m, minimize))
	}
	return weights
}

// weight returns the weights whose maximum is a single objective, or nil if it is not linear.
func (o Objective) weight(m *market.Market, minimize bool) weightFunc {
	switch o {
	case Weight:
		if minimize {
			return func(p market.Pair) float64 { return -m.Weight(p) }
		}
		return m.Weight
	// The top has the least sum of the applicants' ranks, and the bottom the greatest.
	case ApplicantOptimal, Any:
		return func(p market.Pair) float64 { return -float64(m.ApplicantRank(p)) }
	case InstituteOptimal:
		return func(p market.Pair) float64 { return float64(m.ApplicantRank(p)) }
	case Egalitarian:
		return func(p market.Pair) float64 { return -float64(m.ApplicantRank(p) + m.InstituteRank(p)) }
	case MaxSize:
		return func(market.Pair) float64 { return 1 }
	case ApplicantRanks:
		// A pair saves what an empty place would count, less its own rank.
		return func(p market.Pair) float64 { return float64(emptyRank(m, m.Applicant(p)) - m.ApplicantRank(p)) }
	default:
		return nil
	}
}

// emptyRank returns what an empty place of a counts for [ApplicantRanks].
func emptyRank(m *market.Market, a market.Applicant) int {
	first, end := m.Choices(a)
	if first == end {
		return 1
	}
	return m.ApplicantRank(end-1) + 1
}

// largestExactFloat is the size up to which a float64 holds every whole number, with a bit to spare.
const largestExactFloat = 1 << 52

// oneWeight returns weights whose maximum is a linear objective, for an engine
// that takes a float64 for each pair. A list must fit into those exactly.
func (o Objective) oneWeight(m *market.Market, minimize bool) (weightFunc, error) {
	if !o.isList() {
		return o.weight(m, minimize), nil
	}
	units, dropped := priority.Combine(m, o.weights(m, minimize)).Fit(largestExactFloat)
	if dropped > 0 {
		return nil, market.Unsupportedf(
			"the objectives %s together need more digits than this engine has; engine combinatorial is exact", o)
	}
	return func(p market.Pair) float64 { return float64(units[p]) }, nil
}

// values returns the value of each part of the objective for mu.
func (o Objective) values(m *market.Market, mu market.Matching) []*big.Rat {
	var values []*big.Rat
	for _, part := range o.Parts() {
		values = append(values, part.value(m, mu))
	}
	return values
}

// value returns a single objective's own number for mu, or the weight of mu where it has none.
func (o Objective) value(m *market.Market, mu market.Matching) *big.Rat {
	switch o {
	case Egalitarian, MaxSize, ApplicantRanks:
		return o.valueOfTotal(m, false, decimal.Sum(mu, o.weight(m, false)))
	case MinRegret:
		return big.NewRat(int64(m.Regret(mu)), 1)
	case SexEqual:
		var lead int64
		for _, p := range mu {
			lead += int64(m.ApplicantRank(p) - m.InstituteRank(p))
		}
		return big.NewRat(max(lead, -lead), 1)
	default:
		return m.TotalWeight(mu)
	}
}

// valueOfTotal turns a total of a single objective's weights into its value.
// It returns nil if there is no total, or if the value does not follow from it.
func (o Objective) valueOfTotal(m *market.Market, minimize bool, total *big.Rat) *big.Rat {
	switch {
	case total == nil:
		return nil
	case o == Egalitarian, o == Weight && minimize:
		return new(big.Rat).Neg(total)
	case o == Weight, o == MaxSize:
		return total
	case o == ApplicantRanks:
		var allEmpty, own big.Int
		for a := range m.Applicants() {
			own.SetInt64(int64(m.Capacity(a)) * int64(emptyRank(m, a)))
			allEmpty.Add(&allEmpty, &own)
		}
		value := new(big.Rat).SetInt(&allEmpty)
		return value.Sub(value, total)
	default:
		return nil
	}
}

// optimum runs the combinatorial engine. It takes its ranks from m, which is
// the lattice's market, or that market with its ties kept.
func (o Objective) optimum(
	ctx context.Context, m *market.Market, l *combinatorial.Lattice, minimize bool,
) (market.Matching, error) {
	switch {
	case o.topIsBest():
		return l.Top(), nil
	case o.isList():
		return constrained.Best(ctx, l, o.weights(m, minimize))
	case o == InstituteOptimal:
		return l.Bottom(), nil
	case o == MinRegret:
		return l.MinRegret(ctx)
	case o == RankMaximal:
		return l.RankMaximal(ctx)
	case o == Generous:
		return l.Generous(ctx)
	case o == SexEqual:
		return l.SexEqual(ctx)
	default:
		return l.MaxWeight(ctx, o.weight(m, minimize))
	}
}
