// Package atomicfile replaces a file whole or not at all.
package atomicfile

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// maxLinks ends a loop of symbolic links.
const maxLinks = 40

// Write gives path the content that fill writes. If fill fails or ctx ends, the
// file stays as it was. It keeps the mode of an existing file and follows a
// symbolic link. A device or a pipe cannot be replaced, and is written to directly.
func Write(ctx context.Context, path string, fill func(io.Writer) error) error {
	err := write(ctx, path, fill)
	// The path in such an error is that of the temporary file, which the user never named.
	if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
		return fmt.Errorf("writing %s: %w", path, &Failure{pathErr.Err})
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
	if err == nil && !old.Mode().IsRegular() {
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return cmp.Or(Stream(ctx, file, fill), file.Close())
	}
	path = follow(path)
	file, err := os.OpenFile(filepath.Join(filepath.Dir(path), ".csm-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	if err = cmp.Or(Stream(ctx, file, fill), file.Sync(), file.Close()); err == nil {
		err = os.Rename(file.Name(), path)
	}
	if err != nil {
		_ = os.Remove(file.Name()) // the first error says more
	}
	return err
}

func follow(path string) string {
	for range maxLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			dir, _ := filepath.Split(path)
			target = dir + target
		}
		path = target
	}
	return path
}

// Stream lets fill write to w through a buffer. Writes fail once ctx is done.
func Stream(ctx context.Context, w io.Writer, fill func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(stoppable{ctx, w}, 64<<10)
	if err := fill(buffered); err != nil {
		return err
	}
	return cmp.Or(buffered.Flush(), ctx.Err())
}

type stoppable struct {
	ctx context.Context
	w   io.Writer
}

func (s stoppable) Write(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.w.Write(p)
}
