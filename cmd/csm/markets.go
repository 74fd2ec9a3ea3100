package main

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/market"
)

// marketReport prints just a market file.
func marketReport(spec *market.Spec) *report {
	return &report{raw: func(w io.Writer) error { return format.WriteSpec(w, spec) }}
}

func (r *report) saySize(spec *market.Spec) {
	r.say("Wrote a market of %s and %s.", count(len(spec.Applicants), "applicant", "applicants"), count(len(spec.Institutes), "institute", "institutes"))
}

func (a *app) exampleCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "example [NAME]",
		Short:   "List the built-in markets, or print one",
		Example: "  csm example\n  csm example hiring -o hiring.json",
		Args:    cobra.MaximumNArgs(1),
	}
	for _, example := range examples.List() {
		command.ValidArgs = append(command.ValidArgs, example.Name)
	}
	return a.do(command, func(_ context.Context, args []string) (*report, error) {
		if len(args) == 0 {
			all := examples.List()
			r := &report{fields: object{{"examples", listOf(all, func(e examples.Example) object { return object{{"name", e.Name}, {"about", e.About}} })}}}
			r.show(table.Table{Name: "examples", Title: "Examples", Header: []string{"name", "about"},
				Rows: mapped(all, func(e examples.Example) []any { return []any{e.Name, e.About} })})
			return r, nil
		}
		text, err := examples.File(args[0])
		if err != nil {
			return nil, badInputf("%w; `csm example` lists them", err)
		}
		return &report{raw: func(w io.Writer) error {
			_, err := w.Write(text)
			return err
		}}, nil
	})
}

func (a *app) generateCommand() *cobra.Command {
	var p generate.Params
	var weights bool
	command := &cobra.Command{
		Use:   "generate [uniform|correlated|opposed|doubling]",
		Short: "Print a seeded random market",
		Long: `Print a market in which the seats equal the places wanted.

  uniform     independent random lists, which give few rotations (the default)
  correlated  lists that mostly follow one quality of each agent
  opposed     institutes prefer the applicants who like them least: many rotations
  doubling    Irving and Leather's family, for a power of two of applicants`,
		Example:   "  csm generate opposed --applicants 200 --depth 2 --weights --seed 7 -o market.json",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: []string{"uniform", "correlated", "opposed", "doubling"},
	}
	flags := command.Flags()
	flags.IntVar(&p.Applicants, "applicants", 64, "how many applicants")
	flags.IntVar(&p.Institutes, "institutes", 0, "how many institutes (default: one for ten applicants)")
	flags.IntVar(&p.ListLength, "list-length", 0, "how many institutes an applicant lists (default 10)")
	flags.IntVar(&p.ApplicantCapacity, "applicant-capacity", 1, "how many places an applicant wants")
	flags.IntVar(&p.Depth, "depth", 0, "`levels` of classes, each of which halves the one above")
	flags.Float64Var(&p.Slack, "slack", 0.25, "how far a class's max exceeds half its parent's, up to 1; below 0, seats stay empty")
	flags.Float64Var(&p.LowerBounds, "lower-bounds", 0, "each class's min, as a `share` from 0 to 1 of its even part of the seats")
	flags.BoolVar(&p.Crossing, "crossing", false, "add a split that crosses the others")
	flags.BoolVar(&weights, "weights", false, "give every pair a weight from 0 to 100")
	return a.do(command, func(_ context.Context, args []string) (*report, error) {
		p.Family, p.Seed = generate.Family(append(args, string(generate.Uniform))[0]), a.input.seed
		if weights {
			p.MaxWeight = 100
		}
		spec, err := generate.Spec(p)
		if err != nil {
			return nil, badInput(err)
		}
		r := marketReport(spec)
		r.saySize(spec)
		return r, nil
	})
}

func (a *app) cloneCommand() *cobra.Command {
	return a.do(&cobra.Command{
		Use:   "clone MARKET",
		Short: "Print the many-to-one market that stands for a many-to-many one",
		Long: `Replace each applicant of capacity k by k clones, as the paper does. The stable
matchings of the two markets correspond one to one.`,
		Example: "  csm generate opposed --applicant-capacity 2 | csm clone - -o cloned.json",
		Args:    cobra.ExactArgs(1),
	}, a.onMarket(func(_ context.Context, m *market.Market, _ []string) (*report, error) {
		cloning, err := m.Clone()
		if err != nil {
			return nil, err
		}
		spec := cloning.Market.Spec()
		r := marketReport(spec)
		r.saySize(spec)
		return r, nil
	}))
}
