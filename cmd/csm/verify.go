package main

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/market"
)

func (a *app) verifyCommand() *cobra.Command {
	return a.do(&cobra.Command{
		Use:     "verify MARKET MATCHING",
		Short:   "Check that a matching is stable, or show who blocks it",
		Long:    "Check a matching, given as JSON, CSV or a workbook. The exit code is 1 if it is not stable.",
		Example: "  csm solve hiring.json -o result.xlsx\n  csm verify hiring.json result.xlsx",
		Args:    cobra.ExactArgs(2),
	}, a.onMarket(func(ctx context.Context, m *market.Market, args []string) (*report, error) {
		mu, err := a.readMatching(ctx, m, args[0])
		if errors.As(err, new(*market.NotAPairError)) {
			r := &report{exit: exitNo, fields: object{
				{"feasible", false}, {"stable", false}, {"blocking", nil}, {"breaches", []string{err.Error()}},
			}}
			r.say("The matching is not feasible: %v.", err)
			return r, nil
		} else if err != nil {
			return nil, err
		}
		verdict, err := csm.Verify(ctx, m, mu)
		if err != nil {
			return nil, err
		}
		r := &report{extras: []table.Table{quotaTable(m, mu)}}
		r.showVerdict(m, verdict)
		r.say("The matching is %s: %s.", judgement(verdict), verdict.Describe(m))
		return r, nil
	}))
}

func judgement(verdict market.Verdict) string {
	switch {
	case verdict.Stable():
		return "stable"
	case verdict.Feasible():
		return "feasible but not stable"
	}
	return "not feasible"
}

// showVerdict adds a verdict and its witnesses to the report.
func (r *report) showVerdict(m *market.Market, verdict market.Verdict) {
	var blocking any
	if g := verdict.Blocking; g != nil {
		blocking = object{
			{"institute", m.InstituteName(g.Institute)}, {"group", applicantNames(m, g.Members)},
			{"enter", applicantNames(m, g.Enter)}, {"leave", applicantNames(m, g.Leave)},
		}
		r.show(groupTable(m, g))
	}
	r.fields = append(r.fields, field{"feasible", verdict.Feasible()}, field{"stable", verdict.Stable()}, field{"blocking", blocking},
		field{"breaches", listOf(verdict.Breaches, func(b market.Breach) string { return b.Describe(m) })})
	if !verdict.Feasible() {
		r.show(table.Table{Name: "breaches", Title: "Broken quotas", Header: []string{"breach"},
			Rows: mapped(verdict.Breaches, func(b market.Breach) []any { return []any{b.Describe(m)} })})
	}
	if !verdict.Stable() {
		r.exit = exitNo
	}
}

func groupTable(m *market.Market, g *market.Group) table.Table {
	t := table.Table{Name: "blocking", Title: "Blocking group", Header: []string{"institute", "applicant", "institute's rank", "role"}}
	t.Rows = mapped(slices.Concat(g.Members, g.Leave), func(p market.Pair) []any {
		role := "stays"
		if slices.Contains(g.Enter, p) {
			role = "enters"
		} else if slices.Contains(g.Leave, p) {
			role = "is replaced"
		}
		applicant, institute := m.Names(p)
		return []any{institute, applicant, m.InstituteRank(p), role}
	})
	return t
}
