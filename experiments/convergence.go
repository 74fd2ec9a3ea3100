package experiments

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/report/figure"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// A loop is a way to run the cutting planes.
type loop struct {
	name string
	opts csm.Options
}

func loops() []loop {
	return []loop{{"plain", csm.Options{Plain: true}}, {"no-presolve", csm.Options{NoPresolve: true}}, {"default", csm.Options{}}}
}

// loopMeasures are taken of each loop. Cuts include the seed rows, and the time includes the cross-check.
func loopMeasures() []string { return []string{"rounds", "cuts", "seconds"} }

func convergence() study {
	s := study{name: "convergence", trials: 5, measure: measureLoops, summarise: summariseLoops}
	for _, l := range loops() {
		for _, measure := range loopMeasures() {
			s.measures = append(s.measures, l.name+"-"+measure)
		}
	}
	for _, applicants := range []int{20, 40, 60, 80} {
		s.settings = append(s.settings, generate.Params{
			Family: generate.Opposed, Applicants: applicants, Institutes: 10, ListLength: 10, Depth: 2, Slack: 0.25, MaxWeight: 100,
		})
	}
	return s
}

func measureLoops(ctx context.Context, m *market.Market, solver lp.Solver) (values []float64, err error) {
	for _, l := range loops() {
		l.opts.Engine, l.opts.Solver = csm.LP, solver.Name()
		start := time.Now()
		result, err := csm.Solve(ctx, m, l.opts)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		run := result.LP
		values = append(values, float64(run.Rounds), float64(run.Seeds+run.Combs+run.Tuples), rounded(time.Since(start).Seconds(), 4))
	}
	return values, nil
}

func summariseLoops(groups []group) ([]Table, []figure.Panel) {
	t := Table{Name: "summary", Title: "Means for each loop, with 95% intervals", Header: []string{"loop", "applicants", "trials"}}
	var panels []figure.Panel
	for _, measure := range loopMeasures() {
		t.Header = append(t.Header, measure, "interval of "+measure)
		panels = append(panels, figure.Panel{Title: "Mean " + measure, X: "applicants", Y: measure, LogY: measure != "rounds"})
	}
	for k, l := range loops() {
		for _, g := range groups {
			row := []any{l.name, g.Applicants, len(g.trials)}
			for j := range panels {
				mean := g.mean(measured(k*len(panels) + j))
				mean.plot(&panels[j], l.name, float64(g.Applicants))
				row = slices.Concat(row, mean.cells())
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return []Table{t}, panels
}
