package native

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/csm-toolkit/csm/internal/failure"
)

// A Lookup returns the address of a symbol in an open library.
type Lookup = func(symbol string) (uintptr, error)

// FromCache is the Source of a library that [Solver.Install] unpacked.
const FromCache = "cache"

// An Origin says where a library was found.
type Origin struct {
	Source string // the variable's name, FromCache or "system"
	Path   string
}

// An UnavailableError says why a solver cannot be used, and what to do. It
// matches [failure.ErrSolverMissing].
//
// It does not unwrap to its Cause. That may be a file that does not exist,
// which callers would take for a mistake in the user's input.
type UnavailableError struct {
	Solver Solver
	Origin Origin // zero if nothing was found
	Cause  error
}

func (e *UnavailableError) Error() string {
	s := e.Solver
	install := fmt.Sprintf("run `csm solvers install %s`", s.Name)
	switch e.Origin.Source {
	case "":
		return fmt.Sprintf("%s is not installed; %s, or set %s to its library", s.Title, install, s.Env)
	case s.Env:
		return fmt.Sprintf("%s cannot be loaded from %s=%s: %v; correct that variable, or unset it and %s",
			s.Title, s.Env, e.Origin.Path, e.Cause, install)
	default:
		return fmt.Sprintf("%s cannot be loaded from %s: %v; %s", s.Title, e.Origin.Path, e.Cause, install)
	}
}

// Is reports whether target is [failure.ErrSolverMissing].
func (e *UnavailableError) Is(target error) bool {
	return target == failure.ErrSolverMissing
}

// Load opens the solver's library and binds it. It takes the first that exists
// of the environment variable, the cache and the system's library path: a
// broken library is reported, never passed over for another.
//
// Any error is an [*UnavailableError]. Even then, origin says what was found.
func Load[T any](s Solver, bind func(Lookup) (T, error)) (bound T, origin Origin, err error) {
	lookup, origin, err := s.open()
	if err != nil {
		return bound, origin, &UnavailableError{Solver: s, Origin: origin, Cause: err}
	}
	bound, err = bind(lookup)
	if err != nil {
		return bound, origin, &UnavailableError{Solver: s, Origin: origin, Cause: err}
	}
	return bound, origin, nil
}

// open finds and opens the library, in the order that Load describes.
func (s Solver) open() (Lookup, Origin, error) {
	// CP-SAT asks the loader for its own, older HiGHS by a name that ours has too, and gets
	// whichever was opened first. Ours lacks functions that it names but never calls. That
	// is harmless unless LD_BIND_NOW forbids lazy binding, and then CP-SAT must come first.
	if s.Name == HiGHS().Name && os.Getenv("LD_BIND_NOW") != "" {
		_, _, _ = CPSAT().open() // HiGHS does not need it, and its own Load reports any fault
	}

	override := os.Getenv(s.Env)
	if override != "" {
		lookup, err := openChecked(override, func() error { return checkWhole(override) })
		return lookup, Origin{Source: s.Env, Path: override}, err
	}

	dir, cached := s.findInCache()
	if cached != "" {
		lookup, err := openChecked(cached, func() error { return checkManifest(dir) })
		return lookup, Origin{Source: FromCache, Path: cached}, err
	}

	for _, name := range s.system {
		lookup, err := openLibrary(name)
		if err == nil {
			return lookup, Origin{Source: "system", Path: name}, nil
		}
	}
	return nil, Origin{}, errors.New("not found")
}

// findInCache returns the solver's folder in the user's cache and the path of
// the library there. The path is "" if there is no library, or no cache at all.
func (s Solver) findInCache() (dir, path string) {
	dir, err := s.dir()
	if err != nil {
		return "", ""
	}
	return dir, s.findIn(dir)
}

// openChecked checks a file before its first opening, as the loader crashes the
// process on a damaged one. Later openings skip the check, which may read every
// file of the installation.
func openChecked(path string, check func() error) (Lookup, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if !alreadyOpen(path) {
		if err := check(); err != nil {
			return nil, err
		}
	}
	return openLibrary(path)
}
