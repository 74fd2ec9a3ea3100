// Package native finds, checks, opens and installs the solvers' shared
// libraries. It knows their files; the bindings know their functions.
//
// The libraries come from the solvers' Python wheels, which are zip files that
// PyPI holds ready built. [Solver.Install] unpacks a library into the user's
// cache, and [Load] opens it. Python plays no part at run time.
package native

import (
	"os"
	"path/filepath"
	"runtime"
)

// A Solver describes where one solver's library comes from.
type Solver struct {
	Name    string // as on the command line
	Title   string // as in messages
	Env     string // the variable that overrides the search
	Wheel   string // the package on PyPI that holds the library
	Version string // the release of that package

	library []string // the library's path within the wheel, on each platform
	support []string // patterns for the paths of the files that it needs
	system  []string // names for the system's loader
}

// HiGHS describes the LP solver.
func HiGHS() Solver {
	system := systemNames{
		linux:   []string{"libhighs.so.1", "libhighs.so"},
		macOS:   []string{"libhighs.dylib", "/opt/homebrew/lib/libhighs.dylib", "/usr/local/lib/libhighs.dylib"},
		windows: []string{"highs.dll"},
	}
	return Solver{
		Name:    "highs",
		Title:   "HiGHS",
		Env:     "CSM_HIGHS_LIB",
		Wheel:   "highspy",
		Version: "1.15.1",
		library: []string{"highspy/libhighs.so.1", "highspy/libhighs.1.15.dylib"},
		system:  system.here(),
	}
}

// CPSAT describes the solver for crossing classes.
func CPSAT() Solver {
	system := systemNames{
		linux:   []string{"libortools.so.9"},
		macOS:   []string{"libortools.9.dylib"},
		windows: []string{"ortools.dll"},
	}
	return Solver{
		Name:    "cpsat",
		Title:   "CP-SAT",
		Env:     "CSM_CPSAT_LIB",
		Wheel:   "ortools",
		Version: "9.15.6755",
		library: []string{
			"ortools/.libs/libortools.so.9",
			"ortools/.libs/libortools.9.dylib",
			"ortools/.libs/ortools.dll",
		},
		support: []string{"ortools/.libs/*", "ortools.libs/*", "ortools/.dylibs/*"},
		system:  system.here(),
	}
}

// systemNames are the names under which each system's loader may know a library.
type systemNames struct {
	linux, macOS, windows []string
}

// here returns the names for this system. Any other Unix counts as Linux.
func (n systemNames) here() []string {
	switch runtime.GOOS {
	case "darwin":
		return n.macOS
	case "windows":
		return n.windows
	default:
		return n.linux
	}
}

// dir returns the folder in the user's cache that the solver is installed to.
func (s Solver) dir() (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	return filepath.Join(cache, "csm", s.Name+"-"+s.Version), nil
}

// findIn returns the path of the library in a folder that is laid out like the
// wheel, or "" if it is not there.
func (s Solver) findIn(dir string) string {
	for _, name := range s.library {
		path := filepath.Join(dir, filepath.FromSlash(name))
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return ""
}
