package experiments

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/lp"
)

// Run runs a study, and adds each trial to a CSV file in Dir as it finishes.
// Trials that the file has already are not run again, so an interrupted run goes
// on where it stopped. A whole run also writes a summary and a plot; for shards,
// [Summarise] does.
func Run(ctx context.Context, c Config) (*Summary, error) {
	s, c, err := findStudy(c)
	if err != nil {
		return nil, err
	}
	log, err := openLog(ctx, s, c)
	if err != nil {
		return nil, err
	}
	runErr := s.runMissing(ctx, c, log)
	closeErr := log.close()
	if runErr != nil {
		return nil, runErr
	}
	if closeErr != nil {
		return nil, closeErr
	}

	// An earlier run may have asked for more trials. They stay in the file, but are not summarised.
	trials := slices.DeleteFunc(log.trials.sorted(), func(t trial) bool {
		return s.roundOf(t.number) >= c.Trials
	})
	summary := &Summary{Trials: len(trials), Files: []string{log.path}, EarlierDesign: s.superseded}
	if c.Shards > 1 {
		return summary, nil
	}
	err = s.publish(ctx, c, trials, summary)
	return summary, err
}

// runMissing runs the trials of c's shard that the log lacks, and adds them to it.
func (s study) runMissing(ctx context.Context, c Config, log *trialLog) error {
	missing, done := s.plan(c, log.trials)
	total := done + len(missing)

	var mu sync.Mutex // guards log and done, and lets one worker at a time report progress
	record := func(t trial) error {
		mu.Lock()
		defer mu.Unlock()
		if err := log.add(t); err != nil {
			return err
		}
		done++
		c.Progress(done, total)
		return nil
	}

	workers, workCtx := errgroup.WithContext(ctx)
	workers.SetLimit(c.Workers)
	for _, t := range missing {
		if workCtx.Err() != nil {
			break
		}
		workers.Go(func() error {
			values, err := s.runTrial(workCtx, t, c.Solver)
			if err != nil {
				return fmt.Errorf("trial %d, seed %d: %w", t.number+1, t.seed, err)
			}
			t.values = values[:len(s.measures)]
			return record(t)
		})
	}
	if err := workers.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

// plan returns the trials of c's shard that are yet to run, and counts those that are done.
func (s study) plan(c Config, finished trialSet) (missing []trial, done int) {
	for number := range c.Trials * len(s.settings) {
		if s.shardOf(number, c.Shards) != c.Shard {
			continue
		}
		if _, found := finished[number]; found {
			done++
			continue
		}
		missing = append(missing, trial{number: number, seed: trialSeed(c.Seed, number)})
	}
	return missing, done
}

// shardOf returns the shard, from 1, that runs a trial. Each round starts one
// shard further on, which gives every shard its part of every setting, the slow
// ones included. With four settings and two shards, the first round goes to
// shards 1, 2, 1, 2 and the second to 2, 1, 2, 1.
func (s study) shardOf(number, shards int) int {
	return (s.roundOf(number)+s.settingOf(number))%shards + 1
}

// runTrial generates the trial's market and measures it.
func (s study) runTrial(ctx context.Context, t trial, solver lp.Solver) ([]float64, error) {
	if s.hasTies() {
		spec, err := generate.Spec(s.params(t))
		if err != nil {
			return nil, err
		}
		return s.measureTied(ctx, spec, t.seed)
	}
	m, err := generate.Market(s.params(t))
	if err != nil {
		return nil, err
	}
	return s.measure(ctx, m, solver)
}
