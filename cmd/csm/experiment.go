package main

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/experiments"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/lp"
)

// experimentCmd is the command experiment, with its flags.
type experimentCmd struct {
	app       *app
	command   *cobra.Command
	config    experiments.Config
	solver    lp.SolverName
	shard     string
	summarise bool
}

func (a *app) experimentCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "experiment paper|integrality|convergence|lattice|ties",
		Short: "Recompute the paper's claims, or run a seeded study",
		Long: `  paper        recompute each figure, gadget and theorem, the errata included
  integrality  how often and by how much each relaxation misses the optimum, and on which markets
  convergence  rounds, cuts and time of the cutting-plane loops by size and quotas (needs HiGHS)
  lattice      rotations, stable matchings and the optimum's gain as quotas tighten
  ties         applicants left unplaced by breaking ties, as ties grow and as quotas tighten

A study writes a CSV row for each trial, a summary and a plot to the folder --out.
Run again, it goes on where it stopped.`,
		Example: `  csm experiment paper
  csm experiment lattice --trials 20 --shard 1/2 --out results
  csm experiment lattice --summarise --out results`,
		Args:      cobra.MatchAll(exactArgs(1), cobra.OnlyValidArgs),
		ValidArgs: []string{"paper", "integrality", "convergence", "lattice", "ties"},
	}
	c := &experimentCmd{app: a, command: command}
	c.register(command)
	return a.do(command, c.run)
}

func (c *experimentCmd) register(command *cobra.Command) {
	flags := command.Flags()
	flags.IntVar(&c.config.Trials, "trials", 0, "markets for each setting or theorem (default: the study's own)")
	flags.StringVar(&c.config.Dir, "out", "results", "the `folder` for trials, summary and plot")
	flags.StringVar(&c.shard, "shard", "", "run only share `K/N` of the trials, K from 1 to N")
	flags.BoolVar(&c.summarise, "summarise", false, "run nothing, and summarise all the trials in the folder")
	flags.IntVar(&c.config.Workers, "workers", 0, "trials to run at once (default: all cores)")
	c.config.PlotFormat = "svg"
	choose(command, flags, &c.config.PlotFormat, "plot-format", "the plot's format", "svg", "png", "pdf")
	chooseSolver(command, &c.solver)
}

func (c *experimentCmd) run(ctx context.Context, args []string) (*report, error) {
	if err := c.settle(args[0]); err != nil {
		return nil, err
	}
	if c.config.Study == "paper" {
		return c.runPaper(ctx)
	}
	return c.runStudy(ctx)
}

// settle completes the configuration, and refuses flags that do not fit the study.
func (c *experimentCmd) settle(study string) error {
	c.config.Study = study
	c.config.Seed = c.app.input.seed
	c.config.Progress = c.progress

	// The convergence study needs HiGHS, so it must not fall back on the embedded solver.
	if study == "convergence" && c.solver == lp.Auto && !c.summarise {
		c.solver = lp.HiGHS
	}
	solver, err := lp.OpenSolver(c.solver)
	if err != nil {
		return err
	}
	c.config.Solver = solver

	if c.command.Flags().Changed("trials") && c.config.Trials < 1 {
		return badInputf("--trials must be at least 1")
	}
	if study == "paper" && (c.shard != "" || c.summarise) {
		return badInputf("experiment paper has no trials to shard or summarise")
	}
	if c.shard != "" {
		c.config.Shard, c.config.Shards, err = parseShard(c.shard)
	}
	return err
}

// parseShard reads "3/8" as the third of eight shards.
func parseShard(text string) (shard, shards int, err error) {
	first, second, _ := strings.Cut(text, "/")
	// What is not a number gives 0, which the test below refuses.
	shard, _ = strconv.Atoi(first)
	shards, _ = strconv.Atoi(second)
	if shard < 1 || shard > shards {
		return 0, 0, badInputf("--shard takes K/N with K from 1 to N, such as 3/8, not %q", text)
	}
	return shard, shards, nil
}

func (c *experimentCmd) progress(done, total int) {
	c.app.console.progress(fmt.Sprintf("%d of %d done", done, total))
}

func (c *experimentCmd) runStudy(ctx context.Context) (*report, error) {
	config := c.config
	console := c.app.console
	if config.Study == "integrality" && config.Solver.Fallback != nil {
		console.warnf("the embedded solver makes this study far slower, and %v", config.Solver.Fallback)
	}

	study := experiments.Run
	if c.summarise {
		study = experiments.Summarise
	}
	summary, err := study(ctx, config)
	if err != nil {
		if ctx.Err() != nil {
			console.warnf("the finished trials are kept in %s, and the same command goes on from there", config.Dir)
		}
		return nil, err
	}
	if summary.EarlierDesign {
		console.warnf("%s holds trials of this study's earlier settings, which were kept; "+
			"for the present ones, give another folder with --out", config.Dir)
	}
	if summary.Missing > 0 {
		console.warnf("at least %d trials are missing from %s; a shard may be absent or unfinished",
			summary.Missing, config.Dir)
	}
	return studyReport(config, summary), nil
}

func studyReport(config experiments.Config, summary *experiments.Summary) *report {
	r := &report{}
	r.add("study", config.Study)
	r.add("trials", summary.Trials)
	r.add("files", summary.Files)
	for _, t := range summary.Tables {
		r.add(t.Name, rowList(t))
		r.show(table.New(t.Name, t.Title, t.Header, t.Rows))
	}
	r.illustrateFrom(summary.Files)
	r.say("%d trials. Wrote %s.", summary.Trials, strings.Join(summary.Files, ", "))
	// The run of one shard has no tables, as it has seen only some of the trials.
	if len(summary.Tables) == 0 {
		r.say("When all shards are done, `csm experiment %s --summarise --out %s` summarises them.",
			config.Study, config.Dir)
	}
	return r
}

// rowList turns each row of a table into an object whose keys are the headings.
func rowList(t experiments.Table) list {
	return listOf(t.Rows, func(row []any) object {
		var fields object
		for column, cell := range row {
			fields.Add(t.Header[column], cell)
		}
		return fields
	})
}
