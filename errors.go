package csm

import "github.com/csm-toolkit/csm/internal/failure"

// These errors can be told apart with [errors.Is], whichever package of csm
// returns them. A time limit is not among them: it is the context's own error.
var (
	// ErrCrossCheck is wrapped by the error for an answer that failed its check, and was withheld.
	ErrCrossCheck = failure.ErrCrossCheck
	// ErrSolverMissing says that the work needs HiGHS or CP-SAT, which is not
	// installed or cannot be loaded. The command `csm solvers install` sets up both.
	ErrSolverMissing = failure.ErrSolverMissing
	// ErrLPTooLarge says that an LP is beyond the embedded solver. HiGHS can take it.
	ErrLPTooLarge = failure.ErrLPTooLarge
	// ErrLimit says that the work would pass one of csm's own limits on size or memory.
	ErrLimit = failure.ErrLimit
)
