package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"
)

// An app is one run of the program.
type app struct {
	stdin   io.Reader
	stdout  io.Writer
	console *console

	input     inputFlags
	output    outputFlags
	timeLimit time.Duration

	// interrupt ends on Ctrl-C but not at the time limit, after which the result so far is still written.
	interrupt context.Context
	started   bool // the arguments were understood
	searching atomic.Bool
	atLimit   *report // if set, what to print when the time runs out before the job has a report
	exit      int
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "csm",
		Short: "Stable matching with lower and upper quotas on classes of applicants",
		Long: `csm finds, checks and explains stable matchings in markets where institutes set
lower and upper quotas on classes of applicants.

Exit codes: 0 done or yes, 1 no, 2 bad input or usage, 3 undecided.
A file named - is standard input.`,
		Example:       "  csm example hiring -o hiring.json\n  csm solve hiring.json --engine lp",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	a.input.register(root)
	a.output.register(root)
	root.PersistentFlags().DurationVar(&a.timeLimit, "time-limit", 0, "give up after this `duration`, such as 90s or 5m")
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Allocate:", []*cobra.Command{a.importCommand(), a.infoCommand(), a.solveCommand(), a.verifyCommand(), a.explainCommand()}},
		{"See all stable matchings:", []*cobra.Command{a.rotationsCommand(), a.enumerateCommand(), a.medianCommand(), a.lotteryCommand()}},
		{"Study the polytope:", []*cobra.Command{a.relaxCommand(), a.separateCommand(), a.decomposeCommand(), a.experimentCommand()}},
		{"Make markets:", []*cobra.Command{a.exampleCommand(), a.generateCommand(), a.cloneCommand(), a.reduceCommand(), a.assignmentCommand()}},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		for _, command := range group.commands {
			command.GroupID = group.title
			root.AddCommand(command)
		}
	}
	root.AddCommand(a.solversCommand())
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		// Without an action of its own, cobra would answer an unknown shell with help and exit code 0.
		completion.Example, completion.RunE = "  source <(csm completion bash)", showHelp
	}
	return root
}

func showHelp(command *cobra.Command, _ []string) error { return command.Help() }

// A job is the work of one command.
type job func(ctx context.Context, args []string) (*report, error)

// do makes a job the action of a command: it runs it under the time limit, and writes its report.
func (a *app) do(command *cobra.Command, work job) *cobra.Command {
	command.RunE = func(command *cobra.Command, args []string) error {
		if a.timeLimit < 0 {
			return fmt.Errorf("--time-limit %s is negative", a.timeLimit)
		}
		a.started, a.interrupt = true, command.Context()
		ctx := a.interrupt
		if a.timeLimit > 0 {
			var cancel func()
			ctx, cancel = context.WithTimeout(ctx, a.timeLimit)
			defer cancel()
		}
		if err := a.output.check(); err != nil {
			return err
		}
		r, err := a.await(ctx, work, args)
		if errors.Is(err, context.DeadlineExceeded) && a.atLimit != nil {
			r, err = a.atLimit, nil
		}
		if err != nil {
			return err
		}
		// What was found within the time limit is still written after it, but half a market file is of no use.
		if r.raw == nil {
			ctx = a.interrupt
		}
		err = a.write(ctx, r)
		a.exit = r.exit
		return err
	}
	return command
}

// Once its context has ended, a job gets this long to return by itself. Jobs
// look at their context, but a read from a silent pipe cannot, nor can a linear
// pass over a huge market. A search gets longer at its time limit, as CP-SAT
// may take a moment to hand over its best matching.
const (
	grace       = 700 * time.Millisecond
	searchGrace = 10 * time.Second
)

// await runs a job while the console shows its progress. The output is written
// afterwards, so a job that is left behind leaves none half done.
func (a *app) await(ctx context.Context, work job, args []string) (*report, error) {
	type outcome struct {
		report *report
		err    error
	}
	done := make(chan outcome, 1)
	go func() {
		defer func() {
			if reason := recover(); reason != nil {
				done <- outcome{nil, fmt.Errorf("internal error, please report it: %v\n%s", reason, debug.Stack())}
			}
		}()
		r, err := work(ctx, args)
		done <- outcome{r, err}
	}()
	defer a.console.animate()()
	select {
	case o := <-done:
		return o.report, o.err
	case <-ctx.Done():
	}
	patience, interrupted := grace, (<-chan struct{})(nil)
	if a.searching.Load() && a.interrupt.Err() == nil {
		patience, interrupted = searchGrace, a.interrupt.Done()
	}
	select {
	case o := <-done:
		return o.report, o.err
	case <-interrupted:
	case <-time.After(patience):
	}
	return nil, cmp.Or(a.interrupt.Err(), ctx.Err())
}
