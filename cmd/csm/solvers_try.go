package main

// This file tries a solver's library in a process of its own, before it is installed.

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/internal/solver/native"
)

// trialOf returns the trial that has another csm load a library as the given solver.
func trialOf(s native.Solver) native.Trial {
	return func(ctx context.Context, library string) error {
		self, err := os.Executable()
		if err != nil {
			return err
		}
		command := exec.CommandContext(ctx, self, "solvers", "try", s.Name)
		command.Env = append(os.Environ(), s.Env+"="+library)
		problem, err := command.Output()
		if err != nil {
			return fmt.Errorf("loading it ended the process (%w)", err)
		}
		if len(problem) > 0 {
			return errors.New(string(bytes.TrimSpace(problem)))
		}
		return nil
	}
}

// tryCommand is the other process of a trial. It prints why the solver cannot be loaded, or nothing if it can.
func tryCommand() *cobra.Command {
	return &cobra.Command{
		Use:       "try highs|cpsat",
		Example:   "  csm solvers try highs",
		Hidden:    true,
		Args:      cobra.MatchAll(cobra.ExactArgs(1), cobra.OnlyValidArgs),
		ValidArgs: []string{"highs", "cpsat"},
		Run: func(command *cobra.Command, args []string) {
			status := probe(solversNamed(args)[0])
			if unavailable, failed := errors.AsType[*native.UnavailableError](status.err); failed {
				fmt.Fprintln(command.OutOrStdout(), unavailable.Cause)
			}
		},
	}
}
