package main

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
	"github.com/csm-toolkit/csm/separation"
)

// showPacking adds the bins and the lottery to the report.
func (r *report) showPacking(m *market.Market, d *packing.Decomposition) {
	height := func(h *big.Rat) table.Number {
		if d.Exact {
			return table.Number(h.RatString())
		}
		return table.Number(decimal.String(h))
	}
	r.fields = append(r.fields, field{"bins", binList(m, d)}, field{"lottery", listOf(d.Lottery, func(o packing.Outcome) object {
		fields := object{{"from", o.From}, {"to", o.To}, {"probability", o.Probability()}}
		if d.Exact {
			fields = append(fields, field{"fraction", o.Probability().RatString()})
		}
		return append(fields, field{"matching", pairList(m, o.Matching)})
	})})
	bins := table.Table{Name: "bins", Title: "Bins", Header: []string{"institute", "bin", "applicant", "from", "to"}}
	bins.Rows = func(yield func([]any) bool) {
		for bin, item := range items(d) {
			if applicant, institute := m.Names(item.Pair); !yield([]any{institute, bin.Number, applicant, height(item.From), height(item.To)}) {
				return
			}
		}
	}
	lottery := table.Table{Name: "lottery", Title: "Lottery", Header: []string{"alpha", "probability", "matching"}}
	lottery.Rows = func(yield func([]any) bool) {
		for k, o := range d.Lottery {
			if !yield([]any{fmt.Sprintf("[%s, %s)", height(o.From), height(o.To)), height(o.Probability()), describeCut(m, d, k)}) {
				return
			}
		}
	}
	r.show(bins, lottery)
}

func items(d *packing.Decomposition) func(yield func(packing.Bin, packing.Item) bool) {
	return func(yield func(packing.Bin, packing.Item) bool) {
		for _, bin := range d.Bins {
			for _, item := range bin.Items {
				if !yield(bin, item) {
					return
				}
			}
		}
	}
}

// binList has one element for each row of the table of bins.
func binList(m *market.Market, d *packing.Decomposition) list {
	return func(yield func(any) bool) {
		for bin, item := range items(d) {
			applicant, institute := m.Names(item.Pair)
			if !yield(object{{"institute", institute}, {"bin", bin.Number}, {"applicant", applicant}, {"from", item.From}, {"to", item.To}}) {
				return
			}
		}
	}
}

// longestCut is the most pairs that the first line of a lottery spells out.
const longestCut = 40

// describeCut gives the lowest cut whole, and each later one by what changed.
func describeCut(m *market.Market, d *packing.Decomposition, k int) string {
	mu := d.Lottery[k].Matching
	if k == 0 && len(mu) > longestCut {
		return fmt.Sprintf("the %d pairs at the bottom of the bins", len(mu))
	} else if k == 0 {
		return describePairs(m, mu)
	}
	// Every stable matching gives an applicant the same number of places, so the two lists run in step.
	before := d.Lottery[k-1].Matching
	left, entered := slices.DeleteFunc(slices.Clone(before), mu.Holds), slices.DeleteFunc(slices.Clone(mu), before.Holds)
	moves := make([]string, len(left))
	for j, p := range left {
		applicant, from := m.Names(p)
		moves[j] = fmt.Sprintf("%s: %s -> %s", applicant, from, m.InstituteName(m.Institute(entered[j])))
	}
	return strings.Join(moves, ", ")
}

// showOutside reports the witness that a point of m lies outside the polytope.
func (r *report) showOutside(m *market.Market, outside *packing.OutsideError) {
	r.exit = exitNo
	describe := func(row separation.Row) (institute any, applicants []string) {
		pairs := slices.Clone(row.Pairs)
		for k := 0; k < len(pairs) && outside.Cloning != nil; k++ {
			pairs[k] = outside.Cloning.Original(pairs[k])
		}
		if row.Kind == separation.Applicant {
			return nil, applicantNames(m, pairs[:1])
		}
		return m.InstituteName(m.Institute(pairs[0])), applicantNames(m, pairs)
	}
	r.fields = append(r.fields, field{"inside", false}, field{"violated", listOf(outside.Rows, func(row separation.Row) object {
		institute, applicants := describe(row)
		fields := object{{"kind", string(row.Kind)}, {"institute", institute}}
		if row.Class != market.NoClass {
			fields = append(fields, classFields(outside.Market, row.Class)[1])
		}
		return append(fields, field{"applicants", applicants}, field{"violation", row.Violation}, field{"inequality", row.Format(outside.Market)})
	})})
	if outside.Cut != nil {
		r.fields = append(r.fields, field{"cut", object{{"from", outside.Cut.From}, {"to", outside.Cut.To}, {"matching", pairList(m, outside.Cut.Matching)}}})
		r.showVerdict(m, outside.Verdict)
		r.say("The point lies outside the polytope: its cut at height %s is not stable, as %s.", decimal.String(outside.Cut.From), outside.Verdict.Describe(m))
		return
	}
	violated := table.Table{Name: "violated", Title: "Violated rows", Header: []string{"kind", "institute", "applicants", "violation", "inequality"}}
	violated.Rows = mapped(outside.Rows, func(row separation.Row) []any {
		institute, applicants := describe(row)
		return []any{string(row.Kind), institute, strings.Join(applicants, ", "), row.Violation, row.Format(outside.Market)}
	})
	r.show(violated)
	r.say("The point lies outside the polytope.")
	if outside.Cloning != nil {
		r.say("The inequalities are those of the cloned market, which `csm clone` writes.")
	}
}
