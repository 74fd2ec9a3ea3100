package main

import (
	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/market"
)

// showLowered lists the lower bounds that --floors soft has lowered, as the answer holds only for the new ones.
func (r *report) showLowered(m *market.Market, lowered []csm.Lowering) {
	r.add("lowered", listOf(lowered, func(l csm.Lowering) object {
		fields := classFields(m, l.Class)
		fields.Add("from", l.From)
		fields.Add("to", l.To)
		fields.Add("why", l.Describe(m))
		return fields
	}))
	t := table.Table{
		Name:   "lowered",
		Title:  "Lower bounds that were lowered",
		Header: append(classHeadings(m), "from", "to", "why"),
		Rows: mapped(lowered, func(l csm.Lowering) []any {
			return append(classCells(m, l.Class), l.From, l.To, l.Describe(m))
		}),
	}
	if len(lowered) == 0 {
		r.addExtra(t)
		r.say("No lower bound was lowered.")
		return
	}
	r.show(t)
	first := lowered[0]
	r.say("%s lowered for lack of takers, such as that of %s from %d to %d; the answer is for the lowered market.",
		count(len(lowered), "lower bound was", "lower bounds were"), m.Describe(first.Class), first.From, first.To)
}
