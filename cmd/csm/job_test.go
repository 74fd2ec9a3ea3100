package main

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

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

func TestAJobThatIgnoresTheTimeLimitIsLeftBehind(t *testing.T) {
	const limit = time.Minute
	tests := []struct {
		name      string
		searching bool
		want      time.Duration
	}{
		{name: "any job", searching: false, want: limit + grace},
		{name: "a search", searching: true, want: limit + searchGrace},
	}
	for _, test := range tests {
		// The clock in here is simulated, so the test does not wait.
		synctest.Test(t, func(t *testing.T) {
			release := make(chan struct{})
			defer close(release)
			hangs := func(context.Context, []string) (*report, error) {
				<-release
				return &report{}, nil
			}
			a := quietApp()
			a.timeLimit = limit
			a.searching.Store(test.searching)

			began := time.Now()
			err := a.execute(t.Context(), hangs, nil)
			waited := time.Since(began)
			if !errors.Is(err, context.DeadlineExceeded) || waited != test.want {
				t.Errorf("%s: got %v after %s, want the time limit after %s", test.name, err, waited, test.want)
			}
		})
	}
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
