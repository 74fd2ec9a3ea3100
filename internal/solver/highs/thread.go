package highs

import (
	"context"
	"runtime"
	"time"

	"github.com/csm-toolkit/csm/internal/system/overtime"
)

// patience is how long a run may outlast its context before it is abandoned.
// HiGHS asks whether to stop between pivots, but not while it scales or factors a matrix.
const patience = 100 * time.Millisecond

// A thread runs and destroys one programme. HiGHS keeps a scheduler for each
// thread, which a run uses and a destroy resets, so those two calls must share
// one. It is not the caller's, so that the caller can walk away from a run.
type thread struct {
	tasks     chan func()
	abandoned bool // a call may still be under way
}

func newThread() *thread {
	// The buffer holds the last task while an abandoned call goes on.
	tasks := make(chan func(), 1)
	go func() {
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		for task := range tasks {
			task()
		}
	}()
	return &thread{tasks: tasks}
}

// call returns the status of a function, or the context's error if ctx has
// ended. After that error the function may still be running, and only finish may follow.
func (t *thread) call(ctx context.Context, function func() int32) (int32, error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	done := make(chan int32, 1)
	t.tasks <- func() { done <- function() }
	status, arrived := overtime.Await(ctx, patience, done)
	t.abandoned = !arrived
	return status, ctx.Err()
}

// finish gives the thread its last task, which starts only once every call has
// returned. It waits for the task, unless a call was abandoned.
func (t *thread) finish(task func()) {
	done := make(chan struct{})
	t.tasks <- func() {
		task()
		close(done)
	}
	close(t.tasks)
	if !t.abandoned {
		<-done
	}
}
