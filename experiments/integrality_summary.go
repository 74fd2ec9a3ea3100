package experiments

import (
	"slices"

	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/report/figure"
	"github.com/csm-toolkit/csm/separation"
)

func summariseGaps(samples []sample) ([]Table, []figure.Panel) {
	return gapTables(samples), gapPanels(samples)
}

// gapTables returns the gaps by size and depth, and then over all markets.
func gapTables(samples []sample) []Table {
	header := []string{
		"relaxation", "trials", "misses", "miss %", "95% interval", "mean gap", "its 95% interval", "largest gap",
	}
	detail := Table{
		Name:   "summary",
		Title:  "Gaps by size and depth",
		Header: slices.Concat([]string{"applicants", "depth"}, header),
	}
	overall := Table{Name: "overall", Title: "Gaps over all markets", Header: header}

	all := poolAll(samples)
	bySizeAndDepth := pool(samples, func(p generate.Params) [2]int { return [2]int{p.Applicants, p.Depth} })
	for k, r := range relaxations() {
		overall.Rows = append(overall.Rows, gapCells(r, all.column(gapColumn(k))))
		for _, s := range bySizeAndDepth {
			row := []any{s.setting.Applicants, s.setting.Depth}
			row = append(row, gapCells(r, s.column(gapColumn(k)))...)
			detail.Rows = append(detail.Rows, row)
		}
	}
	return []Table{detail, overall}
}

// gapCells sums up the gaps that a relaxation had in some trials.
func gapCells(r relaxation, gaps []float64) []any {
	misses := countMisses(gaps)
	cells := []any{r.name, len(gaps), misses}
	cells = append(cells, estimatePercent(misses, len(gaps)).cells()...)
	cells = append(cells, estimateMean(gaps).cells()...)
	return append(cells, rounded(slices.Max(gaps), shownDigits))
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

// gapPanels plots how often each relaxation misses.
func gapPanels(samples []sample) []figure.Panel {
	const yLabel = "markets with a gap (%)"
	bySize := figure.Panel{Title: "Misses by size", X: "applicants", Y: yLabel}
	closeUp := figure.Panel{Title: "The same without pair rows", X: "applicants", Y: yLabel}
	byDepth := figure.Panel{Title: "Misses by depth, without pair rows", X: "levels of classes", Y: yLabel}

	size := func(p generate.Params) int { return p.Applicants }
	depth := func(p generate.Params) int { return p.Depth }
	for k, r := range relaxations() {
		addCurve := func(panel *figure.Panel, x func(generate.Params) int) {
			for _, s := range pool(samples, x) {
				gaps := s.column(gapColumn(k))
				rate := estimatePercent(countMisses(gaps), len(gaps))
				rate.plot(panel, r.name, float64(x(s.setting)))
			}
		}
		addCurve(&bySize, size)
		// Pair rows miss so often that beside them the other curves lie flat.
		if r.families != separation.PairwiseRows {
			addCurve(&closeUp, size)
			addCurve(&byDepth, depth)
		}
	}
	return []figure.Panel{bySize, closeUp, byDepth}
}
