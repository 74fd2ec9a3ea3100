// Package failure holds the kinds of error that a caller can tell apart with
// [errors.Is]. They are defined here, below every package that reports one,
// and package csm exports them.
package failure

import (
	"context"
	"errors"
	"fmt"
)

// The kinds. Package csm documents each for its users.
var (
	ErrCrossCheck    = errors.New("the cross-check failed")
	ErrSolverMissing = errors.New("a solver is missing")
	ErrLPTooLarge    = errors.New("the LP is too large for its solver")
	ErrLimit         = errors.New("a limit on size or memory was reached")
	// ErrInfeasible is exported by package lp.
	ErrInfeasible = errors.New("no point meets all rows of the LP")
)

// IsStop reports whether err comes from the end of a context, as at Ctrl-C or a time limit.
func IsStop(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

// Checkf returns the error for an answer that failed a check and is withheld.
func Checkf(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrCrossCheck, fmt.Sprintf(format, args...))
}

// Limitf returns the error for work that would pass one of csm's own limits.
func Limitf(format string, args ...any) error {
	return Mark(ErrLimit, fmt.Errorf(format, args...))
}

// Mark returns an error that reads as err does, and matches both err and kind.
func Mark(kind, err error) error {
	return &marked{kind: kind, cause: err}
}

type marked struct {
	kind, cause error
}

func (e *marked) Error() string { return e.cause.Error() }

func (e *marked) Unwrap() []error { return []error{e.cause, e.kind} }
