package main

import (
	"fmt"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/maths/matroid"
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
		r.say("%s", describeNoLowering(m))
		return
	}
	r.show(t)
	first := lowered[0]
	r.say("%s lowered for lack of takers, such as that of %s from %d to %d; the answer is for the lowered market.",
		count(len(lowered), "lower bound was", "lower bounds were"), m.Describe(first.Class), first.From, first.To)
}

// describeNoLowering tells a market that needed no lowering from one that lowering cannot help.
func describeNoLowering(m *market.Market) string {
	const nothing = "No lower bound was lowered."
	if !m.Laminar() {
		return nothing // Such a market gets this far only if it has no mins.
	}
	needs := matroid.New(m)
	// Descendants have larger numbers, so this finds a class where the excess begins.
	for c := market.Class(m.NumClasses()) - 1; c >= 0; c-- {
		if needs.Need(c) > m.Max(c) {
			return fmt.Sprintf("--floors soft cannot mend this: the mins inside %s add up to %d, above its max of %d, "+
				"whoever applies. Lower one of them, or raise the max.", m.Describe(c), needs.Need(c), m.Max(c))
		}
	}
	return nothing
}
