package experiments

// The lattice study asks how much choice is left as quotas tighten: from a slack
// of 1, at which none binds, to 0, at which each half of a class gets half its
// seats. A trial builds the market's lattice once, counts its rotations and its
// stable matchings, and compares the weight of the best stable matching with
// that of the top, which deferred acceptance finds. Counting can take time
// exponential in the number of rotations, but is quick at these sizes.

import (
	"context"
	"math/big"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/report/figure"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// The columns of a trial's values.
const (
	rotationsColumn = iota
	stableMatchingsColumn
	matchedColumn
	topWeightColumn
	bestWeightColumn
)

func latticeStudy() study {
	s := study{
		name:          "lattice",
		defaultTrials: 200,
		measures: []string{
			rotationsColumn:       "rotations",
			stableMatchingsColumn: "stable-matchings",
			matchedColumn:         "matched",
			topWeightColumn:       "applicant-optimal-weight",
			bestWeightColumn:      "best-weight",
		},
		measure:   measureLattice,
		summarise: summariseLattices,
	}
	for _, family := range []generate.Family{generate.Opposed, generate.Uniform, generate.Correlated} {
		for _, slack := range []float64{1, 0.75, 0.5, 0.25, 0.1, 0} {
			s.settings = append(s.settings, generate.Params{
				Family:     family,
				Applicants: 200,
				Institutes: 10,
				ListLength: 5,
				Depth:      2,
				Slack:      slack,
				MaxWeight:  100,
			})
		}
	}
	return s
}

func measureLattice(ctx context.Context, m *market.Market, _ lp.Solver) ([]float64, error) {
	lattice, err := combinatorial.NewLattice(ctx, m)
	if err != nil {
		return nil, err
	}
	count, err := lattice.Count(ctx)
	if err != nil {
		return nil, err
	}
	best, err := lattice.MaxWeight(ctx, m.Weight)
	if err != nil {
		return nil, err
	}
	return []float64{
		rotationsColumn:       float64(lattice.NumRotations()),
		stableMatchingsColumn: nearestFloat(new(big.Rat).SetInt(count)),
		matchedColumn:         float64(len(best)),
		topWeightColumn:       nearestFloat(m.TotalWeight(lattice.Top())),
		bestWeightColumn:      nearestFloat(m.TotalWeight(best)),
	}, nil
}

// summariseLattices returns a row for each setting, and a panel for each measure of choice.
func summariseLattices(samples []sample) ([]Table, []figure.Panel) {
	t := Table{
		Name:  "summary",
		Title: "Means as quotas tighten, with 95% intervals; that of the counts is geometric",
		Header: []string{
			"family", "slack", "trials",
			"rotations", "interval of rotations",
			"stable matchings", "interval of matchings",
			"gain %", "interval of gain",
			"quotas", "placed", "interval of placed",
		},
	}
	const xLabel = "quota of a half (10 is tightest)"
	panels := []figure.Panel{
		{Title: "Rotations", X: xLabel, Y: "mean"},
		{Title: "Stable matchings", X: xLabel, Y: "geometric mean", LogY: true},
		{Title: "Gain over deferred acceptance", X: xLabel, Y: "weight gained (%)"},
	}
	for _, s := range samples {
		estimates := []estimate{
			estimateMean(s.column(rotationsColumn)),
			// Independent rotations multiply the count, so a few markets would swamp a plain mean.
			estimateGeometricMean(s.column(stableMatchingsColumn)),
			estimateMean(percentGains(s)),
		}
		family := string(s.setting.Family)
		row := []any{family, s.setting.Slack, len(s.trials)}
		for k, e := range estimates {
			e.plot(&panels[k], family, float64(s.quotas[0]))
			row = append(row, e.cells()...)
		}
		// Tight quotas could leave less choice merely by placing fewer, so the reader is shown how many they place.
		row = append(row, s.quotasUsed())
		row = append(row, estimateMean(s.column(matchedColumn)).cells()...)
		t.Rows = append(t.Rows, row)
	}
	return []Table{t}, panels
}

// percentGains returns, for each trial, how much more the best stable matching weighs than the top.
func percentGains(s sample) []float64 {
	gains := make([]float64, len(s.trials))
	for k, t := range s.trials {
		top := t.values[topWeightColumn]
		best := t.values[bestWeightColumn]
		gains[k] = 100 * (best - top) / top
	}
	return gains
}
