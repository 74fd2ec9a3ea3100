package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/internal/solver/native"
)

// installCmd is the command solvers install, with its flags.
type installCmd struct {
	app   *app
	wheel string
}

func (a *app) installCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "install [highs|cpsat]",
		Short: "Put the named solver in your cache folder, or both if none is named",
		Long: `Take the solver's library from its Python wheel, which pip downloads unless
--wheel names one. Nothing is installed into Python. A library that works is
replaced only by another that does, and a broken one is installed afresh.`,
		Example: `  csm solvers install highs
  csm solvers install highs --wheel highspy-1.15.1-cp312-cp312-manylinux_2_28_x86_64.whl`,
		Args:      cobra.MatchAll(cobra.MaximumNArgs(1), cobra.OnlyValidArgs),
		ValidArgs: []string{"highs", "cpsat"},
	}
	c := &installCmd{app: a}
	c.register(command)
	return a.do(command, c.run)
}

func (c *installCmd) register(command *cobra.Command) {
	command.Flags().StringVar(&c.wheel, "wheel", "", "install from this wheel `file`, without pip or a network")
}

func (c *installCmd) run(ctx context.Context, args []string) (*report, error) {
	solvers, err := c.wanted(args)
	if err != nil {
		return nil, err
	}
	if err := c.install(ctx, solvers); err != nil {
		return nil, err
	}

	// A library that is in the cache may still fail to load, and then the work is not done.
	statuses := probeAll(solvers)
	r := statusReport(statuses)
	for _, status := range statuses {
		if !status.available() {
			r.exit = exitUndecided
		}
	}
	return r, nil
}

// wanted returns the solvers to install. A wheel holds only one, so if the user
// does not say which, the start of the wheel's name must.
func (c *installCmd) wanted(names []string) ([]native.Solver, error) {
	solvers := solversNamed(names)
	if c.wheel == "" || len(solvers) == 1 {
		return solvers, nil
	}
	for _, s := range solvers {
		if strings.HasPrefix(filepath.Base(c.wheel), s.Wheel) {
			return []native.Solver{s}, nil
		}
	}
	return nil, badInputf("say which solver %s holds: highs or cpsat", c.wheel)
}

// install goes on after a failure, as either solver is of use without the other.
func (c *installCmd) install(ctx context.Context, solvers []native.Solver) error {
	var failures []error
	for _, s := range solvers {
		if c.wheel == "" && s.Installed(ctx, trialOf(s)) {
			continue
		}
		c.app.console.progress("installing " + s.Title)
		if err := s.Install(ctx, c.wheel, trialOf(s)); err != nil {
			failures = append(failures, fmt.Errorf("installing %s: %w", s.Title, err))
		}
	}
	return errors.Join(failures...)
}
