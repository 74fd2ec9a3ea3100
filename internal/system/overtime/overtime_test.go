package overtime

// The clock in these tests is simulated, so they do not wait.

import (
	"context"
	"testing"
	"testing/synctest"
	"time"
)

const (
	limit = time.Hour
	grace = time.Minute
)

func TestAnExtendedContextEndsAGraceLater(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		defer cancel()
		extended, release := Extend(ctx, grace)
		defer release()
		<-extended.Done()
		if waited := time.Since(began); waited != limit+grace {
			t.Errorf("it ended after %s", waited)
		}
	})
}

func TestOnlyWhatComesWithinTheGraceArrives(t *testing.T) {
	for delay, want := range map[time.Duration]bool{limit / 2: true, limit + grace/2: true, limit + 2*grace: false} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), limit)
			defer cancel()
			if _, arrived := Await(ctx, grace, time.After(delay)); arrived != want {
				t.Errorf("after %s: arrived is %v", delay, arrived)
			}
		})
	}
}
