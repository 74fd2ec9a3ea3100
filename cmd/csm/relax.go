package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
	"github.com/csm-toolkit/csm/side"
)

// relaxCmd is the command relax, with its flags.
type relaxCmd struct {
	app         *app
	cuts        string
	solver      lp.SolverName
	interior    bool
	export      string
	portable    bool
	constraints constraintsFlag
}

func (a *app) relaxCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "relax MARKET",
		Short: "Maximise the weights over the LP with the chosen families of rows",
		Long: "Solve the paper's LP without presolve, and say whether the optimum is integral. " +
			"The JSON output is a point file.",
		Example: `  csm example comb-gap -o comb-gap.json
  csm relax comb-gap.json --cuts combs
  csm relax comb-gap.json --interior -o point.json --export final.lp`,
		Args: exactArgs(1),
	}
	c := &relaxCmd{app: a}
	c.register(command)
	return a.do(command, c.constraints.protecting(a, a.onMarket(support.Relax, c.run, c.checkExport)))
}

func (c *relaxCmd) register(command *cobra.Command) {
	flags := command.Flags()
	c.cuts = "all"
	choose(command, flags, &c.cuts, "cuts", "the stability rows", "combs", "tuples", "all")
	c.constraints.register(command)
	chooseSolver(command, &c.solver)
	flags.BoolVar(&c.interior, "interior", false, "return a point inside the optimal face, in place of a vertex")
	flags.StringVar(&c.export, "export", "", "write the final LP to this `file`: .lp or .mps")
	flags.BoolVar(&c.portable, "portable", false,
		"export MPS that HiGHS, CBC and GLPK read alike, by minimising the negated weights")
}

func (c *relaxCmd) checkExport() error {
	if c.portable && extension(c.export) != ".mps" {
		return badInputf("--portable needs --export with a name that ends in .mps; an .lp file is portable as it is")
	}
	if c.export == "" {
		return nil
	}
	if ext := extension(c.export); ext != ".lp" && ext != ".mps" {
		return badInputf("%s: the name after --export must end in .lp or .mps", c.export)
	}
	return checkTarget(c.export)
}

func (c *relaxCmd) families() separation.Families {
	switch c.cuts {
	case "combs":
		return separation.Combs
	case "tuples":
		return separation.Tuples
	}
	return separation.All
}

func (c *relaxCmd) progress(stats lp.Stats) {
	c.app.console.progress(fmt.Sprintf("round %d: %d combs, %d tuples", stats.Rounds, stats.Combs, stats.Tuples))
}

func (c *relaxCmd) run(ctx context.Context, m *market.Market, _ []string) (*report, error) {
	solver, err := lp.OpenSolver(c.solver)
	if err != nil {
		return nil, err
	}
	opts := lp.Options{Solver: solver, Families: c.families(), Interior: c.interior, Progress: c.progress}
	constraints, err := c.constraints.read(ctx, c.app, m)
	if err != nil {
		return nil, err
	}
	opts.Constraints, err = side.Compile(m, constraints)
	if err != nil {
		return nil, err
	}
	relaxation, err := csm.Relax(ctx, m, opts)
	if err != nil {
		return orUnmet(m, err, field("value", nil), field("point", emptyList()))
	}
	c.app.noteFallback(solver)

	r := relaxReport(m, relaxation, solver)
	c.addExport(r, relaxation)
	return r, nil
}

func (c *relaxCmd) addExport(r *report, relaxation *csm.Relaxation) {
	switch {
	case c.export == "":
	case extension(c.export) == ".lp":
		r.addFile(c.export, relaxation.WriteLP)
	case c.portable:
		r.addFile(c.export, relaxation.WritePortableMPS)
		r.say("%s minimises the negated weights, so a solver gives the optimum with the opposite sign.", c.export)
	default:
		r.addFile(c.export, relaxation.WriteMPS)
		r.say("For %s, CBC needs -max, and GLPK needs --max and the section OBJSENSE deleted; "+
			"with --portable they need neither.", c.export)
	}
}

func relaxReport(m *market.Market, relaxation *csm.Relaxation, solver lp.Solver) *report {
	integral := relaxation.Point.Integral()
	v := newPointView(m, relaxation.Point)

	r := &report{}
	r.add("value", relaxation.Optimum)
	r.add("integral", integral)
	r.addStats(solver, relaxation.Stats)
	r.add("point", listOf(v.nonZero, v.pairFields))

	r.show(v.table(), statsTable(solver, relaxation.Stats))
	r.setCSV(v.table())

	kind := "fractional"
	if integral {
		kind = "integral"
	}
	r.say("The optimum is %s, and this point is %s.", exactly(relaxation.Optimum), kind)
	return r
}

// A pointView shows a solver's point without its noise and its zeros.
type pointView struct {
	m       *market.Market
	point   market.Point
	nonZero []market.Pair
}

func newPointView(m *market.Market, point market.Point) pointView {
	v := pointView{m: m, point: point}
	for p := range m.Pairs() {
		if v.share(p) != 0 {
			v.nonZero = append(v.nonZero, p)
		}
	}
	return v
}

// share returns the x of a pair. In an exact point, even the least of them is no noise.
func (v pointView) share(p market.Pair) float64 {
	x := v.point.Values()[p]
	if v.point.Exact() {
		return x
	}
	return tidy(x)
}

func (v pointView) pairFields(p market.Pair) object {
	applicant, institute := v.m.Names(p)
	return object{
		field("applicant", applicant),
		field("institute", institute),
		field("x", v.share(p)),
	}
}

func (v pointView) table() table.Table {
	return table.Table{
		Name:   "point",
		Title:  "Optimal point",
		Header: []string{"applicant", "institute", "x"},
		Rows: mapped(v.nonZero, func(p market.Pair) []any {
			applicant, institute := v.m.Names(p)
			return []any{applicant, institute, v.share(p)}
		}),
	}
}
