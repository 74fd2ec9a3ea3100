package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/solver/highs"
	"github.com/csm-toolkit/csm/internal/solver/native"
	"github.com/csm-toolkit/csm/internal/solver/simplex"
)

func (a *app) solversCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "solvers",
		Short:   "Install HiGHS and CP-SAT, or see which are there",
		Example: "  csm solvers install\n  csm solvers status",
		Args:    cobra.NoArgs,
		RunE:    showHelp,
	}
	command.AddCommand(a.installCommand(), a.do(&cobra.Command{
		Use:       "status [highs|cpsat]",
		Short:     "Say which solvers were found, and where",
		Example:   "  csm solvers status",
		Args:      cobra.MatchAll(cobra.MaximumNArgs(1), cobra.OnlyValidArgs),
		ValidArgs: []string{"highs", "cpsat"},
	}, func(_ context.Context, args []string) (*report, error) {
		r, _ := statusReport(solversNamed(args))
		return r, nil
	}))
	return command
}

func solversNamed(names []string) []native.Solver {
	return slices.DeleteFunc([]native.Solver{native.HiGHS(), native.CPSAT()}, func(s native.Solver) bool {
		return len(names) > 0 && !slices.Contains(names, s.Name)
	})
}

func (a *app) installCommand() *cobra.Command {
	var wheel string
	command := &cobra.Command{
		Use:       "install [highs|cpsat]",
		Short:     "Put a solver's library in the user's cache; without a name, both",
		Long:      "Take the library from its Python wheel, which pip downloads unless --wheel names one. Nothing is installed into Python.",
		Example:   "  csm solvers install highs\n  csm solvers install highs --wheel highspy-1.15.1-cp312-cp312-manylinux_2_28_x86_64.whl",
		Args:      cobra.MatchAll(cobra.MaximumNArgs(1), cobra.OnlyValidArgs),
		ValidArgs: []string{"highs", "cpsat"},
	}
	command.Flags().StringVar(&wheel, "wheel", "", "install from this wheel `file`, without pip or a network")
	return a.do(command, func(ctx context.Context, args []string) (*report, error) {
		solvers := solversNamed(args)
		if wheel != "" && len(solvers) > 1 {
			solvers = slices.DeleteFunc(solvers, func(s native.Solver) bool { return !strings.HasPrefix(filepath.Base(wheel), s.Wheel) })
			if len(solvers) == 0 {
				return nil, badInputf("say which solver %s holds: highs or cpsat", wheel)
			}
		}
		var failures error
		for _, s := range solvers {
			if wheel == "" && s.Installed() {
				continue
			}
			a.console.progress("installing " + s.Title)
			if err := s.Install(ctx, wheel); err != nil {
				failures = errors.Join(failures, fmt.Errorf("installing %s: %w", s.Title, err))
			}
		}
		r, usable := statusReport(solvers)
		if !usable {
			r.exit = exitUndecided
		}
		return r, failures
	})
}

type solverStatus struct {
	name, version string
	origin        native.Origin
	err           error
}

// probe loads a solver, as only that shows whether it can be used.
func probe(s native.Solver) solverStatus {
	status := solverStatus{name: s.Name}
	if s.Name == native.HiGHS().Name {
		var library *highs.Library
		if library, status.origin, status.err = native.Load(s, highs.Bind); status.err == nil {
			status.version = library.Version
		}
	} else if _, status.origin, status.err = native.Load(s, cpsat.Bind); status.err == nil && status.origin.Source == native.FromCache {
		status.version = s.Version // its C API cannot say
	}
	return status
}

// statusReport also says whether all the solvers can be used.
func statusReport(solvers []native.Solver) (*report, bool) {
	statuses := append(slices.Collect(mapped(solvers, probe)), solverStatus{name: "gonum", origin: native.Origin{Source: "embedded"}})
	r := &report{fields: object{{"solvers", listOf(statuses, func(s solverStatus) object {
		fields := object{{"name", s.name}, {"available", s.err == nil}, {"version", s.version}, {"source", s.origin.Source}, {"path", s.origin.Path}}
		if s.err != nil {
			fields = append(fields, field{"problem", s.err.Error()})
		}
		return fields
	})}}}
	r.show(table.Table{Name: "solvers", Title: "Solvers", Header: []string{"solver", "available", "version", "source", "path"},
		Rows: mapped(statuses, func(s solverStatus) []any {
			return []any{s.name, s.err == nil, s.version, s.origin.Source, s.origin.Path}
		})})
	usable := true
	for _, s := range statuses {
		if s.err != nil {
			usable = false
			r.say("%v.", s.err)
		}
	}
	r.say("The embedded solver takes LPs of up to %d variables.", simplex.MaxColumns)
	return r, usable
}
