package experiments

import (
	"context"
	"math/rand/v2"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/report/figure"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// A study measures something on markets drawn from each of its settings.
type study struct {
	name          string
	settings      []generate.Params
	defaultTrials int      // for each setting
	measures      []string // the names of a trial's values

	// measure returns one number for each of measures. An earlier design keeps only the first few.
	measure func(ctx context.Context, m *market.Market, solver lp.Solver) ([]float64, error)
	// measureTied takes the place of measure in a study of ties. It is given the market
	// with its ties still unbroken, and the trial's seed for whatever else it draws.
	measureTied func(ctx context.Context, spec *market.Spec, seed uint64) ([]float64, error)
	// summarise is given one sample for each setting that has any trials.
	summarise func(samples []sample) ([]Table, []figure.Panel)
	examples  exampleFinder // may be nil

	earlier    func() study // if set, returns a design that the study once had
	superseded bool         // this is such a design
}

// An exampleFinder returns markets worth keeping, by name.
type exampleFinder func(ctx context.Context, samples []sample, solver lp.Solver) (map[string]*market.Spec, error)

// hasTies reports whether the study draws markets with ties.
func (s study) hasTies() bool { return s.measureTied != nil }

// findStudy returns the study that c names, in the design of the logs in c's folder, and c with its defaults.
func findStudy(c Config) (study, Config, error) {
	for _, s := range []study{integralityStudy(), convergenceStudy(), latticeStudy(), tiesStudy()} {
		if s.name != c.Study {
			continue
		}
		design, err := s.designIn(c.Dir)
		if err != nil {
			return study{}, c, err
		}
		resolved, err := c.resolve(design.defaultTrials)
		return design, resolved, err
	}
	return study{}, c, market.Unsupportedf("there is no study %q", c.Study)
}

// A trial is one market and what was measured on it.
//
// Trials go round the settings: with three settings, trials 0, 1 and 2 are the
// first round, and trial 3 has the setting of trial 0. So asking for more
// trials only adds rounds, and leaves the earlier trials as they were.
type trial struct {
	number int // from 0
	seed   uint64
	values []float64 // one for each of the study's measures
}

// settingOf returns the index of the setting of a trial's number.
func (s study) settingOf(number int) int { return number % len(s.settings) }

// roundOf returns the round, from 0, of a trial's number.
func (s study) roundOf(number int) int { return number / len(s.settings) }

// params returns what the generator needs to make the trial's market.
func (s study) params(t trial) generate.Params {
	p := s.settings[s.settingOf(t.number)]
	p.Seed = t.seed
	return p
}

// trialSeed derives the seed of one trial from that of the study. It has 48
// bits, which is at most 15 digits: as many as a spreadsheet keeps.
func trialSeed(seed uint64, number int) uint64 {
	const bits = 48
	rng := rand.New(rand.NewPCG(seed, uint64(number)))
	return rng.Uint64() >> (64 - bits)
}

// solveFully is [csm.Solve], but that a deadline is an error and not a status,
// as an experiment has no use for an unfinished answer.
func solveFully(ctx context.Context, m *market.Market, opts csm.Options) (*csm.Result, error) {
	result, err := csm.Solve(ctx, m, opts)
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return result, nil
}
