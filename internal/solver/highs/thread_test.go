package highs

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
	"testing/synctest"
)

func TestARunThatWillNotStopIsAbandonedAndDestroyedLater(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		release := make(chan struct{})
		var destroyed atomic.Bool
		p := &Programme{thread: newThread(), stop: new(atomic.Int32), lib: &Library{
			run: func(uintptr) int32 {
				cancel()
				<-release
				return 0
			},
			destroy: func(uintptr) { destroyed.Store(true) },
		}}

		if _, err := p.Solve(ctx); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
		p.Close()
		synctest.Wait()
		if destroyed.Load() {
			t.Error("the programme was destroyed under its run")
		}
		close(release)
		synctest.Wait()
		if !destroyed.Load() {
			t.Error("the programme was never destroyed")
		}
	})
}
