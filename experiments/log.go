package experiments

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/system/atomicfile"
	"github.com/csm-toolkit/csm/internal/text/textio"
	"github.com/csm-toolkit/csm/market"
)

// A trialLog is the CSV file of a run. No cell of it needs quoting.
type trialLog struct {
	study  study
	path   string
	mu     sync.Mutex
	file   *os.File
	trials map[int]trial
}

// settingColumns are named after the flags of `csm generate` that make the trial's market again.
const settingColumns = "trial,seed,family,applicants,institutes,list-length,depth,slack"

func (s study) header() string { return settingColumns + "," + strings.Join(s.measures, ",") }

func (s study) line(t trial) []byte {
	p := s.params(t)
	line := fmt.Appendf(nil, "%d,%d,%s,%d,%d,%d,%d,%g", t.number+1, t.seed, p.Family, p.Applicants, p.Institutes, p.ListLength, p.Depth, p.Slack)
	for _, v := range t.values {
		line = textio.AppendNumber(append(line, ','), v)
	}
	return append(line, '\n')
}

func openLog(ctx context.Context, s study, c Config) (*trialLog, error) {
	name := s.name + ".csv"
	if c.Shards > 1 {
		name = fmt.Sprintf("%s-%d-of-%d.csv", s.name, c.Shard, c.Shards)
	}
	l := &trialLog{study: s, path: filepath.Join(c.Dir, name), trials: map[int]trial{}}
	if err := l.load(l.path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if err := l.checkSeeds(c.Seed); err != nil {
		return nil, err
	}
	err := os.MkdirAll(cmp.Or(c.Dir, "."), 0o755)
	if err == nil {
		err = l.rewrite(ctx)
	}
	if err == nil {
		l.file, err = os.OpenFile(l.path, os.O_WRONLY|os.O_APPEND, 0)
	}
	return l, err
}

// checkSeeds keeps runs with different seeds from being mixed or overwritten.
func (l *trialLog) checkSeeds(seed uint64) error {
	for _, t := range l.sorted() {
		if t.seed != trialSeed(seed, t.number) {
			return market.Unsupportedf("%s holds trials of a seed other than %d; give that --seed, or another folder with --out", l.path, seed)
		}
	}
	return nil
}

// load adds the trials of a file. It passes over a last line that a crash cut short.
func (l *trialLog) load(path string) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	number := 0
	for line := range bytes.Lines(content[:bytes.LastIndexByte(content, '\n')+1]) {
		text := strings.TrimRight(string(line), "\r\n")
		if number++; number == 1 && text != l.study.header() {
			err = errors.New("this is not the header of that study's trials")
		} else if number > 1 {
			err = l.parse(text)
		}
		if err != nil {
			return &format.Error{File: path, Line: number, Column: 1, Err: err}
		}
	}
	return nil
}

func (l *trialLog) parse(line string) error {
	cells, first := strings.Split(line, ","), strings.Count(settingColumns, ",")+1
	if len(cells) != first+len(l.study.measures) {
		return fmt.Errorf("the row has %d cells, and the header %d", len(cells), first+len(l.study.measures))
	}
	number, numberErr := strconv.Atoi(cells[0])
	seed, seedErr := strconv.ParseUint(cells[1], 10, 64)
	if numberErr != nil || seedErr != nil || number < 1 {
		return errors.New("the row does not begin with a trial's number and seed")
	}
	t := trial{number: number - 1, seed: seed}
	for _, cell := range cells[first:] {
		v, err := strconv.ParseFloat(cell, 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			return fmt.Errorf("%q is not a number", cell)
		}
		t.values = append(t.values, v)
	}
	if earlier, known := l.trials[t.number]; known && earlier.seed != t.seed {
		return fmt.Errorf("trial %d is there twice, with different seeds", number)
	}
	l.trials[t.number] = t
	return nil
}

// add appends a trial in one write, and then calls done under the lock.
func (l *trialLog) add(t trial, done func()) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	if _, err := l.file.Write(l.study.line(t)); err != nil {
		return err
	}
	l.trials[t.number] = t
	done()
	return nil
}

func (l *trialLog) sorted() []trial {
	return slices.SortedFunc(maps.Values(l.trials), func(a, b trial) int { return cmp.Compare(a.number, b.number) })
}

func (l *trialLog) rewrite(ctx context.Context) error {
	return atomicfile.Write(ctx, l.path, func(w io.Writer) error {
		_, err := fmt.Fprintln(w, l.study.header())
		for _, t := range l.sorted() {
			if err == nil {
				_, err = w.Write(l.study.line(t))
			}
		}
		return err
	})
}

// close puts the trials in order, after an interruption too, so that the file does not show which worker was first.
func (l *trialLog) close() error {
	return cmp.Or(l.file.Close(), l.rewrite(context.Background()))
}
