package main

import (
	"fmt"
	"iter"
	"math/big"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

// showPacking adds the bins and the lottery to the report.
func (r *report) showPacking(m *market.Market, d *packing.Decomposition) {
	v := packingView{m: m, d: d}
	r.add("bins", v.binList())
	r.add("lottery", listOf(d.Lottery, v.outcomeFields))
	lottery := v.lotteryTable(v.describeCut)
	asSheet := v.lotteryTable(v.describeCutInCell)
	lottery.AsSheet = &asSheet
	r.show(v.binTable(), lottery)
	r.addExtra(v.matchingsTable())
}

// A packingView puts a decomposition in the names of its market.
type packingView struct {
	m *market.Market
	d *packing.Decomposition
}

// items yields every item with its bin.
func (v packingView) items() iter.Seq2[packing.Bin, packing.Item] {
	return func(yield func(packing.Bin, packing.Item) bool) {
		for _, bin := range v.d.Bins {
			for _, item := range bin.Items {
				if !yield(bin, item) {
					return
				}
			}
		}
	}
}

// height writes a fraction if the packing is exact, and a decimal otherwise.
func (v packingView) height(h *big.Rat) table.Number {
	if v.d.Exact {
		return table.Number(h.RatString())
	}
	return table.Number(decimal.String(h))
}

// binList has one element for each row of the table of bins.
func (v packingView) binList() list {
	return func(yield func(any) bool) {
		for bin, item := range v.items() {
			applicant, institute := v.m.Names(item.Pair)
			fields := object{
				field("institute", institute),
				field("bin", bin.Number),
				field("applicant", applicant),
				field("from", item.From),
				field("to", item.To),
			}
			if v.m.IsGroup(bin.Tree) {
				fields.Add("group", v.m.ClassName(bin.Tree))
			}
			if !yield(fields) {
				return
			}
		}
	}
}

func (v packingView) binTable() table.Table {
	rows := func(yield func([]any) bool) {
		for bin, item := range v.items() {
			applicant, institute := v.m.Names(item.Pair)
			row := withGroup[any](v.m, groupOf(v.m, bin.Tree),
				institute, bin.Number, applicant, v.height(item.From), v.height(item.To))
			if !yield(row) {
				return
			}
		}
	}
	return table.Table{
		Name:   "bins",
		Title:  "Bins",
		Header: withGroup(v.m, "group", "institute", "bin", "applicant", "from", "to"),
		Rows:   rows,
	}
}

func (v packingView) outcomeFields(o packing.Outcome) object {
	fields := object{
		field("from", o.From),
		field("to", o.To),
		field("probability", o.Probability()),
	}
	if v.d.Exact {
		fields.Add("fraction", o.Probability().RatString())
	}
	fields.Add("matching", pairList(v.m, o.Matching))
	return fields
}

func (v packingView) lotteryTable(describe func(k int) string) table.Table {
	rows := func(yield func([]any) bool) {
		for k, o := range v.d.Lottery {
			interval := fmt.Sprintf("[%s, %s)", v.height(o.From), v.height(o.To))
			row := []any{interval, v.height(o.Probability()), describe(k)}
			if !yield(row) {
				return
			}
		}
	}
	return table.Table{
		Name:   "lottery",
		Title:  "Lottery",
		Header: []string{"alpha", "probability", "matching"},
		Rows:   rows,
	}
}

// matchingsTable has a row for each pair of each matching. Those are numbered as the lines of the lottery.
func (v packingView) matchingsTable() table.Table {
	rows := func(yield func([]any) bool) {
		for k, o := range v.d.Lottery {
			for _, p := range o.Matching {
				applicant, institute := v.m.Names(p)
				if !yield([]any{k + 1, applicant, institute}) {
					return
				}
			}
		}
	}
	return table.Table{
		Name:   "matchings",
		Title:  "The matchings of the lottery",
		Header: []string{"matching", "applicant", "institute"},
		Rows:   rows,
	}
}

// longestCut is the most pairs that the first line of a lottery spells out.
// More would fill a screen with what the table of bins already says.
const longestCut = 40

// describeCut gives the lowest cut whole, and each later one by what changed.
func (v packingView) describeCut(k int) string {
	mu := v.d.Lottery[k].Matching
	switch {
	case k > 0:
		return describeMoves(v.m, v.d.Lottery[k-1].Matching, mu)
	case len(mu) > longestCut:
		return fmt.Sprintf("the %d pairs at the bottom of the bins", len(mu))
	}
	return describePairs(v.m, mu)
}

// describeCutInCell is describeCut for a workbook, where each line of the lottery is to stay one row.
func (v packingView) describeCutInCell(k int) string {
	text := v.describeCut(k)
	if len(text) > table.CellLength {
		return fmt.Sprintf("matching %d in the table matchings", k+1)
	}
	return text
}

// describeMoves says how two stable matchings differ, as "ana: north -> south, bo: south -> north".
func describeMoves(m *market.Market, before, after market.Matching) string {
	// Pairs are in the order of their applicants, and every stable matching gives
	// an applicant the same number of places. So the two lists run in step.
	left := slices.DeleteFunc(slices.Clone(before), after.Holds)
	entered := slices.DeleteFunc(slices.Clone(after), before.Holds)
	moves := make([]string, len(left))
	for k, p := range left {
		applicant, from := m.Names(p)
		moves[k] = fmt.Sprintf("%s: %s -> %s", applicant, from, instituteName(m, entered[k]))
	}
	return strings.Join(moves, ", ")
}
