package native

import (
	"archive/zip"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/internal/failure"
)

// filesIn returns the paths of all files under dir, in lexical order.
func filesIn(t *testing.T, dir string) []string {
	t.Helper()
	var files []string
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files = append(files, path)
		}
		return err
	})
	must(t, err)
	return files
}

// wantIntact checks that the solver is installed, with nothing left beside it.
func wantIntact(t *testing.T, s Solver) {
	t.Helper()
	if !s.Installed(t.Context(), works) {
		t.Error("the solver is not installed")
	}
	entries, err := os.ReadDir(filepath.Dir(cacheDir(t, s)))
	must(t, err)
	if len(entries) != 1 {
		t.Errorf("the cache holds %v, want the solver alone", entries)
	}
}

func TestInstallTakesOnlyTheLibraryAndWhatItNeeds(t *testing.T) {
	s := isolate(t, CPSAT())
	if s.Installed(t.Context(), works) {
		t.Fatal("an empty cache counts as an installation")
	}
	link := entry("ortools/.libs/link.so")
	link.SetMode(fs.ModeSymlink)
	wheel := writeWheel(t, entry(s.library[0]), entry("ortools/.libs/libabsl.so"), entry("ortools/other.py"), link)
	must(t, s.Install(t.Context(), wheel, works))

	wantIntact(t, s)
	got := filesIn(t, cacheDir(t, s))
	want := []string{manifestName, "ortools/.libs/libabsl.so", s.library[0]}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestInstallingAgainMendsDamage(t *testing.T) {
	s := installed(t)
	must(t, os.Remove(filepath.Join(cacheDir(t, s), manifestName)))
	must(t, s.Install(t.Context(), writeWheel(t, entry(s.library[0])), works))
	wantIntact(t, s)
}

func TestABadWheelLeavesTheInstallationAsItWas(t *testing.T) {
	s := installed(t)
	install := func(wheel string) error {
		err := s.Install(t.Context(), wheel, works)
		wantIntact(t, s)
		return err
	}

	notAZip := filepath.Join(t.TempDir(), "text.whl")
	must(t, os.WriteFile(notAZip, []byte(content), 0o600))
	if err := install(notAZip); !errors.As(err, new(*WheelError)) {
		t.Errorf("a file that is no archive gives %v", err)
	}

	if err := install(writeWheel(t, entry("highspy/other.py"))); !errors.As(err, new(*WheelError)) {
		t.Errorf("a wheel without the library gives %v", err)
	}

	damaged := entry(s.library[0])
	damaged.CRC32++
	if err := install(writeWheel(t, damaged)); !errors.Is(err, zip.ErrChecksum) {
		t.Errorf("a wrong checksum gives %v", err)
	}

	huge := entry(s.library[0])
	huge.UncompressedSize64 = maxUnpacked
	err := install(writeWheel(t, huge))
	if !errors.As(err, new(*WheelError)) || !errors.Is(err, failure.ErrLimit) {
		t.Errorf("a wheel beyond the limit gives %v", err)
	}
}

func TestALibraryThatFailsItsTrialIsNotInstalled(t *testing.T) {
	s := installed(t)
	fails := func(context.Context, string) error { return errors.New("wrong processor") }
	if s.Installed(t.Context(), fails) {
		t.Error("a library that does not work counts as installed")
	}

	before := filesIn(t, cacheDir(t, s))
	err := s.Install(t.Context(), writeWheel(t, entry(s.library[1])), fails)
	if !errors.As(err, new(*WheelError)) {
		t.Errorf("got %v", err)
	}
	wantError(t, err, "wrong processor")
	wantIntact(t, s)
	if after := filesIn(t, cacheDir(t, s)); !slices.Equal(after, before) {
		t.Errorf("the files were %v, and are %v", before, after)
	}
}

func TestACancelledInstallationDoesNotAppear(t *testing.T) {
	s := isolate(t, HiGHS())
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	err := s.Install(ctx, writeWheel(t, entry(s.library[0])), works)
	if !errors.Is(err, context.Canceled) || s.Installed(t.Context(), works) {
		t.Errorf("got %v; installed: %v", err, s.Installed(t.Context(), works))
	}
}

// mockPip makes a shell script the only pip there is. Asked to download, it
// runs the given commands, with the folder to download to in $dest.
func mockPip(t *testing.T, commands string) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("the mock of pip is a shell script")
	}
	const preamble = `#!/bin/sh
PATH=/usr/bin:/bin
[ "$1" = --version ] && exit 0
while [ "$1" != --dest ]; do shift; done
dest=$2
`
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "pip"), []byte(preamble+commands), 0o700))
	t.Setenv("PATH", dir)
}

func TestADownloadIsFoundInACacheWithBracketsInItsName(t *testing.T) {
	s := isolate(t, HiGHS())
	setCache(t, filepath.Join(t.TempDir(), "ana [work]"))
	t.Setenv("MOCK_WHEEL", writeWheel(t, entry(s.library[0])))
	mockPip(t, `cp "$MOCK_WHEEL" "$dest"`)
	must(t, s.Install(t.Context(), "", works))
	wantIntact(t, s)
}

func TestAFailedDownloadSaysWhyAndWhatToDo(t *testing.T) {
	s := isolate(t, HiGHS())
	err := s.Install(t.Context(), "", works)
	wantError(t, err, "pip was not found")
	wantError(t, err, "--wheel")

	mockPip(t, `echo "Retrying"; echo "ERROR: no route"; exit 1`)
	err = s.Install(t.Context(), "", works)
	wantError(t, err, "(ERROR: no route)")
	wantError(t, err, "--wheel")
}
