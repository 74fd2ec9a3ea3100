package experiments

import (
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/report/figure"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/system/atomicfile"
	"github.com/csm-toolkit/csm/market"
)

// Summarise runs no trial. It writes the summary and the plot of all the trials in Dir, from shards and whole runs alike.
func Summarise(ctx context.Context, c Config) (*Summary, error) {
	s, err := findStudy(c.Study)
	if err == nil {
		c, err = c.withDefaults(s)
	}
	if err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(c.Dir)
	log, isLog := &trialLog{study: s, trials: map[int]trial{}}, regexp.MustCompile(`^`+s.name+`(-\d+-of-\d+)?\.csv$`)
	for k := 0; k < len(entries) && err == nil; k++ {
		if isLog.MatchString(entries[k].Name()) {
			err = log.load(filepath.Join(c.Dir, entries[k].Name()))
		}
	}
	if err != nil {
		return nil, err
	}
	trials := log.sorted()
	if len(trials) == 0 {
		return nil, market.Unsupportedf("%s holds no trials of the study %s", c.Dir, s.name)
	}
	rounds := trials[len(trials)-1].number/len(s.settings) + 1
	summary := &Summary{Trials: len(trials), Missing: rounds*len(s.settings) - len(trials)}
	return summary, s.publish(ctx, c, trials, summary)
}

// publish fills in the summary's tables, and writes them, the plot and any examples to the folder.
func (s study) publish(ctx context.Context, c Config, trials []trial, summary *Summary) error {
	groups := make([]group, len(s.settings))
	for _, t := range trials {
		g := &groups[t.number%len(groups)]
		g.Params, g.trials = s.params(t), append(g.trials, t)
	}
	groups = slices.DeleteFunc(groups, func(g group) bool { return len(g.trials) == 0 })
	tables, panels := s.summarise(groups)
	files := map[string]func(io.Writer) error{
		s.name + "." + c.PlotFormat: func(w io.Writer) error { return figure.Curves(panels...).Write(w, c.PlotFormat) },
	}
	for _, t := range tables {
		files[s.name+"-"+t.Name+".csv"] = func(w io.Writer) error {
			return table.Write(w, table.CSV, table.New(t.Name, t.Title, t.Header, t.Rows))
		}
	}
	if summary.Tables = tables; s.examples != nil {
		examples, err := s.examples(ctx, groups, c.Solver)
		if err != nil {
			return err
		}
		for name, spec := range examples {
			files[name+".json"] = func(w io.Writer) error { return format.WriteSpec(w, spec) }
		}
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		path := filepath.Join(c.Dir, name)
		if err := atomicfile.Write(ctx, path, files[name]); err != nil {
			return err
		}
		summary.Files = append(summary.Files, path)
	}
	return nil
}

// A group is the trials of one setting.
type group struct {
	generate.Params
	trials []trial
}

// pooled joins the groups that have the same key, in the order of first appearance.
func pooled(groups []group, key func(group) int) (pools []group) {
	for _, g := range groups {
		if k := slices.IndexFunc(pools, func(pool group) bool { return key(pool) == key(g) }); k >= 0 {
			pools[k].trials = slices.Concat(pools[k].trials, g.trials)
		} else {
			pools = append(pools, g)
		}
	}
	return pools
}

// An estimate is a value with its 95% confidence interval.
type estimate struct {
	value, low, high float64
}

// mean estimates the mean of a quantity that is never negative, by Student's t.
func (g group) mean(of func(values []float64) float64) estimate {
	samples := make([]float64, len(g.trials))
	for k, t := range g.trials {
		samples[k] = of(t.values)
	}
	if len(samples) < 2 {
		return estimate{samples[0], samples[0], samples[0]}
	}
	n := float64(len(samples))
	mean, deviation := stat.MeanStdDev(samples, nil)
	reach := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * deviation / math.Sqrt(n)
	return estimate{mean, max(0, mean-reach), mean + reach}
}

func measured(column int) func([]float64) float64 {
	return func(values []float64) float64 { return values[column] }
}

// wilson estimates a percentage by Wilson's score interval, which stays honest at a count of 0.
func wilson(count, of int) estimate {
	z := distuv.UnitNormal.Quantile(0.975)
	n, k := float64(of), float64(count)
	centre, reach := (k+z*z/2)/(n+z*z), z*math.Sqrt(k*(n-k)/n+z*z/4)/(n+z*z)
	return estimate{100 * k / n, min(100*k/n, max(0, rounded(100*(centre-reach), 12))), min(100, 100*(centre+reach))}
}

// rounded keeps some significant digits, and turns what is only noise into 0.
func rounded(v float64, digits int) float64 {
	const noise = 1e-9 // what rounding leaves of a zero
	if math.Abs(v) < noise {
		return 0
	}
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64) // FormatFloat wrote it
	return v
}

// cells returns the value and its interval for a table.
func (e estimate) cells() []any {
	return []any{rounded(e.value, 3), fmt.Sprintf("%g to %g", rounded(e.low, 3), rounded(e.high, 3))}
}

// plot adds the estimate to the named curve of a panel.
func (e estimate) plot(panel *figure.Panel, curve string, x float64) {
	k := slices.IndexFunc(panel.Curves, func(c figure.Curve) bool { return c.Name == curve })
	if k < 0 {
		k, panel.Curves = len(panel.Curves), append(panel.Curves, figure.Curve{Name: curve})
	}
	panel.Curves[k].Points = append(panel.Curves[k].Points, figure.Point{X: x, Y: e.value, Low: e.low, High: e.high})
}
