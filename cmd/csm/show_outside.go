package main

import (
	"strings"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
	"github.com/csm-toolkit/csm/separation"
)

// showOutside reports the witness that a point of m lies outside the polytope:
// a cut that is not stable, or else violated rows.
func (r *report) showOutside(m *market.Market, outside *packing.OutsideError) {
	v := violationView{m: m, outside: outside}
	r.exit = exitNo
	r.add("inside", false)
	r.add("violated", listOf(outside.Rows, v.rowFields))
	if outside.Cut != nil {
		r.showUnstableCut(m, outside.Cut, outside.Verdict)
		return
	}
	r.show(v.table())
	r.say("The point lies outside the polytope.")
	if outside.Cloning != nil {
		r.say("The inequalities are those of the cloned market, which `csm clone` writes.")
	}
}

func (r *report) showUnstableCut(m *market.Market, cut *packing.Outcome, verdict market.Verdict) {
	r.add("cut", object{
		field("from", cut.From),
		field("to", cut.To),
		field("matching", pairList(m, cut.Matching)),
	})
	r.showVerdict(m, verdict)
	r.say("The point lies outside the polytope: its cut at height %s is not stable, as %s.",
		decimal.String(cut.From), verdict.Describe(m))
}

// A violationView puts violated rows in the names of the user's market, m. For
// many-to-many the rows belong to the cloned market, outside.Market, and only
// their inequalities keep the clones' names.
type violationView struct {
	m       *market.Market
	outside *packing.OutsideError
}

// originalPairs returns the pairs of a row as pairs of m.
func (v violationView) originalPairs(row separation.Row) []market.Pair {
	if v.outside.Cloning == nil {
		return row.Pairs
	}
	pairs := make([]market.Pair, len(row.Pairs))
	for k, p := range row.Pairs {
		pairs[k] = v.outside.Cloning.Original(p)
	}
	return pairs
}

// agents names those whom a row concerns. An applicant's row has one applicant
// and no institute, which is then nil. So it is for the row of a group.
func (v violationView) agents(row separation.Row) (institute any, applicants []string) {
	pairs := v.originalPairs(row)
	switch {
	case row.Kind == separation.Applicant:
		return nil, []string{applicantName(v.m, pairs[0])}
	case v.group(row) != nil:
		return nil, applicantNames(v.m, pairs)
	}
	return instituteName(v.m, pairs[0]), applicantNames(v.m, pairs)
}

// group returns the name of the group that a row belongs to as a whole, or nil.
func (v violationView) group(row separation.Row) any {
	if row.Class == market.NoClass || !v.outside.Market.IsGroup(row.Class) {
		return nil
	}
	return v.outside.Market.ClassName(row.Class)
}

func (v violationView) rowFields(row separation.Row) object {
	institute, applicants := v.agents(row)
	var fields object
	fields.Add("kind", string(row.Kind))
	fields.Add("institute", institute)
	if group := v.group(row); group != nil {
		fields.Add("group", group)
	}
	if row.Class != market.NoClass {
		fields.Add("class", classNameOrNull(v.outside.Market, row.Class))
	}
	fields.Add("applicants", applicants)
	fields.Add("violation", row.Violation)
	fields.Add("inequality", row.Format(v.outside.Market))
	return fields
}

func (v violationView) table() table.Table {
	return table.Table{
		Name:   "violated",
		Title:  "Violated rows",
		Header: withGroup(v.m, "group", "kind", "institute", "applicants", "violation", "inequality"),
		Rows: mapped(v.outside.Rows, func(row separation.Row) []any {
			institute, applicants := v.agents(row)
			inequality := row.Format(v.outside.Market)
			return withGroup[any](v.m, v.group(row),
				string(row.Kind), institute, strings.Join(applicants, ", "), row.Violation, inequality)
		}),
	}
}
