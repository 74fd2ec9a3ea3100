package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/internal/solver/native"
)

func (a *app) solversCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "solvers",
		Short: "Install HiGHS and CP-SAT, or see which are there",
		Example: `  csm solvers install
  csm solvers status`,
		Args: cobra.NoArgs,
		RunE: showHelp,
	}
	command.AddCommand(a.installCommand(), a.statusCommand(), tryCommand())
	return command
}

// solversNamed returns the native solvers of the given names, or all if there are no names.
func solversNamed(names []string) []native.Solver {
	var solvers []native.Solver
	for _, s := range []native.Solver{native.HiGHS(), native.CPSAT()} {
		if len(names) == 0 || slices.Contains(names, s.Name) {
			solvers = append(solvers, s)
		}
	}
	return solvers
}
