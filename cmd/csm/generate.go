package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/generate"
)

// maxGeneratedWeight is the top of the range that the help of --weights promises.
const maxGeneratedWeight = 100

// generateCmd is the command generate, with its flags.
type generateCmd struct {
	app     *app
	command *cobra.Command
	params  generate.Params
	weights bool
}

func (a *app) generateCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "generate [uniform|correlated|opposed|doubling|projects]",
		Short: "Print a seeded random market",
		Long: `Print a market. Except for projects, the seats equal the places wanted.

  uniform     independent random lists, which give few rotations (the default)
  correlated  lists that mostly follow one quality of each agent
  opposed     institutes prefer the applicants who like them least: many rotations
  doubling    Irving and Leather's family, for a power of two of applicants
  projects    students, projects and supervisors, with spare seats and a --tie-rate of 0.2`,
		Example:   "  csm generate opposed --applicants 200 --depth 2 --weights --seed 7 -o market.json",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: []string{"uniform", "correlated", "opposed", "doubling", "projects"},
	}
	c := &generateCmd{app: a, command: command}
	c.register(command)
	return a.do(command, c.run)
}

func (c *generateCmd) register(command *cobra.Command) {
	flags := command.Flags()
	p := &c.params
	flags.IntVar(&p.Applicants, "applicants", 64, "how many applicants")
	flags.IntVar(&p.Institutes, "institutes", 0, "how many institutes (default: one for ten applicants)")
	flags.IntVar(&p.ListLength, "list-length", 0, "how many institutes an applicant lists (default 10)")
	flags.IntVar(&p.ApplicantCapacity, "applicant-capacity", 1, "how many places an applicant wants")
	flags.IntVar(&p.Depth, "depth", 0, "`levels` of classes, each of which halves the one above")
	flags.Float64Var(&p.Slack, "slack", 0.25,
		"how far a class's max exceeds half its parent's, up to 1; below 0, seats stay empty")
	flags.Float64Var(&p.LowerBounds, "lower-bounds", 0,
		"each class's min, as a `share` from 0 to 1 of its even part of the seats")
	flags.BoolVar(&p.Crossing, "crossing", false, "add a split that crosses the others")
	flags.Float64Var(&p.TieRate, "tie-rate", 0,
		"the `chance`, from 0 to 1, that an entry on a list is tied with the one before")
	flags.BoolVar(&c.weights, "weights", false, "give every pair a weight from 0 to 100")
}

func (c *generateCmd) run(_ context.Context, args []string) (*report, error) {
	params := c.params
	params.Seed = c.app.input.seed
	params.Family = generate.Uniform
	if len(args) > 0 {
		params.Family = generate.Family(args[0])
	}
	if params.Family == generate.Projects && !c.command.Flags().Changed("tie-rate") {
		params.TieRate = generate.ProjectsTieRate
	}
	if c.weights {
		params.MaxWeight = maxGeneratedWeight
	}

	spec, err := generate.Spec(params)
	if err != nil {
		return nil, badInput(err)
	}
	r := marketReport(spec)
	r.saySize(spec)
	return r, nil
}
