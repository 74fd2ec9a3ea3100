package native

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
)

// A Trial returns an error if the library at a path cannot be used. It should
// load the library in another process: this one could never unload it, and a bad one may crash it.
type Trial func(ctx context.Context, library string) error

// Installed reports whether the user's cache holds the solver, undamaged and in working order.
func (s Solver) Installed(ctx context.Context, try Trial) bool {
	dir, library := s.findInCache()
	return library != "" && checkManifest(dir) == nil && try(ctx, library) == nil
}

// Install puts the solver's library in the user's cache, from the given wheel,
// or if that is empty from one that pip downloads. The installation appears
// whole or not at all, and only once the library has passed the trial.
func (s Solver) Install(ctx context.Context, wheel string, try Trial) (err error) {
	dir, err := s.dir()
	if err != nil {
		return err
	}

	// The work is done beside dir, as a rename cannot cross file systems.
	parent := filepath.Dir(dir)
	if err := os.MkdirAll(parent, 0o755); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp(parent, ".install-")
	if err != nil {
		return err
	}
	defer func() {
		err = errors.Join(err, os.RemoveAll(scratch))
	}()

	if wheel == "" {
		wheel, err = s.download(ctx, scratch)
		if err != nil {
			return err
		}
	}
	fresh := filepath.Join(scratch, "new")
	if err := s.unpack(ctx, wheel, fresh); err != nil {
		return err
	}

	err = try(ctx, s.findIn(fresh))
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		cause := fmt.Errorf("its library does not work on this machine, which is %s/%s: %w; "+
			"nothing was changed, so use a wheel for this platform", runtime.GOOS, runtime.GOARCH, err)
		return &WheelError{Path: wheel, Cause: cause}
	}

	// An earlier installation moves into the scratch folder, and goes with it.
	err = os.Rename(dir, filepath.Join(scratch, "old"))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return os.Rename(fresh, dir)
}
