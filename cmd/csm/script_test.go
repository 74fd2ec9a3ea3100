package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/csm-toolkit/csm/internal/solver/native"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"csm": main}) }

// exits runs csm and demands an exit code: exits 1 verify market.json matching.json.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	if err, exit := ts.Exec("csm", args[1:]...), new(exec.ExitError); errors.As(err, &exit) {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// runScripts gives the scripts the solvers of this machine, as they have a home folder of their own.
func runScripts(t *testing.T, dir string) {
	fixture.NeedSolvers(t)
	root := fixture.Root(t)
	testscript.Run(t, testscript.Params{
		Dir:  dir,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
		Setup: func(env *testscript.Env) error {
			for _, s := range []native.Solver{native.HiGHS(), native.CPSAT()} {
				if _, origin, _ := native.Load(s, func(native.Lookup) (any, error) { return nil, nil }); filepath.IsAbs(origin.Path) {
					env.Setenv(s.Env, origin.Path)
				}
			}
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return os.CopyFS(filepath.Join(env.WorkDir, "examples"), os.DirFS(filepath.Join(root, "examples")))
		},
	})
}

func TestScripts(t *testing.T) { runScripts(t, "testdata") }

// TestCommandsInTheDocs runs each page's "sh" blocks in order. A line that is to end with code 1 says "# exit 1".
func TestCommandsInTheDocs(t *testing.T) {
	dir := t.TempDir()
	for _, page := range []string{"tutorial", "commands"} {
		text := string(fixture.Must(os.ReadFile(filepath.Join(fixture.Root(t), "docs", page+".md")))(t))
		var script strings.Builder
		for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(text, -1) {
			script.WriteString(strings.ReplaceAll(block[1], "\\\n", ""))
		}
		lines := regexp.MustCompile(`(?m)^csm (.*?) +# exit (\d)`).ReplaceAllString(script.String(), "exits $2 $1 #")
		if !strings.Contains(lines, "csm solve") {
			t.Fatalf("%s: found no commands", page)
		}
		fixture.Must(0, os.WriteFile(filepath.Join(dir, page+".txtar"), []byte(lines), 0o600))(t)
	}
	runScripts(t, dir)
}

func TestEveryCommandHasAnExample(t *testing.T) {
	root := (&app{console: newConsole(os.Stderr)}).rootCommand()
	solvers, _, _ := root.Find([]string{"solvers"})
	for _, command := range append(root.Commands(), solvers.Commands()...) {
		if !strings.Contains(command.Example, "csm ") {
			t.Errorf("%s has none", command.Name())
		}
	}
}
