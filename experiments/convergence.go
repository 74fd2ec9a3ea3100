package experiments

// The convergence study asks how much work the cutting planes take as markets
// grow. The paper's oracles (Section 4.1) give a polynomial bound through the
// ellipsoid method, which says nothing of a loop around a simplex solver. So a
// trial solves one market by each of the three loops of package lp.
//
// A market can grow by more institutes or by larger ones, and the loops take the
// two very differently. So each has a series, as do the quotas and their depth.
//
// The loops share nothing, not even the market's lattice: each is a whole call
// of csm.Solve, so that its time is what a user would wait.

import (
	"context"
	"time"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/combinatorial"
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

// loopRotationsColumn returns where a trial's values have the market's rotations, which follow the loops.
func loopRotationsColumn() int { return loopColumn(len(loops()), 0) }

func convergenceStudy() study {
	s := study{
		name:          "convergence",
		settings:      settingsOf(convergenceSeries()),
		defaultTrials: 10,
		measure:       measureLoops,
		summarise:     summariseLoops,
		earlier:       earlierConvergenceStudy,
	}
	for _, l := range loops() {
		for _, measure := range loopMeasures() {
			s.measures = append(s.measures, l.name+"-"+measure)
		}
	}
	s.measures = append(s.measures, "rotations")
	return s
}

// convergenceSeries start from institutes of 8 seats, whose halves have a quota of 6.
// At any multiple of 4 seats, that slack gives a half exactly three quarters of them.
func convergenceSeries() []series {
	baseline := generate.Params{
		Family:     generate.Opposed,
		Applicants: 40,
		Institutes: 5,
		ListLength: 5,
		Depth:      1,
		Slack:      0.5,
		MaxWeight:  100,
	}
	return []series{
		byInstitutes(baseline, 5, 8, 10),
		bySeats(baseline, 4, 8, 12),
		byQuota(baseline, 0, baseline.Slack, 1),
		byDepth(baseline, 0, 1, 2),
	}
}

// measureLoops returns the loopMeasures of each loop in turn, and then the market's rotations.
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
	lattice, err := combinatorial.NewLattice(ctx, m)
	if err != nil {
		return nil, err
	}
	return append(values, float64(lattice.NumRotations())), nil
}

const loopTitle = "Means for each loop, with 95% intervals"

// summariseLoops returns a table of all settings, and then a table and panels for each series.
func summariseLoops(samples []sample) ([]Table, []figure.Panel) {
	tables := []Table{loopTable("summary", loopTitle, samples)}
	var panels []figure.Panel
	for _, along := range convergenceSeries() {
		tables = append(tables, loopTable(along.name, along.title, along.pick(samples)))
		panels = append(panels, loopPanels(samples, along)...)
	}
	return tables, panels
}

// loopTable has a row for each loop and sample.
func loopTable(name, title string, samples []sample) Table {
	t := Table{Name: name, Title: title, Header: []string{"loop", "applicants", "trials"}}
	for _, measure := range loopMeasures() {
		t.Header = append(t.Header, measure, "interval of "+measure)
	}
	// Programs may read the columns so far by position, so the rest of the setting comes last.
	t.Header = append(t.Header, "institutes", "seats", "quotas")
	for k, l := range loops() {
		for _, s := range samples {
			row := []any{l.name, s.setting.Applicants, len(s.trials)}
			for measure := range loopMeasures() {
				row = append(row, estimateMean(s.column(loopColumn(k, measure))).cells()...)
			}
			row = append(row, s.setting.Institutes, seatsOf(s.setting), s.quotasUsed())
			t.Rows = append(t.Rows, row)
		}
	}
	return t
}

// loopPanels plots each measure along a series, if that has any trials.
func loopPanels(samples []sample, along series) []figure.Panel {
	picked := along.pick(samples)
	if len(picked) == 0 {
		return nil
	}
	var panels []figure.Panel
	for measure, name := range loopMeasures() {
		panel := figure.Panel{Title: along.title, X: along.xLabel, Y: "mean " + name, LogY: name != "rounds"}
		for k, l := range loops() {
			for _, s := range picked {
				estimateMean(s.column(loopColumn(k, measure))).plot(&panel, l.name, along.x(s))
			}
		}
		panels = append(panels, panel)
	}
	return panels
}
