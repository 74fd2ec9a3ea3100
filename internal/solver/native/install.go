package native

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// Installed reports whether the user's cache holds the solver, undamaged.
func (s Solver) Installed() bool {
	dir, library := s.findInCache()
	return library != "" && checkManifest(dir) == nil
}

// Install puts the solver's library in the user's cache, from the given wheel,
// or if that is empty from one that pip downloads. The installation appears
// whole or not at all.
func (s Solver) Install(ctx context.Context, wheel string) (err error) {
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

	// An earlier installation moves into the scratch folder, and goes with it.
	err = os.Rename(dir, filepath.Join(scratch, "old"))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return os.Rename(fresh, dir)
}
