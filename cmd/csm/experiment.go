package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/experiments"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/lp"
)

func (a *app) experimentCommand() *cobra.Command {
	config := experiments.Config{PlotFormat: "svg", Progress: func(done, total int) { a.console.progress(fmt.Sprintf("%d of %d done", done, total)) }}
	var solver lp.SolverName
	var shard string
	var summarise bool
	command := &cobra.Command{
		Use:   "experiment paper|integrality|convergence|lattice",
		Short: "Recompute the paper's claims, or run a seeded study",
		Long: `  paper        recompute each figure, gadget and theorem, the errata included
  integrality  how often and by how much each relaxation misses the optimum
  convergence  rounds, cuts and time of the cutting-plane loops against size (needs HiGHS)
  lattice      rotations, stable matchings and the optimum's gain as quotas tighten

A study writes a CSV row for each trial, a summary and a plot to the folder --out.
Run again, it goes on where it stopped.`,
		Example: `  csm experiment paper
  csm experiment lattice --trials 20 --shard 1/2 --out results
  csm experiment lattice --summarise --out results`,
		Args:      cobra.MatchAll(cobra.ExactArgs(1), cobra.OnlyValidArgs),
		ValidArgs: []string{"paper", "integrality", "convergence", "lattice"},
	}
	flags := command.Flags()
	flags.IntVar(&config.Trials, "trials", 0, "markets for each setting or theorem (default: the study's own)")
	flags.StringVar(&config.Dir, "out", "results", "the `folder` for trials, summary and plot")
	flags.StringVar(&shard, "shard", "", "run only share `K/N` of the trials, K from 1 to N")
	flags.BoolVar(&summarise, "summarise", false, "run nothing, and summarise all the trials in the folder")
	flags.IntVar(&config.Workers, "workers", 0, "trials to run at once (default: all cores)")
	choose(command, flags, &config.PlotFormat, "plot-format", "the plot's format", "svg|png|pdf")
	chooseSolver(command, &solver)
	return a.do(command, func(ctx context.Context, args []string) (r *report, err error) {
		config.Study, config.Seed = args[0], a.input.seed
		if config.Study == "convergence" && solver == lp.Auto && !summarise {
			solver = lp.HiGHS
		}
		if config.Solver, err = lp.OpenSolver(solver); err != nil {
			return nil, err
		}
		switch {
		case flags.Changed("trials") && config.Trials < 1:
			return nil, badInputf("--trials must be at least 1")
		case config.Study == "paper" && (shard != "" || summarise):
			return nil, badInputf("experiment paper has no trials to shard or summarise")
		case config.Study == "paper":
			return paperReport(ctx, config, flags.Changed("out"))
		case shard != "":
			if config.Shard, config.Shards, err = parseShard(shard); err != nil {
				return nil, err
			}
		}
		return a.studyReport(ctx, config, summarise)
	})
}

func parseShard(text string) (shard, shards int, err error) {
	first, second, _ := strings.Cut(text, "/")
	shard, _ = strconv.Atoi(first) // what is not a number gives 0
	shards, _ = strconv.Atoi(second)
	if shard < 1 || shard > shards {
		return 0, 0, badInputf("--shard takes K/N with K from 1 to N, such as 3/8, not %q", text)
	}
	return shard, shards, nil
}

func (a *app) studyReport(ctx context.Context, config experiments.Config, summarise bool) (*report, error) {
	if config.Study == "integrality" && config.Solver.Fallback != nil {
		a.console.warn(fmt.Sprintf("the embedded solver makes this study far slower, and %v", config.Solver.Fallback))
	}
	run := experiments.Run
	if summarise {
		run = experiments.Summarise
	}
	summary, err := run(ctx, config)
	if err != nil {
		if ctx.Err() != nil {
			a.console.warn(fmt.Sprintf("the finished trials are kept in %s, and the same command goes on from there", config.Dir))
		}
		return nil, err
	}
	if summary.Missing > 0 {
		a.console.warn(fmt.Sprintf("at least %d trials are missing from %s; a shard may be absent or unfinished", summary.Missing, config.Dir))
	}
	r := &report{fields: object{{"study", config.Study}, {"trials", summary.Trials}, {"files", summary.Files}}}
	for _, t := range summary.Tables {
		r.show(table.New(t.Name, t.Title, t.Header, t.Rows))
		r.fields = append(r.fields, field{t.Name, listOf(t.Rows, func(row []any) (fields object) {
			for k, cell := range row {
				fields = append(fields, field{t.Header[k], cell})
			}
			return fields
		})})
	}
	if r.say("%d trials. Wrote %s.", summary.Trials, strings.Join(summary.Files, ", ")); len(summary.Tables) == 0 {
		r.say("When all shards are done, `csm experiment %s --summarise --out %s` summarises them.", config.Study, config.Dir)
	}
	return r, nil
}

func paperReport(ctx context.Context, config experiments.Config, save bool) (*report, error) {
	claims, err := experiments.Paper(ctx, config)
	if err != nil {
		return nil, err
	}
	r := &report{fields: object{{"solver", string(config.Solver.Name())}, {"claims", listOf(claims, func(c experiments.Claim) object {
		return object{{"place", c.Place}, {"claim", c.Statement}, {"computed", c.Computed}, {"verdict", string(c.Verdict)}, {"needs", c.Needs}}
	})}}}
	t := table.Table{Name: "claims", Title: "The paper, recomputed", Header: []string{"place", "claim", "computed", "verdict", "needs"}, Wrap: 40}
	t.Rows = mapped(claims, func(c experiments.Claim) []any {
		return []any{c.Place, c.Statement, c.Computed, string(c.Verdict), c.Needs}
	})
	r.show(t)
	tally := func(verdict experiments.Verdict) int {
		return len(slices.DeleteFunc(slices.Clone(claims), func(c experiments.Claim) bool { return c.Verdict != verdict }))
	}
	r.say("%d claims hold, %d errata are confirmed, %d do not hold, and %d are undecided for want of a solver. The LPs ran in %s.",
		tally(experiments.Holds), tally(experiments.Erratum), tally(experiments.Fails), tally(experiments.Undecided), config.Solver.Name())
	if tally(experiments.Fails) > 0 {
		r.exit = exitNo
	} else if tally(experiments.Undecided) > 0 {
		r.exit = exitUndecided
	}
	if save {
		r.files = []file{{filepath.Join(config.Dir, "paper.csv"), func(w io.Writer) error { return table.Write(w, table.CSV, t) }}}
		return r, os.MkdirAll(config.Dir, 0o755)
	}
	return r, nil
}
