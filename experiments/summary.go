package experiments

import (
	"context"
	"io"
	"maps"
	"path/filepath"
	"slices"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/report/figure"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/system/atomicfile"
	"github.com/csm-toolkit/csm/market"
)

// A Summary is the outcome of a study.
type Summary struct {
	Trials  int
	Missing int // trials that Summarise did not find, as far as the others show; a shard may be absent
	Tables  []Table
	Files   []string // those that were written
	// EarlierDesign says that the folder's trials are of settings that the study no
	// longer has. They were continued and summarised under those settings.
	EarlierDesign bool
}

// A Table has cells of type string, int or float64.
type Table struct {
	Name, Title string
	Header      []string
	Rows        [][]any
}

// Summarise runs no trial. It writes the summary and the plot of all the trials
// in Dir, from shards and whole runs alike.
func Summarise(ctx context.Context, c Config) (*Summary, error) {
	s, c, err := findStudy(c)
	if err != nil {
		return nil, err
	}
	trials, err := s.readFolder(c.Dir)
	if err != nil {
		return nil, err
	}
	if len(trials) == 0 {
		return nil, market.Unsupportedf("%s holds no trials of the study %s", c.Dir, s.name)
	}

	// The files do not say how many trials were asked for, but a run is made of whole rounds.
	last := trials[len(trials)-1]
	expected := (s.roundOf(last.number) + 1) * len(s.settings)
	summary := &Summary{Trials: len(trials), Missing: expected - len(trials), EarlierDesign: s.superseded}
	err = s.publish(ctx, c, trials, summary)
	return summary, err
}

// readFolder returns, in order, the trials in all of the study's files in dir.
func (s study) readFolder(dir string) ([]trial, error) {
	paths, err := s.logsIn(dir)
	if err != nil {
		return nil, err
	}
	trials := trialSet{}
	for _, path := range paths {
		if err := s.readTrials(path, trials); err != nil {
			return nil, err
		}
	}
	return trials.sorted(), nil
}

// publish fills in the summary's tables, and writes them, the plot and any examples to the folder.
func (s study) publish(ctx context.Context, c Config, trials []trial, summary *Summary) error {
	samples, err := s.bySetting(trials)
	if err != nil {
		return err
	}
	tables, panels := s.summarise(samples)
	summary.Tables = tables

	// Collect the files by name, so that none is written unless all the work succeeds.
	files := map[string]func(io.Writer) error{}
	files[s.name+"."+c.PlotFormat] = func(w io.Writer) error {
		return figure.Curves(panels...).Write(w, c.PlotFormat)
	}
	for _, t := range tables {
		files[s.name+"-"+t.Name+".csv"] = func(w io.Writer) error {
			return table.Write(w, table.CSV, table.New(t.Name, t.Title, t.Header, t.Rows))
		}
	}
	if s.examples != nil {
		examples, err := s.examples(ctx, samples, c.Solver)
		if err != nil {
			return err
		}
		for name, spec := range examples {
			files[name+".json"] = func(w io.Writer) error { return format.WriteSpec(w, spec) }
		}
	}

	// Write them in the order of their names.
	for _, name := range slices.Sorted(maps.Keys(files)) {
		path := filepath.Join(c.Dir, name)
		if err := atomicfile.Write(ctx, path, files[name]); err != nil {
			return err
		}
		summary.Files = append(summary.Files, path)
	}
	return nil
}
