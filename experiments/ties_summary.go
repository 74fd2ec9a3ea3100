package experiments

// This file summarises the ties study. Every row and every point is one setting,
// and nothing is pooled. A cost is a difference within each market, so its
// interval leaves out how much the markets differ in the number that they place.

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/report/figure"
)

// A tieSeries runs through both families, one after the other.
type tieSeries struct {
	series
	fixed func(sample) string // describes the factor that does not vary
}

func allTieSeries() []tieSeries {
	byTieRate := tieSeries{
		series: series{
			name:   "by-tie-rate",
			title:  "as ties grow",
			xLabel: "tie rate",
			x:      func(s sample) float64 { return s.setting.TieRate },
		},
		fixed: func(s sample) string { return "quotas " + s.quotasUsed() },
	}
	bySlack := tieSeries{
		series: series{
			name:   "by-quota",
			title:  "as quotas tighten",
			xLabel: "quota of a quarter (4 is tightest)",
			x:      func(s sample) float64 { return float64(s.quotas[1]) },
		},
		fixed: func(s sample) string { return fmt.Sprintf("tie rate %g", s.setting.TieRate) },
	}
	settings := tiesStudy().settings
	slices.SortStableFunc(settings, func(a, b generate.Params) int {
		return cmp.Or(cmp.Compare(a.Family, b.Family), cmp.Compare(a.Slack, b.Slack))
	})
	byTieRate.settings = filter(settings, func(p generate.Params) bool { return p.Slack == fixedSlack })
	bySlack.settings = filter(settings, func(p generate.Params) bool { return p.TieRate == fixedTieRate })
	return []tieSeries{byTieRate, bySlack}
}

// summariseTieBreaks returns a table of the numbers placed, and then the costs along each series.
func summariseTieBreaks(samples []sample) ([]Table, []figure.Panel) {
	tables := []Table{placedTable(samples)}
	var panels []figure.Panel
	for _, along := range allTieSeries() {
		t, ofFamilies := along.costs(samples)
		tables = append(tables, t)
		panels = append(panels, ofFamilies...)
	}
	return tables, panels
}

func placedTable(samples []sample) Table {
	t := Table{
		Name:  "summary",
		Title: "Mean applicants placed, and how often the search is proved best, with its 95% interval",
		Header: []string{
			"family", "tie rate", "slack", "quotas", "trials",
			"as written", "lottery", "ties kept", "bound",
			"proved %", "interval of proved",
		},
	}
	for _, s := range samples {
		row := []any{string(s.setting.Family), s.setting.TieRate, s.setting.Slack, s.quotasUsed(), len(s.trials)}
		for _, column := range []int{asWrittenColumn, lotteryColumn, keptColumn, boundColumn} {
			row = append(row, rounded(stat.Mean(s.column(column), nil), shownDigits))
		}
		proved := int(floats.Sum(s.column(provedColumn)))
		row = append(row, estimatePercent(proved, len(s.trials)).cells()...)
		t.Rows = append(t.Rows, row)
	}
	return t
}

// costs returns a row for each setting of the series, and a panel for each family.
func (along tieSeries) costs(samples []sample) (Table, []figure.Panel) {
	t := Table{
		Name:  along.name,
		Title: "Mean applicants lost " + along.title + ", with 95% intervals; the true loss may be larger by the gap",
		Header: []string{
			"family", "tie rate", "quotas",
			"lost as written", "interval as written",
			"lost by lottery", "interval by lottery",
			"gap to bound", "interval of gap",
		},
	}
	var panels []figure.Panel
	for _, s := range along.pick(samples) {
		family := string(s.setting.Family)
		title := family + ", " + along.fixed(s)
		if len(panels) == 0 || panels[len(panels)-1].Title != title {
			panels = append(panels, figure.Panel{Title: title, X: along.xLabel, Y: "mean applicants"})
		}
		panel := &panels[len(panels)-1]

		asWritten := estimateMean(differences(s, keptColumn, asWrittenColumn))
		// The search does not start from the lottery's matching, so without a proof it could place fewer.
		lottery := estimateSignedMean(differences(s, keptColumn, lotteryColumn))
		gap := estimateMean(differences(s, boundColumn, keptColumn))
		asWritten.plot(panel, "lost as written", along.x(s))
		lottery.plot(panel, "lost by lottery", along.x(s))
		gap.plot(panel, "gap to bound", along.x(s))

		setting := []any{family, s.setting.TieRate, s.quotasUsed()}
		t.Rows = append(t.Rows, slices.Concat(setting, asWritten.cells(), lottery.cells(), gap.cells()))
	}
	return t, panels
}

// differences returns, for each trial, one measure less another.
func differences(s sample, minuend, subtrahend int) []float64 {
	values := s.column(minuend)
	floats.Sub(values, s.column(subtrahend))
	return values
}
