package main

import (
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

func TestAPanicIsUndecidedAndNotBadInput(t *testing.T) {
	panics := func(context.Context, []string) (*report, error) { panic("out of range") }
	err := quietApp().execute(t.Context(), panics, nil)
	if err == nil || !strings.Contains(err.Error(), "internal error, please report it: out of range") {
		t.Fatalf("got error %v", err)
	}
	if code := exitCode(err); code != exitUndecided {
		t.Errorf("exit code %d, want %d", code, exitUndecided)
	}
}

// hang stands for a step that ignores its context. It returns when the test ends.
func hang(t *testing.T) (*report, error) {
	<-t.Context().Done()
	return &report{}, nil
}

// The clock under synctest is simulated, so these tests do not wait.

func TestAJobThatIgnoresItsTimeLimitIsLeftBehind(t *testing.T) {
	for given, want := range map[time.Duration]time.Duration{time.Minute: time.Minute, 0: searchTimeLimit} {
		synctest.Test(t, func(t *testing.T) {
			a := quietApp()
			a.timeLimit = given
			searches := func(ctx context.Context, _ []string) (*report, error) {
				_, cancel := a.limitSearch(ctx, &cobra.Command{}, true)
				defer cancel()
				return hang(t)
			}
			began := time.Now()
			err := a.execute(t.Context(), searches, nil)
			waited := time.Since(began)
			if !errors.Is(err, context.DeadlineExceeded) || waited != want+grace {
				t.Errorf("got %v after %s, want the time limit after %s", err, waited, want+grace)
			}
		})
	}
}

// stopStuckJob runs a job that sets a standby and then hangs, until Ctrl-C or the time limit.
func stopStuckJob(t *testing.T, path string, ctrlC, hasMatching bool) (exit int) {
	synctest.Test(t, func(t *testing.T) {
		ctx, interrupt := context.WithCancel(t.Context())
		defer interrupt()
		a := quietApp()
		a.timeLimit = time.Minute
		a.output.path = path
		stuck := func(context.Context, []string) (*report, error) {
			a.standby.set(func() *report {
				return &report{exit: exitUndecided, worthKeeping: hasMatching, fields: object{field("value", 7)}}
			})
			if ctrlC {
				interrupt()
			}
			return hang(t)
		}
		err := a.execute(ctx, stuck, nil)
		exit = a.exit
		if err != nil {
			exit = exitCode(err)
		}
	})
	return exit
}

func TestAJobThatIsLeftBehindKeepsItsBestAnswer(t *testing.T) {
	const (
		old         = "old"
		atLimit     = `{"value":7}`
		interrupted = `{"value":7,"interrupted":true}`
	)
	type files = map[string]string
	tests := []struct {
		name                       string
		exists, ctrlC, hasMatching bool
		want                       files
	}{
		{"the time limit", true, false, true, files{"r.json": atLimit}},
		{"Ctrl-C", false, true, true, files{"r.json": interrupted}},
		{"Ctrl-C, over a file", true, true, true, files{"r.json": old, "r.interrupted.json": interrupted}},
		{"Ctrl-C, with nothing to keep", true, true, false, files{"r.json": old}},
	}
	for _, test := range tests {
		dir := t.TempDir()
		path := filepath.Join(dir, "r.json")
		if test.exists {
			if err := os.WriteFile(path, []byte(old), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		exit := stopStuckJob(t, path, test.ctrlC, test.hasMatching)
		got := files{}
		for _, entry := range fixture.Must(os.ReadDir(dir))(t) {
			content := fixture.Must(os.ReadFile(filepath.Join(dir, entry.Name())))(t)
			got[entry.Name()] = strings.Join(strings.Fields(string(content)), "")
		}
		if exit != exitUndecided || !maps.Equal(got, test.want) {
			t.Errorf("%s: exit code %d, and the files %v", test.name, exit, got)
		}
	}
}

func TestASignalThatComesTwiceAtOnceCountsOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		signals := make(chan os.Signal)
		first, second := countSignals(signals)
		signals <- os.Interrupt
		signals <- os.Interrupt
		synctest.Wait()
		if first.Err() == nil || second.Err() != nil {
			t.Errorf("after one signal and its copy: %v, %v", first.Err(), second.Err())
		}
		time.Sleep(time.Second)
		signals <- os.Interrupt
		<-second.Done()
	})
}

func TestAFailureWhileStreamingKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "result.json")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	failsMidway := func(context.Context, []string) (*report, error) {
		r := &report{}
		r.add("matchings", list(func(yield func(any) bool) {
			yield("the first")
			r.failure = io.ErrUnexpectedEOF
		}))
		return r, nil
	}
	a := quietApp()
	a.output.path = path

	if err := a.execute(t.Context(), failsMidway, nil); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got error %v, want the report's failure", err)
	}
	if content := fixture.Must(os.ReadFile(path))(t); string(content) != "old" {
		t.Errorf("the file now holds %q", content)
	}
}

func TestAStoppedLPClaimsNoCrossCheck(t *testing.T) {
	m := fixture.Must(examples.Market("hiring"))(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result, err := csm.Solve(ctx, m, csm.Options{Engine: csm.LP, Interim: func(*csm.Result) { cancel() }})
	if result == nil {
		t.Fatal(err)
	}
	c := &solveCmd{app: quietApp()}
	r := c.report(m, result)
	summary := strings.Join(r.lines, "\n")
	if r.exit != exitUndecided || !strings.Contains(summary, "has not confirmed") || strings.Contains(summary, "Cross") {
		t.Errorf("exit code %d, and the summary:\n%s", r.exit, summary)
	}
}
