package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/solver/highs"
	"github.com/csm-toolkit/csm/internal/solver/native"
	"github.com/csm-toolkit/csm/internal/solver/simplex"
)

// statusCmd is the command solvers status.
type statusCmd struct{}

func (a *app) statusCommand() *cobra.Command {
	command := &cobra.Command{
		Use:       "status [highs|cpsat]",
		Short:     "Say which solvers were found, and where",
		Example:   "  csm solvers status",
		Args:      cobra.MatchAll(cobra.MaximumNArgs(1), cobra.OnlyValidArgs),
		ValidArgs: []string{"highs", "cpsat"},
	}
	c := &statusCmd{}
	return a.do(command, c.run)
}

func (c *statusCmd) run(_ context.Context, args []string) (*report, error) {
	return statusReport(probeAll(solversNamed(args))), nil
}

// A solverStatus is what came of loading a solver.
type solverStatus struct {
	name    string
	version string // empty if it is not known
	origin  native.Origin
	err     error // why the solver cannot be used
}

func (s solverStatus) available() bool {
	return s.err == nil
}

// probeAll returns the status of each solver, and then that of the embedded one, which is always there.
func probeAll(solvers []native.Solver) []solverStatus {
	var statuses []solverStatus
	for _, s := range solvers {
		statuses = append(statuses, probe(s))
	}
	return append(statuses, solverStatus{name: "gonum", origin: native.Origin{Source: "embedded"}})
}

// probe loads a solver, as only that shows whether it can be used.
func probe(s native.Solver) solverStatus {
	if s.Name == native.HiGHS().Name {
		return probeHiGHS(s)
	}
	return probeCPSAT(s)
}

func probeHiGHS(s native.Solver) solverStatus {
	library, origin, err := native.Load(s, highs.Bind)
	status := solverStatus{name: s.Name, origin: origin, err: err}
	if err == nil {
		status.version = library.Version
	}
	return status
}

func probeCPSAT(s native.Solver) solverStatus {
	_, origin, err := native.Load(s, cpsat.Bind)
	status := solverStatus{name: s.Name, origin: origin, err: err}
	// The C API cannot say its version, so that is known only of a library that csm installed.
	if err == nil && origin.Source == native.FromCache {
		status.version = s.Version
	}
	return status
}

func statusReport(statuses []solverStatus) *report {
	r := &report{}
	r.add("solvers", listOf(statuses, solverStatus.fields))
	r.show(table.Table{
		Name:   "solvers",
		Title:  "Solvers",
		Header: []string{"solver", "available", "version", "source", "path"},
		Rows:   mapped(statuses, solverStatus.row),
	})
	for _, status := range statuses {
		if !status.available() {
			r.say("%v.", status.err)
		}
	}
	r.say("The embedded solver takes LPs of up to %d variables.", simplex.MaxColumns)
	return r
}

func (s solverStatus) fields() object {
	fields := object{
		field("name", s.name),
		field("available", s.available()),
		field("version", s.version),
		field("source", s.origin.Source),
		field("path", s.origin.Path),
	}
	if !s.available() {
		fields.Add("problem", s.err.Error())
	}
	return fields
}

func (s solverStatus) row() []any {
	return []any{s.name, s.available(), s.version, s.origin.Source, s.origin.Path}
}
