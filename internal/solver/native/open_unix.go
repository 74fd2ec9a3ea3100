//go:build !windows

package native

import (
	"runtime"

	"github.com/ebitengine/purego"
)

// The wheel of CP-SAT bundles an older HiGHS under the same name as ours. With
// lazy and local binding the two live side by side, whichever is opened first.
const mode = purego.RTLD_LAZY | purego.RTLD_LOCAL

// open loads a library for good: the solvers keep threads and caches that would outlive a dlclose.
func open(path string) (Lookup, error) {
	runtime.LockOSThread() // the loader keeps its error text by thread
	defer runtime.UnlockOSThread()
	handle, err := purego.Dlopen(path, mode)
	if err != nil {
		return nil, err
	}
	return func(symbol string) (uintptr, error) { return purego.Dlsym(handle, symbol) }, nil
}

// opened reports whether this process has the library already.
func opened(path string) bool {
	noLoad := 0x4 // RTLD_NOLOAD
	if runtime.GOOS == "darwin" {
		noLoad = 0x10
	}
	_, err := purego.Dlopen(path, mode|noLoad)
	return err == nil
}
