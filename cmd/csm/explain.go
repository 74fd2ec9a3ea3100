package main

import (
	"cmp"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/support"
)

// explainCmd is the command explain, with its flags.
type explainCmd struct {
	app          *app
	command      *cobra.Command
	matchingPath string
	kind         agentKind // empty unless --as is given
}

func (a *app) explainCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "explain MARKET NAME",
		Short: "Say why an applicant, an institute or a group did not get what it prefers",
		Long: `For an applicant, go through each institute that they prefer to their result: say why not,
and whether any stable matching gives them that place.

For an institute or a group, say why it has empty seats or misses a min, and why
it did not get each applicant that it wanted.

The result is that of --matching, or else the one that solve gives by default.
A name that several share means the applicant, or else the institute; --as picks another.`,
		Example: `  csm explain hiring.json robotics
  csm explain hiring.json robotics --matching result.xlsx
  csm explain hiring.json maths --as institute`,
		Args: exactArgs(2),
	}
	c := &explainCmd{app: a, command: command}
	command.Flags().StringVar(&c.matchingPath, "matching", "",
		"explain the matching in this `file`: JSON, CSV or a workbook")
	choose(command, command.Flags(), &c.kind, "as", "what the name stands for", "applicant", "institute", "group")
	return a.do(command, c.run)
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
	opts := csm.ExplainOptions{Solve: solve}
	if c.matchingPath != "" {
		opts.Matching, err = c.app.readMatching(ctx, s.m, c.matchingPath)
		if err != nil {
			return nil, err
		}
	}
	opts.Interim = func(soFar *csm.Explanation) {
		c.app.standby.set(func() *report { return c.report(s, soFar) })
	}
	explanation, err := s.explain(ctx, opts)
	if err != nil {
		return nil, err
	}
	if explanation.Matching == nil && explanation.Result.Status == csm.Limit {
		gaveUp := errors.New("undecided: the search found no stable matching; solve --prove goes on until it knows")
		return nil, cmp.Or(ctx.Err(), gaveUp)
	}
	r := c.report(s, explanation)
	if explanation.Matching == nil && s.kind != kindApplicant {
		c.app.standby.set(func() *report { return c.report(s, explanation) })
		return r, c.explainUnmetMins(ctx, r, s, solve)
	}
	return r, nil
}

// explainUnmetMins goes on where there is no stable matching. Why an institute
// misses a min is then the very question, and the lowered market has the answer.
func (c *explainCmd) explainUnmetMins(ctx context.Context, r *report, s subject, solve csm.Options) error {
	if !support.Takes(support.SoftLowerBounds, s.m) {
		return nil
	}
	var err error
	s.m, s.lowered, err = csm.SoftenLowerBounds(ctx, s.m)
	if err != nil || len(s.lowered) == 0 {
		return err
	}
	explanation, err := s.explain(ctx, csm.ExplainOptions{Solve: solve})
	if err != nil || explanation.Matching == nil {
		return err
	}
	r.say("What follows is about the matching that --floors soft gives, and the other stable matchings under it.")
	r.showIntake(s.m, c.inWords(explanation))
	return nil
}

// inWords replaces the error of a context, whose text means nothing to a user.
func (c *explainCmd) inWords(explanation *csm.Explanation) *csm.Explanation {
	plain := *explanation
	if failure.IsStop(plain.Undecided) {
		plain.Undecided = errors.New(c.app.whyStopped())
	}
	return &plain
}

func (c *explainCmd) report(s subject, explanation *csm.Explanation) *report {
	r := &report{worthKeeping: explanation.Matching != nil}
	r.topic = "The result for " + s.name
	r.add(string(s.kind), s.name)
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
		r.add("status", string(result.Status))
		r.showNone(s.m, result.Shortfalls)
	default:
		r.say("The matching is the one for objective %s.", result.Objective)
	}
	switch {
	case explanation.Intake != nil:
		r.showJudged(s.m, explanation.Verdict)
		r.showIntake(s.m, c.inWords(explanation))
	case explanation.Matching != nil:
		r.showExplanation(s.m, s.applicant, c.inWords(explanation))
	}
	r.noteNamesakes(s)
	c.app.noteChanges(r, s.m, s.lowered)
	return r
}
