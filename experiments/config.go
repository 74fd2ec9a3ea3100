package experiments

import (
	"cmp"
	"runtime"
	"slices"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// A Config says which trials to run, and where their results go.
type Config struct {
	Study  string // "integrality", "convergence", "lattice" or "ties"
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

// MaxTrials bounds Config.Trials, as all results are held in memory. The design
// with the most settings, 24, then holds 2.4 million rows.
const MaxTrials = 100_000

// resolve fills in the defaults, and refuses values that are out of range.
func (c Config) resolve(defaultTrials int) (Config, error) {
	c.Trials = cmp.Or(c.Trials, defaultTrials)
	c.Workers = cmp.Or(c.Workers, runtime.GOMAXPROCS(0))
	c.PlotFormat = cmp.Or(c.PlotFormat, "svg")
	if c.Shard == 0 && c.Shards == 0 {
		c.Shard = 1
		c.Shards = 1
	}
	if c.Progress == nil {
		c.Progress = func(int, int) {}
	}
	return c, c.validate()
}

func (c Config) validate() error {
	const outOfRange = "the trials must number from 1 to the limit of %d, and the workers at least 1"
	switch {
	case c.Trials > MaxTrials:
		return failure.Mark(failure.ErrLimit, market.Unsupportedf(outOfRange, MaxTrials))
	case c.Trials < 0 || c.Workers < 0:
		return market.Unsupportedf(outOfRange, MaxTrials)
	case c.Shard < 1 || c.Shard > c.Shards:
		return market.Unsupportedf("there is no shard %d of %d; they count from 1", c.Shard, c.Shards)
	case !slices.Contains([]string{"svg", "png", "pdf"}, c.PlotFormat):
		return market.Unsupportedf("there is no plot format %q", c.PlotFormat)
	}
	return nil
}
