package experiments

// The ties study asks how many applicants go unplaced because ties are broken
// before the market is solved. A trial solves one market for the most pairs in
// three ways: with its ties broken as written, broken by a lottery, and kept.
//
// Once the ties are broken, all stable matchings have the same size, so the
// first two counts are exact. With ties kept the problem is NP-hard, and the
// search gives a matching and a bound. The cost of a tie-break is what the search
// places beyond it. That is a lower estimate, short by at most the gap to the
// bound: if a lottery places 88, the search 92 and the bound is 93, then the
// true cost is 4 or 5.
//
// The search does a fixed amount of work and asks no solver, so the trial's seed
// decides its answer. That work is O(pairs), and is nearly all of the study's time.

import (
	"context"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/market"
)

// The columns of a trial's values.
const (
	halfQuotaColumn = iota
	quarterQuotaColumn
	asWrittenColumn
	lotteryColumn
	keptColumn
	boundColumn
	provedColumn
)

// While one factor varies, the other stays at its value here. The setting that
// has both values belongs to both series, and is run once.
const (
	fixedTieRate = 0.5
	fixedSlack   = 0.25
)

func tiesStudy() study {
	s := study{
		name:          "ties",
		defaultTrials: 30,
		measures: []string{
			halfQuotaColumn:    "half-quota",
			quarterQuotaColumn: "quarter-quota",
			asWrittenColumn:    "placed-as-written",
			lotteryColumn:      "placed-by-lottery",
			keptColumn:         "placed-ties-kept",
			boundColumn:        "bound",
			provedColumn:       "proved",
		},
		measureTied: measureTieBreaks,
		summarise:   summariseTieBreaks,
	}
	for _, family := range []generate.Family{generate.Correlated, generate.Uniform} {
		for _, tieRate := range []float64{0, 0.25, fixedTieRate, 0.75, 1} {
			s.settings = append(s.settings, tiedSetting(family, tieRate, fixedSlack))
		}
		// Quotas are rounded up. These slacks and the fixed one still all give different quotas.
		for _, slack := range []float64{0, 0.1, 0.5, 1} {
			s.settings = append(s.settings, tiedSetting(family, fixedTieRate, slack))
		}
	}
	return s
}

// tiedSetting describes a market that is small, to keep an unproved search brief.
// Each institute has 16 seats, which halve twice without rounding. Lists are
// short, since with longer ones the search places nearly everyone in most settings.
func tiedSetting(family generate.Family, tieRate, slack float64) generate.Params {
	return generate.Params{
		Family:     family,
		Applicants: 96,
		Institutes: 6,
		ListLength: 2,
		Depth:      2,
		Slack:      slack,
		TieRate:    tieRate,
		// The weights go unused, but are drawn before the ties, and a row stands for `csm generate --weights`.
		MaxWeight: 100,
	}
}

// measureTieBreaks uses the seed both for the lottery and for the search, as the flag --seed does.
func measureTieBreaks(ctx context.Context, spec *market.Spec, seed uint64) ([]float64, error) {
	lottery, err := placeMost(ctx, spec, market.TiesByLottery, seed)
	if err != nil {
		return nil, err
	}
	kept, err := placeMost(ctx, spec, market.TiesKept, seed)
	if err != nil {
		return nil, err
	}
	proved := 0.0
	if kept.Status == csm.Optimal {
		proved = 1
	}

	// All institutes have the same quotas, and the generator lists a half and then its first quarter.
	// Quarters need four applicants, and an institute here has 32 on average.
	classes := spec.Institutes[0].Classes
	// Without lower bounds there is always a stable matching, and so a baseline and a bound.
	return []float64{
		halfQuotaColumn:    float64(classes[0].Max),
		quarterQuotaColumn: float64(classes[1].Max),
		asWrittenColumn:    nearestFloat(kept.Baseline.Value),
		lotteryColumn:      nearestFloat(lottery.Value),
		keptColumn:         nearestFloat(kept.Value),
		boundColumn:        nearestFloat(kept.Bound),
		provedColumn:       proved,
	}, nil
}

// placeMost looks for the largest stable matching under one rule for ties.
func placeMost(ctx context.Context, spec *market.Spec, rule market.TieRule, seed uint64) (*csm.Result, error) {
	m, err := market.New(spec, market.Options{Ties: rule, Seed: seed})
	if err != nil {
		return nil, err
	}
	return solveFully(ctx, m, csm.Options{Objective: csm.MaxSize, Seed: seed})
}
