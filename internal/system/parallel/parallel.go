// Package parallel spreads independent pieces of work over the cores.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Each calls do(k) for every k below n and waits. It stops early, with the
// context's error, once ctx is done. Callers keep their result independent of
// scheduling by letting piece k write only to entry k.
func Each(ctx context.Context, n int, do func(k int)) error {
	var next atomic.Int64
	work := func() {
		for ctx.Err() == nil {
			k := int(next.Add(1)) - 1
			if k >= n {
				return
			}
			do(k)
		}
	}
	// The calling goroutine works too, so a single piece starts no other.
	var helpers sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		helpers.Go(work)
	}
	work()
	helpers.Wait()
	return ctx.Err()
}
