package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/market"
)

func (a *app) infoCommand() *cobra.Command {
	var brief bool
	command := &cobra.Command{
		Use:   "info MARKET",
		Short: "Describe a market, its classes, and what all its stable matchings share",
		Long: `Describe a market. For each institute, show its class tree, or two classes that cross.
If all classes nest, show what the rural hospitals theorem fixes: who is always
unmatched, each head count, the bottleneck classes, and which classes always hold the same people.`,
		Example: "  csm info hiring.json",
		Args:    cobra.ExactArgs(1),
	}
	command.Flags().BoolVar(&brief, "brief", false, "only read the market and count")
	return a.do(command, a.onMarket(func(ctx context.Context, m *market.Market, _ []string) (*report, error) {
		r, v := &report{}, marketView{m: m}
		v.showCounts(r)
		if brief {
			return r, nil
		}
		if err := v.showFixedFacts(ctx, r); err != nil {
			return nil, err
		}
		r.fields = append(r.fields, field{"classifications", listOf(slices.Collect(m.Institutes()), v.instituteFields)})
		r.tables = slices.Insert(r.tables, 0, v.instituteTable())
		if m.NumClasses() > m.NumInstitutes() {
			r.tables = slices.Insert(r.tables, 1, v.classTable())
		}
		return r, nil
	}))
}

type marketView struct {
	m     *market.Market
	facts []combinatorial.ClassFacts // nil unless the classes nest and a stable matching exists
}

func (v *marketView) showCounts(r *report) {
	m := v.m
	classes, floors := m.NumClasses()-m.NumInstitutes(), m.RequireNoLowerBounds() != nil
	r.fields = object{
		{"applicants", m.NumApplicants()}, {"institutes", m.NumInstitutes()}, {"pairs", m.NumPairs()}, {"classes", classes},
		{"laminar", m.Laminar()}, {"lower_bounds", floors}, {"many_to_one", m.ManyToOne()}, {"weights", m.HasWeights()}, {"dropped", m.Dropped()},
	}
	r.say("%s, %s, %s, %s.", count(m.NumApplicants(), "applicant", "applicants"), count(m.NumInstitutes(), "institute", "institutes"),
		count(m.NumPairs(), "pair", "pairs"), count(classes, "class", "classes"))
	switch {
	case !m.Laminar():
		r.say("Some classes cross, so a stable matching may not exist and deciding that is NP-complete; engine search takes this market.")
	case floors:
		r.say("The classes nest (laminar), with lower bounds; every engine but lp takes this market.")
	default:
		r.say("The classes nest (laminar), without lower bounds; every engine takes this market.")
	}
}

func (v *marketView) showFixedFacts(ctx context.Context, r *report) error {
	if !v.m.Laminar() {
		return nil
	}
	m := v.m
	lattice, err := combinatorial.NewLattice(ctx, m)
	var none *combinatorial.NoStableError
	if r.fields = append(r.fields, field{"stable_exists", err == nil}); errors.As(err, &none) {
		r.showNone(m, none.Shortfalls)
		r.exit = exitYes // the market was described, as asked
		return nil
	} else if err != nil {
		return err
	}
	v.facts = lattice.Facts()
	unmatched := m.Unmatched(lattice.Top())
	r.fields = append(r.fields, field{"rotations", lattice.NumRotations()}, field{"always_unmatched", listOf(unmatched, m.ApplicantName)})
	if len(unmatched) > 0 {
		r.show(table.Table{Name: "unmatched", Title: "Unmatched in every stable matching", Header: []string{"applicant"},
			Rows: mapped(unmatched, func(a market.Applicant) []any { return []any{m.ApplicantName(a)} })})
	}
	r.say("Every stable matching leaves the same %s unmatched. The market has %s.",
		count(len(unmatched), "applicant", "applicants"), count(lattice.NumRotations(), "rotation", "rotations"))
	return nil
}

func (v *marketView) factFields(c market.Class) object {
	if v.facts == nil {
		return nil
	}
	var heads any
	if v.facts[c].SameCount {
		heads = v.facts[c].HeadCount
	}
	return object{{"head_count", heads}, {"bottleneck", v.facts[c].Bottleneck}, {"same_people", v.facts[c].SamePeople}}
}

func (v *marketView) instituteFields(i market.Institute) object {
	m := v.m
	root, end := m.Classes(i)
	x, crosses := m.Crossing(i)
	fields := object{{"institute", m.InstituteName(i)}, {"min", m.Min(root)}, {"capacity", m.Max(root)}, {"downward_forest", !crosses}}
	if crosses {
		fields = append(fields, field{"crossing", object{
			{"classes", []string{m.ClassName(x.First), m.ClassName(x.Second)}}, {"applicant", m.ApplicantName(m.Applicant(x.Shared))},
		}})
	}
	return append(append(fields, v.factFields(root)...), field{"classes", list(func(yield func(any) bool) {
		for c := root + 1; c < end; c++ {
			parent := classFields(m, m.Parent(c))[1].value
			class := object{{"name", m.ClassName(c)}, {"parent", parent}, {"members", len(m.Members(c))}, {"min", m.Min(c)}, {"max", m.Max(c)}}
			if !yield(append(class, v.factFields(c)...)) {
				return
			}
		}
	})})
}

// withFacts adds the columns of the rural hospitals theorem, where it applies.
func (v *marketView) withFacts(t table.Table, classes []market.Class, row func(market.Class) []any) table.Table {
	if v.facts != nil {
		t.Header = append(t.Header, "head count", "bottleneck", "same people")
	}
	t.Rows = mapped(classes, func(c market.Class) []any {
		cells := row(c)
		for _, fact := range v.factFields(c) {
			cells = append(cells, cmp.Or(fact.value, any("varies")))
		}
		return cells
	})
	return t
}

func (v *marketView) instituteTable() table.Table {
	m := v.m
	t := table.Table{Name: "institutes", Title: "Institutes", Header: []string{"institute", "min", "capacity", "listed", "downward forest"}}
	return v.withFacts(t, slices.Collect(mapped(slices.Collect(m.Institutes()), m.Root)), func(c market.Class) []any {
		forest := "yes"
		if x, crosses := m.Crossing(m.Owner(c)); crosses {
			forest = fmt.Sprintf("no: %q and %q cross, and both hold %q", m.ClassName(x.First), m.ClassName(x.Second), m.ApplicantName(m.Applicant(x.Shared)))
		}
		return []any{m.InstituteName(m.Owner(c)), m.Min(c), m.Max(c), len(m.Members(c)), forest}
	})
}

func (v *marketView) classTable() table.Table {
	m := v.m
	var classes []market.Class
	for c := range market.Class(m.NumClasses()) {
		if m.Parent(c) != market.NoClass {
			classes = append(classes, c)
		}
	}
	t := table.Table{Name: "classes", Title: "Classes, with a dot for each class above", Header: []string{"institute", "class", "members", "min", "max"}}
	return v.withFacts(t, classes, func(c market.Class) []any {
		var indent strings.Builder
		for above := m.Parent(c); m.Parent(above) != market.NoClass; above = m.Parent(above) {
			indent.WriteString(". ")
		}
		return []any{m.InstituteName(m.Owner(c)), indent.String() + m.ClassName(c), len(m.Members(c)), m.Min(c), m.Max(c)}
	})
}
