package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"syscall"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/solver/native"
	"github.com/csm-toolkit/csm/internal/system/supervise"
	"github.com/csm-toolkit/csm/market"
)

// The exit codes.
const (
	exitYes       = 0 // the work is done, or the answer is yes
	exitNo        = 1 // the answer is no, and the output holds a witness if there is one
	exitBadInput  = 2 // the user must mend a file or the command line
	exitUndecided = 3 // there is no answer that can be trusted
)

// An inputError is the user's to mend.
type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

// badInput marks an error as the user's to mend. It passes nil through.
func badInput(err error) error {
	if err == nil {
		return nil
	}
	return inputError{err}
}

func badInputf(format string, args ...any) error {
	return inputError{fmt.Errorf(format, args...)}
}

// inPlainWords replaces the error of a context, whose text means nothing to a user.
func inPlainWords(err error) error {
	switch {
	case errors.Is(err, context.Canceled):
		return errors.New("undecided: interrupted")
	case errors.Is(err, context.DeadlineExceeded):
		return errors.New("undecided: the time limit was reached; --time-limit sets it")
	}
	return err
}

// exitCode returns the code for a run that failed. It is never exitNo, since
// "no" is an answer and comes in a report.
func exitCode(err error) int {
	if isBadInput(err) || isBadPath(err) {
		return exitBadInput
	}
	return exitUndecided
}

func isBadInput(err error) bool {
	return errors.As(err, new(inputError)) ||
		errors.As(err, new(*format.Error)) ||
		errors.As(err, new(*market.UnsupportedError)) ||
		errors.As(err, new(*native.WheelError))
}

// isBadPath tells a path that cannot be written from a fault of the system, such as a full disk.
func isBadPath(err error) bool {
	return errors.Is(err, fs.ErrNotExist) ||
		errors.Is(err, fs.ErrPermission) ||
		errors.Is(err, syscall.EISDIR) ||
		errors.Is(err, syscall.ENOTDIR)
}

// reportEnd says what a supervised run could not say for itself, and returns its exit code.
func reportEnd(stderr io.Writer, end supervise.End) int {
	switch {
	case end.OutOfMemory():
		fmt.Fprintln(stderr, "csm: out of memory; allow more, as with ulimit -v, or use a smaller market")
		return exitUndecided
	case end.Crashed():
		fmt.Fprintf(stderr, "csm: internal error, please report it:\n%s", end.Noise)
		return exitUndecided
	}
	fmt.Fprintf(stderr, "%s", end.Noise)
	return end.Code
}
