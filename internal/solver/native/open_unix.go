//go:build !windows

package native

import (
	"runtime"

	"github.com/ebitengine/purego"
)

// openMode binds lazily and locally. The wheel of CP-SAT bundles an older HiGHS
// under the same name as ours, and in this mode the two live side by side,
// whichever is opened first.
const openMode = purego.RTLD_LAZY | purego.RTLD_LOCAL

// The values of RTLD_NOLOAD, which purego does not define.
const (
	noLoadLinux = 0x4
	noLoadMacOS = 0x10
)

// openLibrary loads a library for good: the solvers keep threads and caches
// that would outlive a dlclose.
func openLibrary(path string) (Lookup, error) {
	runtime.LockOSThread() // the loader keeps its error text by thread
	defer runtime.UnlockOSThread()
	handle, err := purego.Dlopen(path, openMode)
	if err != nil {
		return nil, err
	}
	lookup := func(symbol string) (uintptr, error) {
		return purego.Dlsym(handle, symbol)
	}
	return lookup, nil
}

// alreadyOpen reports whether this process has loaded the library.
func alreadyOpen(path string) bool {
	noLoad := noLoadLinux
	if runtime.GOOS == "darwin" {
		noLoad = noLoadMacOS
	}
	_, err := purego.Dlopen(path, openMode|noLoad)
	return err == nil
}
