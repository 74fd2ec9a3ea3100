package main

import (
	"cmp"
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/spf13/cobra"
)

// A job is the work of one command. It prints only warnings and progress, and
// leaves the answer in its report.
type job func(ctx context.Context, args []string) (*report, error)

// do makes a job the action of a command, and returns the command.
func (a *app) do(command *cobra.Command, work job) *cobra.Command {
	command.RunE = func(command *cobra.Command, args []string) error {
		a.record.command = command.CommandPath()
		return a.execute(command.Context(), work, args)
	}
	return command
}

// execute runs a job under the time limit, and writes its report.
func (a *app) execute(ctx context.Context, work job, args []string) error {
	if a.timeLimit < 0 {
		return fmt.Errorf("--time-limit %s is negative", a.timeLimit)
	}
	a.started = true
	a.interrupt = ctx
	if a.timeLimit > 0 {
		var cancel func()
		ctx, cancel = context.WithTimeout(ctx, a.timeLimit)
		defer cancel()
	}
	if err := a.input.settle(); err != nil {
		return err
	}
	a.warnOfMisleadingName()
	if err := a.output.settle(); err != nil {
		return err
	}

	r, err := a.await(ctx, work, args)
	if failure.IsStop(err) {
		r = a.standby.report()
	}
	if r == nil || err != nil && !failure.IsStop(err) {
		return err
	}
	if a.interrupt.Err() != nil {
		return a.rescue(r)
	}
	return a.deliver(a.writingContext(ctx, r), r)
}

// deliver writes a report, and takes its exit code.
func (a *app) deliver(ctx context.Context, r *report) error {
	if err := a.write(ctx, r); err != nil {
		return err
	}
	// A report that streams may change its exit code while it is written.
	a.exit = r.exit
	return nil
}

// writingContext returns the context whose end drops the output of a job that ran under limited.
func (a *app) writingContext(limited context.Context, r *report) context.Context {
	switch {
	case r.raw != nil:
		return limited // a market file is the work itself, and half of one is of no use
	case r.endsItself && !a.output.replacesFile():
		return a.abort
	default:
		return a.interrupt // what was found within the time limit is still written after it
	}
}

// grace is how long a job gets to return by itself once its context has ended.
// Jobs look at their context, but a read from a silent pipe cannot, nor can a
// linear pass over a huge market. It covers the time that CP-SAT gets to hand over
// its best matching and that of the check, and leaves some of a second for writing.
const grace = 550 * time.Millisecond

// An outcome is what a job returned.
type outcome struct {
	report *report
	err    error
}

// await runs a job while the console shows its progress, and leaves it behind
// if it outlasts its context and its grace. The output is written afterwards,
// so a job that is left behind leaves none half done.
func (a *app) await(ctx context.Context, work job, args []string) (*report, error) {
	done := start(ctx, work, args)
	stopAnimation := a.console.animate()
	defer stopAnimation()

	select {
	case o := <-done:
		return o.report, o.err
	case <-ctx.Done():
	case <-a.searchOver:
	}
	select {
	case o := <-done:
		return o.report, o.err
	case <-time.After(grace):
	}
	// If both have happened, the user hears of Ctrl-C and not of the time limit.
	return nil, cmp.Or(a.interrupt.Err(), context.DeadlineExceeded)
}

// start runs a job on a goroutine of its own. A panic becomes an error, as Go
// would otherwise exit with code 2, which here blames the input.
func start(ctx context.Context, work job, args []string) <-chan outcome {
	// The buffer lets a job end although nobody waits for it any more.
	done := make(chan outcome, 1)
	go func() {
		defer func() {
			if reason := recover(); reason != nil {
				done <- outcome{err: fmt.Errorf("internal error, please report it: %v\n%s", reason, debug.Stack())}
			}
		}()
		r, err := work(ctx, args)
		done <- outcome{report: r, err: err}
	}()
	return done
}

// searchTimeLimit holds for a search over CP-SAT unless the user sets a limit.
// The problem is NP-complete, so without one a run might never be seen to end.
const searchTimeLimit = 5 * time.Minute

// limitSearch gives a job that searches the default time limit. A job may call it only once.
func (a *app) limitSearch(ctx context.Context, command *cobra.Command, searches bool) (context.Context, func()) {
	if !searches || command.Flags().Changed("time-limit") {
		return ctx, func() {}
	}
	ctx, cancel := context.WithTimeout(ctx, searchTimeLimit)
	stopWatching := context.AfterFunc(ctx, func() { close(a.searchOver) })
	return ctx, func() {
		stopWatching()
		cancel()
	}
}
