package experiments

// The convergence study asks how much work the cutting planes take as markets
// grow. The paper's oracles (Section 4.1) give a polynomial bound through the
// ellipsoid method, which says nothing of a loop around a simplex solver. So a
// trial solves one market by each of the three loops of package lp.
//
// The loops share nothing, not even the market's lattice: each is a whole call
// of csm.Solve, so that its time is what a user would wait.

import (
	"context"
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
	return []loop{
		{name: "plain", opts: csm.Options{Plain: true}},
		{name: "no-presolve", opts: csm.Options{NoPresolve: true}},
		{name: "default", opts: csm.Options{}},
	}
}

// loopMeasures are taken of each loop. Cuts include the seed rows, and the time includes the cross-check.
func loopMeasures() []string { return []string{"rounds", "cuts", "seconds"} }

// loopColumn returns where a trial's values have one measure of one loop, given the indices of both.
func loopColumn(loop, measure int) int { return loop*len(loopMeasures()) + measure }

func convergenceStudy() study {
	s := study{name: "convergence", defaultTrials: 5, measure: measureLoops, summarise: summariseLoops}
	for _, l := range loops() {
		for _, measure := range loopMeasures() {
			s.measures = append(s.measures, l.name+"-"+measure)
		}
	}
	for _, applicants := range []int{20, 40, 60, 80} {
		s.settings = append(s.settings, generate.Params{
			Family:     generate.Opposed,
			Applicants: applicants,
			Institutes: 10,
			ListLength: 10,
			Depth:      2,
			Slack:      0.25,
			MaxWeight:  100,
		})
	}
	return s
}

// measureLoops returns the loopMeasures of each loop in turn.
func measureLoops(ctx context.Context, m *market.Market, solver lp.Solver) ([]float64, error) {
	var values []float64
	for _, l := range loops() {
		opts := l.opts
		opts.Engine = csm.LP
		opts.Solver = solver.Name()

		start := time.Now()
		result, err := solveFully(ctx, m, opts)
		if err != nil {
			return nil, err
		}
		seconds := rounded(time.Since(start).Seconds(), 4)

		cuts := result.LP.Seeds + result.LP.Combs + result.LP.Tuples
		values = append(values, float64(result.LP.Rounds), float64(cuts), seconds)
	}
	return values, nil
}

// summariseLoops returns a row for each loop and size, and a panel for each measure.
func summariseLoops(samples []sample) ([]Table, []figure.Panel) {
	t := Table{
		Name:   "summary",
		Title:  "Means for each loop, with 95% intervals",
		Header: []string{"loop", "applicants", "trials"},
	}
	var panels []figure.Panel
	for _, measure := range loopMeasures() {
		t.Header = append(t.Header, measure, "interval of "+measure)
		panel := figure.Panel{Title: "Mean " + measure, X: "applicants", Y: measure, LogY: measure != "rounds"}
		panels = append(panels, panel)
	}
	for k, l := range loops() {
		for _, s := range samples {
			row := []any{l.name, s.setting.Applicants, len(s.trials)}
			for measure := range loopMeasures() {
				mean := estimateMean(s.column(loopColumn(k, measure)))
				mean.plot(&panels[measure], l.name, float64(s.setting.Applicants))
				row = append(row, mean.cells()...)
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return []Table{t}, panels
}
