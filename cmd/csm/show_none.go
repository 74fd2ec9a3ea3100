package main

import (
	"errors"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/report/jsondoc"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/market"
)

// orNone turns the error that there is no stable matching into a report, since
// that is an answer. The fields are the command's usual ones, with empty
// values. Other errors pass.
func orNone(m *market.Market, err error, fields ...jsondoc.Field) (*report, error) {
	none, ok := errors.AsType[*combinatorial.NoStableError](err)
	if !ok {
		return nil, err
	}
	r := &report{}
	r.add("status", "none")
	r.fields.Extend(fields)
	r.showNone(m, none.Shortfalls)
	return r, nil
}

const softAdvice = "--floors soft lowers the mins that cannot be met, and goes on from there."

// showNone reports that there is no stable matching, and which classes fall
// short. Where classes cross, the search names none.
func (r *report) showNone(m *market.Market, shortfalls []combinatorial.Shortfall) {
	r.exit = exitNo
	r.caution = "No allocation is " + stableWord(m) + " under these preferences and quotas."
	r.add("shortfalls", shortfallList(m, shortfalls))
	if len(shortfalls) == 0 {
		r.say("There is no %s matching: the search has ruled out every feasible one.", stableWord(m))
		if m.KeepsTies() && m.Stability() == market.Weak {
			r.say(softAdvice)
		}
		return
	}
	r.show(shortfallTable(m, shortfalls))
	r.say("There is no stable matching: %s short. For instance, %s.",
		count(len(shortfalls), "class falls", "classes fall"), shortfalls[0].Describe(m))
	if !shortfalls[0].Overcommitted {
		r.say(softAdvice)
	}
}

func shortfallList(m *market.Market, shortfalls []combinatorial.Shortfall) list {
	return listOf(shortfalls, func(s combinatorial.Shortfall) object {
		fields := classFields(m, s.Class)
		fields.Add("need", s.Need)
		fields.Add("have", s.Have)
		fields.Add("short", s.Need-s.Have)
		fields.Add("overcommitted", s.Overcommitted)
		return fields
	})
}

func shortfallTable(m *market.Market, shortfalls []combinatorial.Shortfall) table.Table {
	return table.Table{
		Name:   "shortfalls",
		Title:  "Classes that fall short",
		Header: append(classHeadings(m), "needs", "can have", "short by"),
		Rows: mapped(shortfalls, func(s combinatorial.Shortfall) []any {
			return append(classCells(m, s.Class), s.Need, s.Have, s.Need-s.Have)
		}),
	}
}
