package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/market"
)

func (a *app) explainCommand() *cobra.Command {
	var path string
	command := &cobra.Command{
		Use:   "explain MARKET APPLICANT",
		Short: "Say why an applicant did not get each place that they prefer",
		Long: `For each institute that the applicant prefers to their result, say why not, and whether
any stable matching gives them that place. The result is that of --matching, or else
the one that solve gives by default.`,
		Example: "  csm explain hiring.json robotics\n  csm explain hiring.json robotics --matching result.xlsx",
		Args:    cobra.ExactArgs(2),
	}
	command.Flags().StringVar(&path, "matching", "", "explain the matching in this `file`: JSON, CSV or a workbook")
	return a.do(command, func(ctx context.Context, args []string) (*report, error) {
		e, err := a.readForExplaining(ctx, args[0], args[1])
		if err != nil {
			return nil, err
		}
		ctx, cancel := a.limitSearch(ctx, command, !e.m.Laminar())
		defer cancel()
		defer a.noteTies(e.report, e.m)
		if path != "" {
			e.mu, err = a.readMatching(ctx, e.m, path)
			e.say("The matching is that of %s.", path)
		} else {
			err = e.solve(ctx, a.console.progress)
		}
		if err == nil && e.mu != nil {
			err = e.explain(ctx)
		}
		return e.report, err
	})
}

// An explanation is a report on one applicant.
type explanation struct {
	*report
	m         *market.Market
	applicant market.Applicant
	spec      *market.Spec // with the ties, and the listings that were dropped
	mu        market.Matching
}

func (a *app) readForExplaining(ctx context.Context, path, name string) (*explanation, error) {
	e := &explanation{report: &report{fields: object{field("applicant", name)}}}
	return e, a.open(path, func(src format.Source) error {
		spec, err := format.ReadSpec(ctx, src)
		if err != nil {
			return err
		}
		if e.m, err = format.Build(src, spec, a.input.marketOptions()); err != nil {
			return err
		}
		if e.applicant, err = e.m.Directory().Applicant(name); err != nil {
			return badInputf("%s: %w", src.Name, err)
		}
		e.spec = spec
		return nil
	})
}

func (e *explanation) solve(ctx context.Context, progress func(string)) error {
	result, err := csm.Solve(ctx, e.m, csm.Options{Progress: progress})
	switch {
	case err != nil:
		return err
	case result.Status == csm.Limit:
		return ctx.Err()
	case result.Status == csm.None:
		e.showNone(e.m, result.Shortfalls)
	default:
		e.mu = result.Matching
		e.say("The matching is the one for objective %s.", result.Objective)
	}
	return nil
}

// A refusal is one institute that the applicant prefers and did not get.
type refusal struct {
	institute  market.Institute
	pair       market.Pair // NoPair if the institute does not list the applicant
	attainable any         // a bool, or nil if that is undecided
}

func (e *explanation) explain(ctx context.Context) error {
	m := e.m
	verdict, err := csm.Verify(ctx, m, e.mu)
	if err != nil {
		return err
	}
	if e.showVerdict(m, verdict); !verdict.Stable() {
		e.say("It is %s: %s.", judgement(verdict), verdict.Describe(m))
	}
	places := slices.Collect(mapped(m.Places(e.mu, e.applicant), func(p market.Pair) string { return m.InstituteName(m.Institute(p)) }))
	refusals := e.refusals()
	if err := e.findAttainable(ctx, refusals); err != nil {
		e.exit = exitUndecided
		e.say("Whether other stable matchings give some of these places is undecided: %v.", err)
	}
	rows, entries := [][]any{}, []object{}
	for _, refused := range refusals {
		fields, text := e.why(refused)
		entries = append(entries, append(fields, field("why", text), field("in_some_stable_matching", refused.attainable)))
		rows = append(rows, []any{m.InstituteName(refused.institute), text, cmp.Or(refused.attainable, any("undecided"))})
	}
	e.fields = append(e.fields, field("places", append([]string{}, places...)), field("preferred", listOf(entries, func(o object) object { return o })))
	if len(rows) > 0 {
		e.tables = slices.Insert(e.tables, 0, table.New("reasons", "Why not", []string{"institute", "reason", "in some stable matching"}, rows))
	}
	e.say("%s holds %s, and prefers %s.", m.ApplicantName(e.applicant), cmp.Or(strings.Join(places, ", "), "no place"), count(len(rows), "other institute", "other institutes"))
	return nil
}

