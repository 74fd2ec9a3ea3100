package experiments

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/report/figure"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// lattice tightens the quotas from a slack of 1, at which none binds, to 0, at which each half gets half the seats.
func lattice() study {
	s := study{
		name: "lattice", trials: 200, measure: measureLattice, summarise: summariseLattices,
		measures: []string{"rotations", "stable-matchings", "matched", "applicant-optimal-weight", "best-weight"},
	}
	for _, family := range []generate.Family{generate.Opposed, generate.Uniform, generate.Correlated} {
		for _, slack := range []float64{1, 0.75, 0.5, 0.25, 0.1, 0} {
			s.settings = append(s.settings, generate.Params{
				Family: family, Applicants: 200, Institutes: 10, ListLength: 5, Depth: 2, Slack: slack, MaxWeight: 100,
			})
		}
	}
	return s
}

func measureLattice(ctx context.Context, m *market.Market, _ lp.Solver) ([]float64, error) {
	l, err := combinatorial.NewLattice(ctx, m)
	if err != nil {
		return nil, err
	}
	count, countErr := l.Count(ctx)
	best, bestErr := l.MaxWeight(ctx, m.Weight)
	if err := cmp.Or(countErr, bestErr); err != nil {
		return nil, err
	}
	values := []float64{float64(l.NumRotations())}
	for _, exact := range []*big.Rat{new(big.Rat).SetInt(count), big.NewRat(int64(len(best)), 1), m.TotalWeight(l.Top()), m.TotalWeight(best)} {
		v, _ := exact.Float64()
		values = append(values, v)
	}
	return values, nil
}

func summariseLattices(groups []group) ([]Table, []figure.Panel) {
	t := Table{Name: "summary", Title: "Means as quotas tighten, with 95% intervals; that of the counts is geometric", Header: []string{
		"family", "slack", "trials", "rotations", "interval of rotations", "stable matchings", "interval of matchings", "gain %", "interval of gain",
	}}
	const x = "slack of the quotas (0 is tightest)"
	panels := []figure.Panel{
		{Title: "Rotations", X: x, Y: "mean"},
		{Title: "Stable matchings", X: x, Y: "geometric mean", LogY: true},
		{Title: "Gain over deferred acceptance", X: x, Y: "weight gained (%)"},
	}
	for _, g := range groups {
		logCount := g.mean(func(values []float64) float64 { return math.Log(values[1]) })
		row := []any{string(g.Family), g.Slack, len(g.trials)}
		for k, e := range []estimate{
			g.mean(measured(0)),
			{math.Exp(logCount.value), math.Exp(logCount.low), math.Exp(logCount.high)},
			g.mean(func(values []float64) float64 { return 100 * (values[4] - values[3]) / values[3] }),
		} {
			e.plot(&panels[k], string(g.Family), g.Slack)
			row = slices.Concat(row, e.cells())
		}
		t.Rows = append(t.Rows, row)
	}
	return []Table{t}, panels
}
