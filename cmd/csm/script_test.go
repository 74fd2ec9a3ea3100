package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

// TestMain lets the scripts run the test binary under the name csm.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"csm": main})
}

// exits runs csm and demands an exit code, as in "exits 1 verify market.json matching.json".
func exits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) == 0 {
		ts.Fatalf("usage: exits CODE [ARGUMENT...]")
	}
	code := 0
	err := ts.Exec("csm", args[1:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// lendSolvers tells a script where the solvers are, as it has a home folder of its own and so an empty cache.
func lendSolvers(env *testscript.Env) error {
	for _, s := range solversNamed(nil) {
		status := probe(s)
		if status.err != nil {
			return status.err
		}
		// A library on the system's path has only a name, and the script finds it there too.
		if filepath.IsAbs(status.origin.Path) {
			env.Setenv(s.Env, status.origin.Path)
		}
	}
	return nil
}

// runScripts runs each script in dir, in a folder that holds a copy of the examples.
func runScripts(t *testing.T, dir string) {
	fixture.NeedSolvers(t)
	examples := os.DirFS(filepath.Join(fixture.Root(t), "examples"))
	testscript.Run(t, testscript.Params{
		Dir:  dir,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
		Setup: func(env *testscript.Env) error {
			// The race detector would otherwise wait a second at the end of every command.
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			if err := lendSolvers(env); err != nil {
				return err
			}
			return os.CopyFS(filepath.Join(env.WorkDir, "examples"), examples)
		},
	})
}

func TestScripts(t *testing.T) {
	runScripts(t, "testdata")
}
