package native

import (
	"archive/zip"
	"bytes"
	"context"
	"hash/crc32"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// content is what every file in a test's wheel holds.
const content = "not really a library"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantError checks that the text of err holds want.
func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

// setCache makes dir the user's cache, or its parent, on every system.
func setCache(t *testing.T, dir string) {
	for _, name := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(name, dir)
	}
}

// isolate gives the solver an empty cache, no other way to be found, and no pip.
func isolate(t *testing.T, s Solver) Solver {
	setCache(t, t.TempDir())
	t.Setenv("PATH", t.TempDir())
	t.Setenv(s.Env, "")
	s.system = nil
	return s
}

// cacheDir returns the folder that the solver is installed to.
func cacheDir(t *testing.T, s Solver) string {
	t.Helper()
	dir, err := s.dir()
	must(t, err)
	return dir
}

// entry returns the true header of a file that holds content.
func entry(name string) *zip.FileHeader {
	return &zip.FileHeader{
		Name:               name,
		CRC32:              crc32.ChecksumIEEE([]byte(content)),
		CompressedSize64:   uint64(len(content)),
		UncompressedSize64: uint64(len(content)),
	}
}

// writeWheel returns the path of a new wheel with the given headers.
func writeWheel(t *testing.T, entries ...*zip.FileHeader) string {
	t.Helper()
	var wheel bytes.Buffer
	archive := zip.NewWriter(&wheel)
	for _, header := range entries {
		file, err := archive.CreateRaw(header)
		must(t, err)
		_, err = file.Write([]byte(content))
		must(t, err)
	}
	must(t, archive.Close())
	path := filepath.Join(t.TempDir(), "some.whl")
	must(t, os.WriteFile(path, wheel.Bytes(), 0o600))
	return path
}

// installed returns HiGHS in a cache of its own, with content as its library.
func installed(t *testing.T) Solver {
	t.Helper()
	s := isolate(t, HiGHS())
	must(t, s.Install(t.Context(), writeWheel(t, entry(s.library[0])), works))
	return s
}

// works is a trial that every library passes.
func works(context.Context, string) error { return nil }
