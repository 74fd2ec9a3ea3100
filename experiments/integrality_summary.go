package experiments

// This file summarises the integrality study. Each point of the plot is one
// setting, and so is each row of a table, but for two tables that count over all
// markets: "conditions", which sorts them by their own facts, and "overall".

import (
	"slices"

	"github.com/csm-toolkit/csm/internal/report/figure"
	"github.com/csm-toolkit/csm/separation"
)

func summariseGaps(samples []sample) ([]Table, []figure.Panel) {
	tables := []Table{settingGapTable(samples, relaxations()), overallGapTable(samples, relaxations())}
	for _, along := range integralitySeries() {
		tables = append(tables, missTable(samples, along))
	}
	tables = append(tables, conditionTable(allTrials(samples)))
	return tables, gapPanels(samples, relaxations(), integralitySeries())
}

// gapHeader names the cells that gapCells returns.
func gapHeader() []string {
	return []string{
		"relaxation", "trials", "misses", "miss %", "95% interval", "mean gap", "its 95% interval", "largest gap",
	}
}

// gapCells sums up the gaps that a relaxation had in some trials.
func gapCells(r relaxation, gaps []float64) []any {
	cells := []any{r.name, len(gaps), countMisses(gaps)}
	cells = append(cells, missRate(gaps).cells()...)
	cells = append(cells, estimateMean(gaps).cells()...)
	return append(cells, rounded(slices.Max(gaps), shownDigits))
}

// settingGapTable has a row for each relaxation and setting.
func settingGapTable(samples []sample, measured []relaxation) Table {
	t := Table{
		Name:  "summary",
		Title: "Gaps in each setting",
		// Programs may read the first ten columns by position, so the rest of the setting comes last.
		Header: slices.Concat(
			[]string{"applicants", "depth"},
			gapHeader(),
			[]string{"family", "institutes", "seats", "list length", "slack", "quotas"},
		),
	}
	for k, r := range measured {
		for _, s := range samples {
			p := s.setting
			t.Rows = append(t.Rows, slices.Concat(
				[]any{p.Applicants, p.Depth},
				gapCells(r, s.column(gapColumn(k))),
				[]any{string(p.Family), p.Institutes, seatsOf(p), p.ListLength, p.Slack, s.quotasUsed()},
			))
		}
	}
	return t
}

func overallGapTable(samples []sample, measured []relaxation) Table {
	t := Table{
		Name:   "overall",
		Title:  "Gaps over all markets; these figures depend on the mix of settings",
		Header: gapHeader(),
	}
	trials := allTrials(samples)
	for k, r := range measured {
		t.Rows = append(t.Rows, gapCells(r, columnOf(trials, gapColumn(k))))
	}
	return t
}

// missTable has a row for each setting of a series, and a column for each relaxation.
func missTable(samples []sample, along series) Table {
	t := Table{
		Name:   along.name,
		Title:  along.title + ": markets with a gap (%)",
		Header: []string{"family", "institutes", "seats", "list length", "quotas", "trials"},
	}
	for _, r := range relaxations() {
		t.Header = append(t.Header, r.name)
	}
	for _, s := range along.pick(samples) {
		p := s.setting
		row := []any{string(p.Family), p.Institutes, seatsOf(p), p.ListLength, s.quotasUsed(), len(s.trials)}
		for k := range relaxations() {
			rate := missRate(s.column(gapColumn(k)))
			row = append(row, rounded(rate.value, shownDigits))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// conditionTable has a row for each condition and relaxation, which holds the four counts of a two-by-two table.
func conditionTable(trials []trial) Table {
	t := Table{
		Name:   "conditions",
		Title:  "Markets by whether a condition holds, and whether there is a gap",
		Header: []string{"relaxation", "condition", "holds, gap", "holds, no gap", "fails, gap", "fails, no gap"},
	}
	for k, r := range relaxations() {
		for _, c := range conditions() {
			if !slices.Contains(c.relaxations, r.name) {
				continue
			}
			holding := filter(trials, c.holds)
			failing := filter(trials, func(t trial) bool { return !c.holds(t) })
			row := []any{r.name, c.name}
			for _, part := range [][]trial{holding, failing} {
				misses := countMisses(columnOf(part, gapColumn(k)))
				row = append(row, misses, len(part)-misses)
			}
			t.Rows = append(t.Rows, row)
		}
	}
	return t
}

func countMisses(gaps []float64) int {
	misses := 0
	for _, gap := range gaps {
		if gap > 0 {
			misses++
		}
	}
	return misses
}

func missRate(gaps []float64) estimate { return estimatePercent(countMisses(gaps), len(gaps)) }

// gapPanels plots how often each relaxation misses, in a panel for each series that has trials.
func gapPanels(samples []sample, measured []relaxation, plotted []series) []figure.Panel {
	var panels []figure.Panel
	for _, along := range plotted {
		panel := figure.Panel{Title: along.title, X: along.xLabel, Y: "markets with a gap (%)"}
		for _, s := range along.pick(samples) {
			for k, r := range measured {
				// All the rows are the control. Their curve of zeros would only hide others.
				if r.families != separation.All {
					missRate(s.column(gapColumn(k))).plot(&panel, r.name, along.x(s))
				}
			}
		}
		if len(panel.Curves) > 0 {
			panels = append(panels, panel)
		}
	}
	return panels
}
