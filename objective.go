package csm

import (
	"context"
	"math/big"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/market"
)

// An Objective says which stable matching is wanted. Ranks count from 1.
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
)

// A weightFunc gives each pair a weight, whose total is to be made greatest.
type weightFunc = func(market.Pair) float64

// weight returns the weights whose maximum is the objective, or nil if there are none of modest size.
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
	default:
		return nil
	}
}

// value returns the objective's own number for mu, or the weight of mu where it has none.
func (o Objective) value(m *market.Market, mu market.Matching) *big.Rat {
	var applicants, institutes int64
	for _, p := range mu {
		applicants += int64(m.ApplicantRank(p))
		institutes += int64(m.InstituteRank(p))
	}
	switch o {
	case Egalitarian:
		return big.NewRat(applicants+institutes, 1)
	case MinRegret:
		return big.NewRat(int64(m.Regret(mu)), 1)
	case SexEqual:
		return big.NewRat(max(applicants-institutes, institutes-applicants), 1)
	default:
		return m.TotalWeight(mu)
	}
}

// sign turns a sum of the objective's weights into its value. It is 0 where the value is not that sum.
func (o Objective) sign(minimize bool) int64 {
	switch {
	case o == Egalitarian, o == Weight && minimize:
		return -1
	case o == Weight:
		return 1
	}
	return 0
}

// optimum runs the combinatorial engine on a lattice.
func (o Objective) optimum(ctx context.Context, l *combinatorial.Lattice, minimize bool) (market.Matching, error) {
	switch o {
	case ApplicantOptimal, Any:
		return l.Top(), nil
	case InstituteOptimal:
		return l.Bottom(), nil
	case MinRegret:
		return l.MinRegret(ctx)
	case RankMaximal:
		return l.RankMaximal(ctx)
	case Generous:
		return l.Generous(ctx)
	case SexEqual:
		return l.SexEqual(ctx)
	default:
		return l.MaxWeight(ctx, o.weight(l.Market(), minimize))
	}
}
