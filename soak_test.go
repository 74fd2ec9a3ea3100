//go:build linux && !race

package csm_test

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

// resident counts the bytes in use, those of the solvers' own allocators included.
func resident(t *testing.T) int {
	debug.FreeOSMemory()
	var size, pages int
	fixture.Must(fmt.Sscan(string(fixture.Must(os.ReadFile("/proc/self/statm"))(t)), &size, &pages))(t)
	return pages * os.Getpagesize()
}

func TestTenThousandSolvesLeakNoMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("takes about a minute")
	}
	fixture.NeedSolvers(t)
	m := fixture.Must(examples.Market("comb-gap"))(t)
	for _, opts := range []csm.Options{{Engine: csm.LP, Plain: true}, {Engine: csm.Search}} {
		solve := func(times int) {
			for range times {
				fixture.Must(csm.Solve(t.Context(), m, opts))(t)
			}
		}
		solve(2000) // lets each thread's allocator reach its working size
		before := resident(t)
		goroutines := runtime.NumGoroutine()
		solve(10_000)
		grown := resident(t) - before
		t.Logf("engine %s: %d KB more", opts.Engine, grown>>10)
		if grown > 4<<20 || runtime.NumGoroutine() > goroutines {
			t.Errorf("engine %s: grew by %d KB and %d goroutines", opts.Engine, grown>>10, runtime.NumGoroutine()-goroutines)
		}
	}
}
