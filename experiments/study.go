// Package experiments holds seeded, repeatable studies, and recomputes the claims of the paper.
//
// A study runs trials on generated markets. Each trial's seed follows from the
// study's seed and the trial's number alone, so results do not depend on the
// number of workers or on how a run is split into shards.
package experiments

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/report/figure"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// A Config says which trials to run, and where their results go.
type Config struct {
	Study  string // "integrality", "convergence" or "lattice"
	Dir    string
	Seed   uint64
	Trials int // for each setting; 0 takes the study's default
	// Shard, from 1 to Shards, picks a share of the trials. Zeros mean all.
	Shard, Shards int
	Workers       int    // 0 uses all cores
	PlotFormat    string // "svg" (the default), "png" or "pdf"
	Solver        lp.Solver
	Progress      func(done, total int) // may be nil; it is called by one goroutine at a time
}

// MaxTrials bounds Config.Trials, as all results are held in memory.
const MaxTrials = 100_000

// A Summary is the outcome of a study.
type Summary struct {
	Trials  int
	Missing int // trials that Summarise did not find, as far as the others show; a shard may be absent
	Tables  []Table
	Files   []string // those that were written
}

// A Table has cells of type string, int or float64.
type Table struct {
	Name, Title string
	Header      []string
	Rows        [][]any
}

// A study measures something on markets drawn from each of its settings.
type study struct {
	name     string
	settings []generate.Params
	trials   int // by default, for each setting
	measures []string
	// measure returns one number for each of measures.
	measure   func(ctx context.Context, m *market.Market, solver lp.Solver) ([]float64, error)
	summarise func(groups []group) ([]Table, []figure.Panel)
	// examples, if set, returns markets worth keeping, by name.
	examples func(ctx context.Context, groups []group, solver lp.Solver) (map[string]*market.Spec, error)
}

func findStudy(name string) (study, error) {
	for _, s := range []study{integrality(), convergence(), lattice()} {
		if s.name == name {
			return s, nil
		}
	}
	return study{}, market.Unsupportedf("there is no study %q", name)
}

// A trial is one market and what was measured on it. Trials go round the settings.
type trial struct {
	number int // from 0
	seed   uint64
	values []float64
}

func (s study) params(t trial) generate.Params {
	p := s.settings[t.number%len(s.settings)]
	p.Seed = t.seed
	return p
}

// trialSeed has 48 bits, which a spreadsheet keeps whole.
func trialSeed(seed uint64, number int) uint64 {
	return rand.New(rand.NewPCG(seed, uint64(number))).Uint64() >> 16
}

func (c Config) withDefaults(s study) (Config, error) {
	c.Trials, c.Workers, c.PlotFormat = cmp.Or(c.Trials, s.trials), cmp.Or(c.Workers, runtime.GOMAXPROCS(0)), cmp.Or(c.PlotFormat, "svg")
	if c.Shard == 0 && c.Shards == 0 {
		c.Shard, c.Shards = 1, 1
	}
	if c.Progress == nil {
		c.Progress = func(int, int) {}
	}
	switch {
	case c.Trials < 0 || c.Trials > MaxTrials || c.Workers < 0:
		return c, market.Unsupportedf("the trials must number from 1 to the limit of %d, and the workers at least 1", MaxTrials)
	case c.Shard < 1 || c.Shard > c.Shards:
		return c, market.Unsupportedf("there is no shard %d of %d; they count from 1", c.Shard, c.Shards)
	case !slices.Contains([]string{"svg", "png", "pdf"}, c.PlotFormat):
		return c, market.Unsupportedf("there is no plot format %q", c.PlotFormat)
	}
	return c, nil
}

// Run runs a study, and adds each trial to a CSV file in Dir as it finishes.
// Trials that the file has already are not run again, so an interrupted run goes
// on where it stopped. A whole run also writes a summary and a plot; for shards, [Summarise] does.
func Run(ctx context.Context, c Config) (*Summary, error) {
	s, err := findStudy(c.Study)
	if err == nil {
		c, err = c.withDefaults(s)
	}
	if err != nil {
		return nil, err
	}
	log, err := openLog(ctx, s, c)
	if err != nil {
		return nil, err
	}
	total := c.Trials * len(s.settings)
	if err := cmp.Or(s.runMissing(ctx, c, log, total), log.close()); err != nil {
		return nil, err
	}
	trials := slices.DeleteFunc(log.sorted(), func(t trial) bool { return t.number >= total })
	summary := &Summary{Trials: len(trials), Files: []string{log.path}}
	if c.Shards > 1 {
		return summary, nil
	}
	return summary, s.publish(ctx, c, trials, summary)
}

func (s study) runMissing(ctx context.Context, c Config, log *trialLog, total int) error {
	var missing []trial
	done := 0
	for number := range total {
		// Dealing out by round and setting together gives every shard its part of every setting.
		if (number/len(s.settings)+number%len(s.settings))%c.Shards != c.Shard-1 {
			continue
		}
		if _, known := log.trials[number]; known {
			done++
		} else {
			missing = append(missing, trial{number: number, seed: trialSeed(c.Seed, number)})
		}
	}
	wanted := done + len(missing)
	workers, working := errgroup.WithContext(ctx)
	workers.SetLimit(c.Workers)
	for k := 0; k < len(missing) && working.Err() == nil; k++ {
		workers.Go(func() error {
			t := missing[k]
			m, err := generate.Market(s.params(t))
			if err == nil {
				t.values, err = s.measure(working, m, c.Solver)
			}
			if err != nil {
				return fmt.Errorf("trial %d, seed %d: %w", t.number+1, t.seed, err)
			}
			return log.add(t, func() {
				done++
				c.Progress(done, wanted)
			})
		})
	}
	return cmp.Or(workers.Wait(), ctx.Err())
}
