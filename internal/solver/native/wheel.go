package native

import (
	"archive/zip"
	"context"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/csm-toolkit/csm/internal/failure"
)

// maxUnpacked bounds what is taken from a wheel, in bytes, so that a bad one
// cannot fill the disk. It is fifteen times the larger solver.
const maxUnpacked = 1 << 30

// A WheelError says that a file is not a wheel of the solver.
type WheelError struct {
	Path  string
	Cause error
}

func (e *WheelError) Error() string {
	return fmt.Sprintf("%s: %v", e.Path, e.Cause)
}

// unpack writes the library, the files that it needs and their manifest to dir.
func (s Solver) unpack(ctx context.Context, wheel, dir string) (err error) {
	archive, err := zip.OpenReader(wheel)
	if err != nil {
		return &WheelError{Path: wheel, Cause: err}
	}
	defer closeInto(&err, archive)

	sums := manifest{}
	var size uint64
	for _, file := range archive.File {
		if !s.wants(file) {
			continue
		}
		size += min(file.UncompressedSize64, maxUnpacked) // min keeps the sum from overflowing
		if size >= maxUnpacked {
			cause := fmt.Errorf("it unpacks to more than the limit of %d MiB", maxUnpacked>>20)
			return failure.Mark(failure.ErrLimit, &WheelError{Path: wheel, Cause: cause})
		}
		if err := extract(ctx, file, dir); err != nil {
			return fmt.Errorf("unpacking %s: %w", wheel, err)
		}
		sums[file.Name] = file.CRC32
	}

	if s.findIn(dir) == "" {
		cause := fmt.Errorf("it holds no shared library of %s; use a wheel of %s that does, "+
			"or set %s to a library built for this platform", s.Title, s.Wheel, s.Env)
		return &WheelError{Path: wheel, Cause: cause}
	}
	return writeManifest(dir, sums)
}

// wants reports whether a file of the wheel is the library, or one that it
// needs. A link is not, nor is a path that leads out of the folder.
func (s Solver) wants(file *zip.File) bool {
	if !filepath.IsLocal(file.Name) || !file.Mode().IsRegular() {
		return false
	}
	if slices.Contains(s.library, file.Name) {
		return true
	}
	return slices.ContainsFunc(s.support, func(pattern string) bool {
		matches, _ := path.Match(pattern, file.Name) // the patterns are well-formed
		return matches
	})
}

// extract writes a file of the wheel to the same path under dir, unless ctx has
// ended. The library finds the files that it needs by those paths.
func extract(ctx context.Context, file *zip.File, dir string) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	target := filepath.Join(dir, filepath.FromSlash(file.Name))
	if err := os.MkdirAll(filepath.Dir(target), 0o755); err != nil {
		return err
	}

	in, err := file.Open()
	if err != nil {
		return err
	}
	defer closeInto(&err, in)
	out, err := os.OpenFile(target, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o755)
	if err != nil {
		return err
	}
	defer closeInto(&err, out)

	_, err = io.Copy(out, in) // fails if the size or the checksum is not as declared
	return err
}
