package experiments

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// smallRun returns the Config of a quick study in a folder of its own.
func smallRun(t *testing.T) Config {
	return Config{Study: "lattice", Dir: t.TempDir(), Seed: 5, Trials: 2, Workers: 1}
}

func readFile(t *testing.T, dir, name string) string {
	t.Helper()
	return string(fixture.Must(os.ReadFile(filepath.Join(dir, name)))(t))
}

func writeFile(t *testing.T, dir, name, content string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestWorkersAndInterruptionsChangeNothing(t *testing.T) {
	whole := smallRun(t)
	want := fixture.Must(Run(t.Context(), whole))(t)

	// Interrupt a run that has several workers.
	const interruptAt = 10
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	resumed := smallRun(t)
	resumed.Workers = 4
	resumed.Progress = func(done, _ int) {
		if done == interruptAt {
			cancel()
		}
	}
	if _, err := Run(ctx, resumed); !errors.Is(err, context.Canceled) {
		t.Fatalf("the interrupted run gives %v", err)
	}
	log := readFile(t, resumed.Dir, "lattice.csv")
	kept := strings.Count(log, "\n") - 1
	if kept < interruptAt {
		t.Fatalf("the interrupted run kept only\n%s", log)
	}

	// Go on, from a file whose last line is cut short as a crash would leave it.
	writeFile(t, resumed.Dir, "lattice.csv", log+"36,123")
	ran := 0
	resumed.Progress = func(int, int) { ran++ }
	fixture.Must(Run(t.Context(), resumed))(t)
	if kept+ran != want.Trials {
		t.Errorf("%d of %d trials were kept, and then %d ran", kept, want.Trials, ran)
	}
	for _, name := range []string{"lattice.csv", "lattice-summary.csv", "lattice.svg"} {
		if readFile(t, resumed.Dir, name) != readFile(t, whole.Dir, name) {
			t.Errorf("%s differs", name)
		}
	}
}

func TestShardsAddUpToTheWholeRun(t *testing.T) {
	want := fixture.Must(Run(t.Context(), smallRun(t)))(t)
	c := smallRun(t)
	c.Shards = 4
	for shard := 1; shard <= c.Shards; shard++ {
		c.Shard = shard
		fixture.Must(Run(t.Context(), c))(t)
		got := fixture.Must(Summarise(t.Context(), c))(t)
		if got.Trials+got.Missing != want.Trials {
			t.Errorf("after shard %d, %d trials are there and %d missing", shard, got.Trials, got.Missing)
		}
		same := cmp.Equal(got.Tables, want.Tables)
		if same != (shard == c.Shards) {
			t.Errorf("after shard %d, the tables are those of the whole run: %v", shard, same)
		}
	}
}

func TestEveryShardGetsEverySetting(t *testing.T) {
	s := study{settings: make([]generate.Params, 4)}
	var got []int
	for number := range 2 * len(s.settings) {
		got = append(got, s.shardOf(number, 2))
	}
	if !slices.Equal(got, []int{1, 2, 1, 2, 2, 1, 2, 1}) {
		t.Errorf("two rounds go to the shards %v", got)
	}
}

func TestAnotherSeedInTheSameFolderIsRefused(t *testing.T) {
	c := smallRun(t)
	fixture.Must(Run(t.Context(), c))(t)
	c.Seed++
	_, err := Run(t.Context(), c)
	if !errors.As(err, new(*market.UnsupportedError)) {
		t.Errorf("got %v", err)
	}
}

func TestBadConfigsAreRefused(t *testing.T) {
	for name, spoil := range map[string]func(*Config){
		"unknown study":    func(c *Config) { c.Study = "lettuce" },
		"negative trials":  func(c *Config) { c.Trials = -1 },
		"too many trials":  func(c *Config) { c.Trials = MaxTrials + 1 },
		"negative workers": func(c *Config) { c.Workers = -1 },
		"no such shard":    func(c *Config) { c.Shard = 1 },
		"unknown format":   func(c *Config) { c.PlotFormat = "gif" },
	} {
		c := smallRun(t)
		spoil(&c)
		_, _, err := findStudy(c)
		if !errors.As(err, new(*market.UnsupportedError)) {
			t.Errorf("%s: got %v", name, err)
		}
		isLimit := errors.Is(err, failure.ErrLimit)
		if isLimit != (c.Trials > MaxTrials) {
			t.Errorf("%s: the error counts as a limit: %v", name, isLimit)
		}
	}
}

func TestDamagedFilesAreRefused(t *testing.T) {
	header := latticeStudy().header() + "\n"
	const rest = ",opposed,200,10,5,2,1,3,4,200,900,"
	for _, test := range []struct {
		content, want string
		line          int
	}{
		{content: "trial,seed\n", line: 1, want: "not the header"},
		{content: header + "1,7\n", line: 2, want: "the row has 2 cells"},
		{content: header + "0,7" + rest + "950\n", line: 2, want: "does not begin with a trial's number"},
		{content: header + "1,7" + rest + "NaN\n", line: 2, want: "is not a number"},
		{content: header + "1,7" + rest + "950\n1,8" + rest + "950\n", line: 3, want: "with different seeds"},
	} {
		c := smallRun(t)
		writeFile(t, c.Dir, "lattice.csv", test.content)
		_, err := Summarise(t.Context(), c)
		var bad *format.Error
		if !errors.As(err, &bad) || bad.Line != test.line || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, want %q on line %d", err, test.want, test.line)
		}
	}
}
