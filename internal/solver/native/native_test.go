package native

import (
	"archive/zip"
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// isolated returns HiGHS with an empty cache, and no other place to be found.
func isolated(t *testing.T) Solver {
	for _, name := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(name, t.TempDir())
	}
	s := HiGHS()
	s.system = nil
	t.Setenv(s.Env, "")
	return s
}

func wheel(t *testing.T, names ...string) string {
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for _, name := range names {
		file, err := archive.Create(name)
		must(t, err)
		_, err = file.Write([]byte("not really a library"))
		must(t, err)
	}
	path := filepath.Join(t.TempDir(), "some.whl")
	must(t, errors.Join(archive.Close(), os.WriteFile(path, content.Bytes(), 0o600)))
	return path
}

func wantProblem(t *testing.T, s Solver, want string) {
	t.Helper()
	_, _, err := Load(s, func(Lookup) (bool, error) { return true, nil })
	if !errors.As(err, new(*UnavailableError)) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "csm solvers install") {
		t.Errorf("got %v, want %q and what to do", err, want)
	}
}

func TestInstallingAndDamage(t *testing.T) {
	s := isolated(t)
	wantProblem(t, s, "not installed")
	must(t, s.Install(t.Context(), wheel(t, s.library[0], "highspy/other.py")))
	dir, _ := s.dir()
	if _, err := os.Stat(filepath.Join(dir, "highspy", "other.py")); !s.Installed() || err == nil {
		t.Fatalf("installed: %v; the Python file: %v", s.Installed(), err)
	}
	if err := s.Install(t.Context(), wheel(t, "highspy/other.py")); !errors.As(err, new(*WheelError)) || !s.Installed() {
		t.Errorf("a wheel without the library gives %v; still installed: %v", err, s.Installed())
	}
	if entries, _ := os.ReadDir(filepath.Dir(dir)); len(entries) != 1 {
		t.Errorf("the cache holds %v", entries)
	}
	must(t, os.WriteFile(s.findIn(dir), []byte("not really a librarY"), 0o600))
	wantProblem(t, s, "is damaged")
}

func TestABrokenOverrideIsReported(t *testing.T) {
	s := isolated(t)
	path := filepath.Join(t.TempDir(), "libhighs.so")
	t.Setenv(s.Env, path)
	wantProblem(t, s, s.Env)
	if runtime.GOOS != "linux" {
		return
	}
	program, err := os.ReadFile("/proc/self/exe")
	must(t, errors.Join(err, os.WriteFile(path, program[:len(program)/4], 0o600)))
	wantProblem(t, s, "damaged")
}
