package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"github.com/csm-toolkit/csm/internal/system/atomicfile"
	"github.com/csm-toolkit/csm/market"
)

// A trialLog is the open CSV file of a run. Trials are appended as they finish,
// so that a crash loses only those that were running. It is for one goroutine
// at a time.
type trialLog struct {
	study  study
	path   string
	file   *os.File
	trials trialSet // all that the file holds
}

// logName returns the name of the file for c's shard, or for the whole run.
func (s study) logName(c Config) string {
	if c.Shards > 1 {
		return fmt.Sprintf("%s-%d-of-%d.csv", s.name, c.Shard, c.Shards)
	}
	return s.name + ".csv"
}

// logsIn returns the path of each file in dir that has a name which logName can return.
func (s study) logsIn(dir string) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	logNames := regexp.MustCompile(`^` + s.name + `(-\d+-of-\d+)?\.csv$`)
	var paths []string
	for _, entry := range entries {
		if logNames.MatchString(entry.Name()) {
			paths = append(paths, filepath.Join(dir, entry.Name()))
		}
	}
	return paths, nil
}

// openLog reads what an earlier run left, if anything, and opens the file for more.
func openLog(ctx context.Context, s study, c Config) (*trialLog, error) {
	l := &trialLog{study: s, path: filepath.Join(c.Dir, s.logName(c)), trials: trialSet{}}
	err := s.readTrials(l.path, l.trials)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if err := l.checkSeeds(c.Seed); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(cmp.Or(c.Dir, "."), 0o755); err != nil {
		return nil, err
	}
	// This gives a new file its header, and rids an old one of a line that was cut short.
	if err := l.rewrite(ctx); err != nil {
		return nil, err
	}
	l.file, err = os.OpenFile(l.path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return nil, err
	}
	return l, nil
}

// checkSeeds keeps runs with different seeds from being mixed or overwritten.
func (l *trialLog) checkSeeds(seed uint64) error {
	for _, t := range l.trials {
		if t.seed != trialSeed(seed, t.number) {
			return market.Unsupportedf(
				"%s holds trials of a seed other than %d; give that --seed, or another folder with --out", l.path, seed)
		}
	}
	return nil
}

// add appends a trial in one write, so that only the last line can ever be incomplete.
func (l *trialLog) add(t trial) error {
	if _, err := l.file.Write(l.study.formatRow(t)); err != nil {
		return err
	}
	l.trials[t.number] = t
	return nil
}

// rewrite replaces the file by the header and the trials in order.
func (l *trialLog) rewrite(ctx context.Context) error {
	return atomicfile.Write(ctx, l.path, func(w io.Writer) error {
		if _, err := fmt.Fprintln(w, l.study.header()); err != nil {
			return err
		}
		for _, t := range l.trials.sorted() {
			if _, err := w.Write(l.study.formatRow(t)); err != nil {
				return err
			}
		}
		return nil
	})
}

// close puts the trials in order, so that the file does not show which worker
// was first. It takes no context, as it must work after an interruption too.
func (l *trialLog) close() error {
	closeErr := l.file.Close()
	rewriteErr := l.rewrite(context.Background())
	if closeErr != nil {
		return closeErr
	}
	return rewriteErr
}
