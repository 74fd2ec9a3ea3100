package native

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"time"
)

// maxUnpacked bounds what is taken from a wheel, in bytes: fifteen times the larger solver.
const maxUnpacked = 1 << 30

// A WheelError says that a file is not a wheel of the solver.
type WheelError struct {
	Path  string
	Cause error
}

func (e *WheelError) Error() string { return fmt.Sprintf("%s: %v", e.Path, e.Cause) }

// Installed reports whether the user's cache holds the solver, undamaged.
func (s Solver) Installed() bool {
	dir, err := s.dir()
	return err == nil && s.findIn(dir) != "" && checkManifest(dir) == nil
}

// Install puts the solver's library in the user's cache, from the given wheel,
// or if that is empty from one that pip downloads. The installation appears whole or not at all.
func (s Solver) Install(ctx context.Context, wheel string) (err error) {
	dir, err := s.dir()
	if err == nil {
		err = os.MkdirAll(filepath.Dir(dir), 0o755)
	}
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp(filepath.Dir(dir), ".install-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	if wheel == "" {
		if wheel, err = s.download(ctx, scratch); err != nil {
			return err
		}
	}
	fresh := filepath.Join(scratch, "new")
	if err := s.unpack(ctx, wheel, fresh); err != nil {
		return err
	}
	if err := os.Rename(dir, filepath.Join(scratch, "old")); err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return os.Rename(fresh, dir)
}

func (s Solver) download(ctx context.Context, dir string) (string, error) {
	release := s.Wheel + "==" + s.Version
	advice := fmt.Sprintf("fetch the wheel %s for this platform elsewhere, and pass it with --wheel", release)
	pip := findPip(ctx)
	if pip == nil {
		return "", fmt.Errorf("pip was not found; install it, or %s", advice)
	}
	// Only the shared library is used, so any version of Python that has a wheel will do.
	args := slices.Concat(pip[1:], []string{
		"download", "--quiet", "--disable-pip-version-check", "--no-deps", "--only-binary", ":all:",
		"--python-version", "3.12", "--dest", dir, release,
	})
	command := exec.CommandContext(ctx, pip[0], args...)
	command.WaitDelay = time.Second / 2
	output, err := command.CombinedOutput()
	wheels, _ := filepath.Glob(filepath.Join(dir, "*.whl")) // the pattern is well-formed
	if err != nil || len(wheels) != 1 {
		lines := bytes.Split(bytes.TrimSpace(output), []byte("\n"))
		return "", errors.Join(ctx.Err(), fmt.Errorf("pip could not download %s (%s); %s", release, lines[len(lines)-1], advice))
	}
	return wheels[0], nil
}

func findPip(ctx context.Context) []string {
	for _, pip := range [][]string{{"python3", "-m", "pip"}, {"python", "-m", "pip"}, {"py", "-m", "pip"}, {"pip3"}, {"pip"}} {
		if exec.CommandContext(ctx, pip[0], slices.Concat(pip[1:], []string{"--version"})...).Run() == nil {
			return pip
		}
	}
	return nil
}

func (s Solver) unpack(ctx context.Context, wheel, dir string) (err error) {
	archive, err := zip.OpenReader(wheel)
	if err != nil {
		return &WheelError{wheel, err}
	}
	defer func() { err = errors.Join(err, archive.Close()) }()
	sums, size := map[string]uint32{}, uint64(0)
	for _, file := range archive.File {
		if !s.wants(file) {
			continue
		}
		if size += min(file.UncompressedSize64, maxUnpacked); size >= maxUnpacked {
			return &WheelError{wheel, fmt.Errorf("it unpacks to more than the limit of %d MiB", maxUnpacked>>20)}
		}
		if err := errors.Join(ctx.Err(), extract(file, filepath.Join(dir, filepath.FromSlash(file.Name)))); err != nil {
			return fmt.Errorf("unpacking %s: %w", wheel, err)
		}
		sums[file.Name] = file.CRC32
	}
	if s.findIn(dir) == "" {
		return &WheelError{wheel, fmt.Errorf("it holds no shared library of %s; use a wheel of %s that does, or set %s to a library built for this platform",
			s.Title, s.Wheel, s.Env)}
	}
	manifest, err := json.Marshal(sums)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, manifestName), manifest, 0o644)
}

func (s Solver) wants(file *zip.File) bool {
	return filepath.IsLocal(file.Name) && file.Mode().IsRegular() &&
		slices.ContainsFunc(slices.Concat(s.library, s.support), func(pattern string) bool {
			matches, _ := path.Match(pattern, file.Name) // the patterns are well-formed
			return matches
		})
}

func extract(file *zip.File, target string) (err error) {
	if err := os.MkdirAll(filepath.Dir(target), 0o755); err != nil {
		return err
	}
	in, err := file.Open()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, in.Close()) }()
	out, err := os.OpenFile(target, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o755)
	if err != nil {
		return err
	}
	_, err = io.Copy(out, in) // fails if the size or the checksum is not as declared
	return errors.Join(err, out.Close())
}
