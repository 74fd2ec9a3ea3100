// Package native finds, checks, opens and installs the solvers' shared
// libraries. It knows their files; the bindings know their functions.
package native

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
)

// A Solver describes where one solver's library comes from.
type Solver struct {
	Name    string // as on the command line
	Title   string
	Env     string // the variable that overrides the search
	Wheel   string // the package on PyPI that holds the library
	Version string

	library []string // patterns for the library within the wheel
	support []string // patterns for the files that it needs, at their places in the wheel
	system  []string // names for the system's loader
}

// HiGHS describes the LP solver.
func HiGHS() Solver {
	return Solver{
		Name: "highs", Title: "HiGHS", Env: "CSM_HIGHS_LIB", Wheel: "highspy", Version: "1.15.1",
		library: []string{"highspy/libhighs.so.1", "highspy/libhighs.1.15.dylib"},
		system: forSystem([]string{"libhighs.so.1", "libhighs.so"},
			[]string{"libhighs.dylib", "/opt/homebrew/lib/libhighs.dylib", "/usr/local/lib/libhighs.dylib"}, []string{"highs.dll"}),
	}
}

// CPSAT describes the solver for crossing classes.
func CPSAT() Solver {
	return Solver{
		Name: "cpsat", Title: "CP-SAT", Env: "CSM_CPSAT_LIB", Wheel: "ortools", Version: "9.15.6755",
		library: []string{"ortools/.libs/libortools.so.9", "ortools/.libs/libortools.9.dylib", "ortools/.libs/ortools.dll"},
		support: []string{"ortools/.libs/*", "ortools.libs/*", "ortools/.dylibs/*"},
		system:  forSystem([]string{"libortools.so.9"}, []string{"libortools.9.dylib"}, []string{"ortools.dll"}),
	}
}

func forSystem(linux, macOS, windows []string) []string {
	switch runtime.GOOS {
	case "darwin":
		return macOS
	case "windows":
		return windows
	}
	return linux
}

// dir returns the folder in the user's cache that the solver is installed to.
func (s Solver) dir() (string, error) {
	cache, err := os.UserCacheDir()
	return filepath.Join(cache, "csm", s.Name+"-"+s.Version), err
}

// A Lookup returns the address of a symbol in an open library.
type Lookup = func(symbol string) (uintptr, error)

// FromCache is the Source of a library that Install put in place.
const FromCache = "cache"

// An Origin says where a library was found.
type Origin struct {
	Source string // the variable's name, FromCache or "system"
	Path   string
}

// An UnavailableError says why a solver cannot be used, and what to do.
type UnavailableError struct {
	Solver Solver
	Origin Origin // zero if nothing was found
	Cause  error
}

func (e *UnavailableError) Error() string {
	s := e.Solver
	switch e.Origin.Source {
	case "":
		return fmt.Sprintf("%s is not installed; run `csm solvers install %s`, or set %s to its library", s.Title, s.Name, s.Env)
	case s.Env:
		return fmt.Sprintf("%s cannot be loaded from %s=%s: %v; correct that variable, or unset it and run `csm solvers install %s`",
			s.Title, s.Env, e.Origin.Path, e.Cause, s.Name)
	}
	return fmt.Sprintf("%s cannot be loaded from %s: %v; run `csm solvers install %s`", s.Title, e.Origin.Path, e.Cause, s.Name)
}

// Load opens the solver's library and binds it. It takes the first that exists
// of the environment variable, the cache and the system's library path: a
// broken library is reported, never passed over for another.
func Load[T any](s Solver, bind func(Lookup) (T, error)) (bound T, origin Origin, err error) {
	lookup, origin, err := s.open()
	if err == nil {
		bound, err = bind(lookup)
	}
	if err != nil {
		err = &UnavailableError{s, origin, err}
	}
	return bound, origin, err
}

func (s Solver) open() (Lookup, Origin, error) {
	if path := os.Getenv(s.Env); path != "" {
		lookup, err := openChecked(path, func() error { return checkWhole(path) })
		return lookup, Origin{s.Env, path}, err
	}
	if dir, err := s.dir(); err == nil {
		if path := s.findIn(dir); path != "" {
			lookup, err := openChecked(path, func() error { return checkManifest(dir) })
			return lookup, Origin{FromCache, path}, err
		}
	}
	for _, name := range s.system {
		if lookup, err := open(name); err == nil {
			return lookup, Origin{"system", name}, nil
		}
	}
	return nil, Origin{}, errors.New("not found")
}

func (s Solver) findIn(dir string) string {
	for _, name := range s.library {
		path := filepath.Join(dir, filepath.FromSlash(name))
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return ""
}

// openChecked checks a file before its first opening, as the loader crashes the process on a damaged one.
func openChecked(path string, check func() error) (Lookup, error) {
	path, err := filepath.Abs(path)
	if err == nil && !opened(path) {
		err = check()
	}
	if err != nil {
		return nil, err
	}
	return open(path)
}
