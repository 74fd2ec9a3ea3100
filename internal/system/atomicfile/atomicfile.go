// Package atomicfile replaces a file whole or not at all.
//
// The content goes to a temporary file in the same folder, which is synced to
// disk and then renamed over the target. A rename within one file system is a
// single step, so a reader, or a crash, finds either the old file or the new.
package atomicfile

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// maxLinks ends a loop of symbolic links. Linux gives up after as many.
const maxLinks = 40

// Write gives path the content that fill writes. If fill fails or ctx ends, the
// file stays as it was. It keeps the mode of an existing file and follows a
// symbolic link. A device or a pipe cannot be replaced, and is written to directly.
func Write(ctx context.Context, path string, fill func(io.Writer) error) error {
	err := write(ctx, path, fill)
	var pathErr *fs.PathError
	if errors.As(err, &pathErr) {
		// The path in such an error is that of the temporary file, which the user never named.
		return fmt.Errorf("writing %s: %w", path, &Failure{Cause: pathErr.Err})
	}
	return err
}

// A Failure is the system's reason why a file could not be written.
type Failure struct{ Cause error }

func (f *Failure) Error() string { return f.Cause.Error() }

// Unwrap returns the cause.
func (f *Failure) Unwrap() error { return f.Cause }

func write(ctx context.Context, path string, fill func(io.Writer) error) error {
	old, err := os.Stat(path)
	if err != nil {
		// Usually the file is new. If the path is at fault, creating the file says how.
		return replace(ctx, followLinks(path), nil, fill)
	}
	if !old.Mode().IsRegular() {
		return writeDirectly(ctx, path, fill)
	}
	return replace(ctx, followLinks(path), old, fill)
}

func writeDirectly(ctx context.Context, path string, fill func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	if err := Stream(ctx, file, fill); err != nil {
		_ = file.Close() // the first error says more
		return err
	}
	return file.Close()
}

// replace renames a temporary file over path. The file there is described by old, which is nil if there is none.
func replace(ctx context.Context, path string, old fs.FileInfo, fill func(io.Writer) error) (err error) {
	// Unlike os.CreateTemp, this gives a new file the usual mode, as the umask allows.
	temporary := beside(path, ".csm-"+rand.Text())
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			// The first error says more than these would, and the file may be closed already.
			_ = file.Close()
			_ = os.Remove(temporary)
		}
	}()

	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	if err := Stream(ctx, file, fill); err != nil {
		return err
	}
	if err := file.Sync(); err != nil {
		return err
	}
	if err := file.Close(); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}

// followLinks returns the path that a chain of symbolic links ends at. Unlike
// filepath.EvalSymlinks, it does not need a file to be there yet.
func followLinks(path string) string {
	for range maxLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break // it is not a link
		}
		if filepath.IsAbs(target) {
			path = target
		} else {
			path = beside(path, target)
		}
	}
	return path
}

// beside returns the path of name, taken from the folder that holds path. It
// does not clean the result as filepath.Join would: where a is a link to a
// folder, a/../b and b are different files.
func beside(path, name string) string {
	dir, _ := filepath.Split(path)
	return dir + name
}