// refusals goes down the list as written. Within a tie, the market's strict order decides.
func (e *explanation) refusals() (refusals []refusal) {
	m, willing := e.m, e.m.Willing(e.mu)
	places := m.Places(e.mu, e.applicant)
	wanting := len(places) < m.Capacity(e.applicant)
	for _, i := range e.spec.Applicants[e.applicant].Prefs {
		switch p := m.Find(e.applicant, i); {
		case p == market.NoPair && (wanting || len(places) > 0):
			refusals = append(refusals, refusal{i, p, false})
		case p == market.NoPair:
		case e.mu.Holds(p):
			places = places[1:]
		case willing[p]:
			refusals = append(refusals, refusal{i, p, nil})
		}
	}
	return refusals
}

func (e *explanation) findAttainable(ctx context.Context, refusals []refusal) error {
	var pairs []market.Pair
	for _, refused := range refusals {
		if refused.pair != market.NoPair {
			pairs = append(pairs, refused.pair)
		}
	}
	answers, err := csm.Attainable(ctx, e.m, pairs)
	for k := range refusals {
		if refusals[k].pair != market.NoPair && len(answers) > 0 {
			refusals[k].attainable, answers = answers[0], answers[1:]
		}
	}
	return err
}

func (e *explanation) why(refused refusal) (fields object, text string) {
	m, p := e.m, refused.pair
	fields = object{field("institute", m.InstituteName(refused.institute))}
	if p == market.NoPair {
		return append(fields, field("reason", "not_listed")), "not listed: the institute does not list this applicant"
	}
	o := csm.WhyNot(m, e.mu, p)
	reason, text := e.describe(o)
	var cutOff any
	if o.CutOff != market.NoPair {
		name := m.ApplicantName(m.Applicant(o.CutOff))
		tied := areTied(e.spec.Institutes[refused.institute], e.applicant, m.Applicant(o.CutOff))
		cutOff = object{field("applicant", name), field("rank", m.InstituteRank(o.CutOff)), field("tied", tied)}
		if text += fmt.Sprintf("; the cut-off is %s at rank %d", name, m.InstituteRank(o.CutOff)); tied {
			text += ", who is better only by the tie-break"
		}
	}
	name := func(c market.Class) any { return classNameOrNull(m, c) }
	return append(fields, field("reason", reason), field("rank", m.InstituteRank(p)), field("full", listOf(o.Full, name)),
		field("cut_off", cutOff), field("lower_bounds", listOf(o.Floors, name))), fmt.Sprintf("%s; this applicant has rank %d there", text, m.InstituteRank(p))
}

func areTied(institute market.InstituteSpec, a, b market.Applicant) bool {
	j, k := slices.Index(institute.Prefs, a), slices.Index(institute.Prefs, b)
	return institute.Tied != nil && !slices.Contains(institute.Tied[min(j, k)+1:max(j, k)+1], false)
}

func (e *explanation) describe(o csm.Obstacle) (reason, text string) {
	m := e.m
	full := strings.Join(slices.Collect(mapped(o.Full, func(c market.Class) string {
		if m.Parent(c) == market.NoClass {
			return fmt.Sprintf("the institute (capacity %d)", m.Max(c))
		}
		return fmt.Sprintf("class %q (max %d)", m.ClassName(c), m.Max(c))
	})), " and ")
	floors := strings.Join(slices.Collect(mapped(o.Floors, func(c market.Class) string {
		return fmt.Sprintf("class %q (min %d)", m.ClassName(c), m.Min(c))
	})), " and ")
	switch {
	case len(o.Full) == 0:
		return "blocks", "no valid reason: the institute would take this applicant, so the pair blocks the matching"
	case len(o.Floors) > 0:
		return "lower_bound", fmt.Sprintf("no seat is free in %s, and those there who rank lower are held by the lower bound of %s", full, floors)
	case len(o.Full) > 1:
		return "crossing", full + " are full, and no one applicant of lower rank could make room in all of them"
	case m.Max(o.Full[0]) == 0:
		return "full", full + " has no seats"
	}
	return "full", full + " is full of better applicants"
}
