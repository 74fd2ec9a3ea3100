package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// explainCmd is the command explain, with its flags.
type explainCmd struct {
	app          *app
	command      *cobra.Command
	matchingPath string
}

func (a *app) explainCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "explain MARKET APPLICANT",
		Short: "Say why an applicant did not get each place that they prefer",
		Long: `For each institute that the applicant prefers to their result, say why not, and whether
any stable matching gives them that place. The result is that of --matching, or else
the one that solve gives by default.`,
		Example: `  csm explain hiring.json robotics
  csm explain hiring.json robotics --matching result.xlsx`,
		Args: cobra.ExactArgs(2),
	}
	c := &explainCmd{app: a, command: command}
	command.Flags().StringVar(&c.matchingPath, "matching", "",
		"explain the matching in this `file`: JSON, CSV or a workbook")
	return a.do(command, c.run)
}

// A subject is the applicant to explain, in their market.
type subject struct {
	m         *market.Market
	spec      *market.Spec // with the ties, and the listings that were dropped
	lowered   []csm.Lowering
	applicant market.Applicant
	name      string // as the user typed it
}

// readSubject stands in for onMarket, which does not keep the Spec.
func (c *explainCmd) readSubject(ctx context.Context, path, name string) (subject, error) {
	s := subject{name: name}
	err := c.app.open(path, func(src format.Source) error {
		var err error
		s.spec, err = format.ReadSpec(ctx, src)
		if err != nil {
			return err
		}
		s.m, err = format.Build(src, s.spec, c.app.input.marketOptions())
		if err != nil {
			return err
		}
		s.applicant, err = findApplicant(s.m, name)
		if err != nil {
			return badInputf("%s: %w", src.Name, err)
		}
		s.m, s.lowered, err = c.app.admit(ctx, support.Explain, s.m)
		return err
	})
	return s, err
}

// findApplicant returns the applicant with a name. If only an institute or a group has it, the error says so.
func findApplicant(m *market.Market, name string) (market.Applicant, error) {
	directory := m.Directory()
	a, unknown := directory.Applicant(name)
	if unknown == nil {
		return a, nil
	}
	if _, err := directory.Institute(name); err == nil {
		return a, fmt.Errorf("%q is an institute, and explain takes an applicant", name)
	}
	for c := range market.Class(m.NumClasses()) {
		if m.IsGroup(c) && m.ClassName(c) == name {
			return a, fmt.Errorf("%q is a group of institutes, and explain takes an applicant", name)
		}
	}
	return a, unknown
}

func (c *explainCmd) run(ctx context.Context, args []string) (*report, error) {
	s, err := c.readSubject(ctx, args[0], args[1])
	if err != nil {
		return nil, err
	}
	searches := !support.Takes(support.CombinatorialEngine, s.m)
	ctx, cancel := c.app.limitSearch(ctx, c.command, searches)
	defer cancel()

	// The search does not use up a time limit, as the explanation needs time after it.
	solve := csm.Options{Seed: c.app.input.seed, Progress: c.app.console.progress}
	opts := csm.ExplainOptions{Spec: s.spec, Solve: solve}
	if c.matchingPath != "" {
		opts.Matching, err = c.app.readMatching(ctx, s.m, c.matchingPath)
		if err != nil {
			return nil, err
		}
	}
	opts.Interim = func(soFar *csm.Explanation) {
		c.app.standby.set(func() *report { return c.report(s, soFar) })
	}
	explanation, err := csm.Explain(ctx, s.m, s.applicant, opts)
	if err != nil {
		return nil, err
	}
	if explanation.Matching == nil && explanation.Result.Status == csm.Limit {
		gaveUp := errors.New("undecided: the search found no stable matching; solve --prove goes on until it knows")
		return nil, cmp.Or(ctx.Err(), gaveUp)
	}
	return c.report(s, explanation), nil
}

func (c *explainCmd) report(s subject, explanation *csm.Explanation) *report {
	r := &report{worthKeeping: explanation.Matching != nil}
	r.add("applicant", s.name)
	switch result := explanation.Result; {
	case result == nil:
		r.say("The matching is that of %s.", c.matchingPath)
	case result.Status == csm.Limit:
		r.exit = exitUndecided
		r.add("status", string(result.Status))
		r.say("The matching is the best for objective %s that was found before %s.",
			result.Objective, c.app.whyStopped())
	case result.Status == csm.Unproved:
		r.say("The matching is the best that the search found for objective %s.", result.Objective)
	case result.Status == csm.None:
		r.showNone(s.m, result.Shortfalls)
	default:
		r.say("The matching is the one for objective %s.", result.Objective)
	}
	if explanation.Matching != nil {
		inWords := *explanation
		if isStop(inWords.Undecided) {
			inWords.Undecided = errors.New(c.app.whyStopped())
		}
		r.showExplanation(s.m, s.applicant, &inWords)
	}
	c.app.noteChanges(r, s.m, s.lowered)
	return r
}
