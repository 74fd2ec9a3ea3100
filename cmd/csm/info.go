package main

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// infoCmd is the command info, with its flags.
type infoCmd struct {
	app   *app
	brief bool
}

func (a *app) infoCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "info MARKET",
		Short: "Describe a market, its classes, and what all its stable matchings share",
		Long: `Describe a market. For each institute, show its class tree, or two classes that cross.
If all classes nest, show what the rural hospitals theorem fixes: who is always
unmatched, each head count that cannot vary, the bottleneck classes, and which classes always
hold the same people.`,
		Example: "  csm info hiring.json",
		Args:    exactArgs(1),
	}
	c := &infoCmd{app: a}
	c.register(command)
	return a.do(command, a.onMarket(support.Info, c.run))
}

func (c *infoCmd) register(command *cobra.Command) {
	command.Flags().BoolVar(&c.brief, "brief", false, "only read the market and count")
}

func (c *infoCmd) run(ctx context.Context, m *market.Market, _ []string) (*report, error) {
	r := &report{}
	r.showCounts(m)
	r.say("%s; %s this market.", describeClasses(m), describeEngines(m))
	if c.brief {
		return r, nil
	}

	v := classView{m: m}
	// The lattice starts from deferred acceptance, and shares its row.
	if support.Takes(support.DeferredAcceptance, m) {
		facts, err := r.showRuralHospitals(ctx, m)
		if err != nil {
			return nil, err
		}
		v.facts = facts
	}
	if m.KeepsTies() {
		if err := c.showExistenceUnderTies(ctx, r, m); err != nil {
			return nil, err
		}
	}
	r.add("classifications", listOf(slices.Collect(m.Institutes()), v.instituteFields))
	if m.NumGroups() > 0 {
		r.add("group_classifications", listOf(v.groups(), v.groupFields))
	}
	r.showFirst(v.tables()...)
	return r, nil
}

// showExistenceUnderTies says whether a market that keeps its ties has a stable matching, if that can be decided.
func (c *infoCmd) showExistenceUnderTies(ctx context.Context, r *report, m *market.Market) error {
	opts := csm.Options{Objective: csm.Any, Seed: c.app.input.seed, Progress: c.app.console.progress}
	result, err := csm.Solve(ctx, m, opts)
	switch {
	case errors.Is(err, csm.ErrSolverMissing):
		r.add("stable_exists", nil)
		r.say("Whether a %s matching exists is undecided, as %v.", stableWord(m), err)
	case err != nil:
		return err
	case result.Matching != nil:
		r.add("stable_exists", true)
		r.say("A %s matching exists. With ties kept, the rural hospitals theorem does not apply.", stableWord(m))
	case result.Status == csm.None:
		r.add("stable_exists", false)
		r.showNone(m, result.Shortfalls)
		r.exit = exitYes // the market was described, as asked
	default:
		r.add("stable_exists", nil)
		r.say("Whether a %s matching exists is undecided; solve --prove goes on until it knows.", stableWord(m))
	}
	return nil
}

// namedClasses counts the classes that the user wrote, which leaves out the groups and each institute's root.
func namedClasses(m *market.Market) int {
	return m.NumClasses() - m.NumInstitutes() - m.NumGroups()
}

func hasLowerBounds(m *market.Market) bool {
	return m.RequireNoLowerBounds() != nil
}

func (r *report) showCounts(m *market.Market) {
	r.add("applicants", m.NumApplicants())
	r.add("institutes", m.NumInstitutes())
	r.add("pairs", m.NumPairs())
	r.add("classes", namedClasses(m))
	r.add("laminar", m.Laminar())
	r.add("lower_bounds", hasLowerBounds(m))
	r.add("many_to_one", m.ManyToOne())
	r.add("weights", m.HasWeights())
	r.add("dropped", m.Dropped())
	r.say("%s, %s, %s, %s.",
		count(m.NumApplicants(), "applicant", "applicants"),
		count(m.NumInstitutes(), "institute", "institutes"),
		count(m.NumPairs(), "pair", "pairs"),
		count(namedClasses(m), "class", "classes"))
	if m.NumGroups() > 0 {
		r.add("groups", m.NumGroups())
		r.say("The institutes form %s. An outermost group has the same head count in all stable matchings "+
			"of strict lists, but an institute in it may not.", count(m.NumGroups(), "group", "groups"))
	}
}

func describeClasses(m *market.Market) string {
	switch {
	case !m.Laminar():
		return "Some classes cross, so a stable matching may not exist and deciding that is NP-complete"
	case hasLowerBounds(m):
		return "The classes nest (laminar), with lower bounds"
	}
	return "The classes nest (laminar), without lower bounds"
}

// describeEngines asks package support which engines take m, and says so as "every engine but lp takes".
func describeEngines(m *market.Market) string {
	engines := []struct {
		name   csm.Engine
		method support.Method
	}{
		{csm.Combinatorial, support.CombinatorialEngine},
		{csm.LP, support.LPEngine},
		{csm.Compact, support.CompactEngine},
		{csm.Search, support.SearchEngine},
	}
	if m.KeepsTies() {
		return "with its ties kept, engine cells takes"
	}
	var taking, refusing []string
	for _, engine := range engines {
		if support.Takes(engine.method, m) {
			taking = append(taking, string(engine.name))
		} else {
			refusing = append(refusing, string(engine.name))
		}
	}
	return whichEnginesTake(taking, refusing)
}

// whichEnginesTake names the engines that take a market, or the one that does not.
func whichEnginesTake(taking, refusing []string) string {
	switch {
	case len(refusing) == 0:
		return "every engine takes"
	case len(taking) == 0:
		return "no engine takes"
	case len(taking) == 1:
		return "engine " + taking[0] + " takes"
	case len(refusing) == 1:
		return "every engine but " + refusing[0] + " takes"
	}
	return "engines " + strings.Join(taking, " and ") + " take"
}

// showRuralHospitals says whether m has a stable matching, and if so what all
// of them share. It returns the facts of each class, or nil if there is none.
func (r *report) showRuralHospitals(ctx context.Context, m *market.Market) ([]combinatorial.ClassFacts, error) {
	lattice, err := combinatorial.NewLattice(ctx, m)
	if none, ok := errors.AsType[*combinatorial.NoStableError](err); ok {
		r.add("stable_exists", false)
		r.showNone(m, none.Shortfalls)
		r.exit = exitYes // the market was described, as asked
		return nil, nil
	}
	if err != nil {
		return nil, err
	}

	unmatched := m.Unmatched(lattice.Top())
	r.add("stable_exists", true)
	r.add("rotations", lattice.NumRotations())
	r.add("always_unmatched", listOf(unmatched, m.ApplicantName))
	if len(unmatched) > 0 {
		r.show(alwaysUnmatchedTable(m, unmatched))
	}
	r.say("Every stable matching leaves the same %s unmatched. The market has %s.",
		count(len(unmatched), "applicant", "applicants"),
		count(lattice.NumRotations(), "rotation", "rotations"))
	return lattice.Facts(), nil
}

func alwaysUnmatchedTable(m *market.Market, unmatched []market.Applicant) table.Table {
	return table.Table{
		Name:   "unmatched",
		Title:  "Unmatched in every stable matching",
		Header: []string{"applicant"},
		Rows:   mapped(unmatched, func(a market.Applicant) []any { return []any{m.ApplicantName(a)} }),
	}
}
