// Command csm finds, checks and explains classified stable matchings.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/solver/native"
	"github.com/csm-toolkit/csm/market"
)

// The exit codes.
const (
	exitYes       = 0
	exitNo        = 1
	exitBadInput  = 2
	exitUndecided = 3
)

// ballastSize is a block that is never touched, and so takes no memory. It makes
// the heap look large, which spares a short run the collections of a small heap: an eighth of its time.
const ballastSize = 16 << 20

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	// A second signal ends the process at once, should it hang on a write.
	context.AfterFunc(ctx, stop)
	ballast := make([]byte, ballastSize)
	code := run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
	runtime.KeepAlive(ballast)
	os.Exit(code)
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	a := &app{stdin: stdin, stdout: stdout, console: newConsole(stderr)}
	root := a.rootCommand()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	command, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return a.exit
	case !a.started:
		err = badInput(fmt.Errorf("%w\nsee `%s --help`", err, command.CommandPath()))
	case errors.Is(err, context.Canceled):
		err = errors.New("interrupted")
	case errors.Is(err, context.DeadlineExceeded):
		err = errors.New("undecided: the time limit was reached; --time-limit sets it")
	}
	for line := range strings.Lines(err.Error()) {
		a.console.print("csm: " + table.Visible(strings.TrimRight(line, "\n")))
	}
	return exitCode(err)
}

// An inputError is the user's to mend.
type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

func badInput(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}

func badInputf(format string, args ...any) error { return inputError{fmt.Errorf(format, args...)} }

func exitCode(err error) int {
	switch {
	case errors.As(err, new(inputError)), errors.As(err, new(*format.Error)),
		errors.As(err, new(*market.UnsupportedError)), errors.As(err, new(*native.WheelError)):
		return exitBadInput
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EISDIR), errors.Is(err, syscall.ENOTDIR):
		return exitBadInput // a path that cannot be written
	}
	return exitUndecided
}

// version is that of the module, which go build takes from the git tag or commit.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "v0.1.0"
}
