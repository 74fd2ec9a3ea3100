package atomicfile

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

func writing(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}
}

// oldFile returns the path of a private file that says "old", in a folder of its own.
func oldFile(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "out")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func checkContent(t *testing.T, path, want string) {
	t.Helper()
	got := string(fixture.Must(os.ReadFile(path))(t))
	if got != want {
		t.Errorf("the file has %d bytes, which begin %.20q; want %q", len(got), got, want)
	}
}

// checkUntouched checks that the folder of an oldFile is as it was.
func checkUntouched(t *testing.T, path string) {
	t.Helper()
	checkContent(t, path, "old")
	entries := fixture.Must(os.ReadDir(filepath.Dir(path)))(t)
	if len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestAFailureLeavesTheOldFileAndNothingElse(t *testing.T) {
	path := oldFile(t)
	err := Write(t.Context(), path, func(w io.Writer) error {
		if _, err := io.WriteString(w, strings.Repeat("new", bufferSize)); err != nil {
			return err
		}
		return io.ErrShortWrite
	})
	if !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("got %v", err)
	}
	checkUntouched(t, path)
}

func TestAnInterruptionLeavesTheOldFileAndNothingElse(t *testing.T) {
	// With no text, there is no write left to fail.
	for _, text := range []string{"", strings.Repeat("new", bufferSize)} {
		path := oldFile(t)
		ctx, cancel := context.WithCancel(t.Context())
		err := Write(ctx, path, func(w io.Writer) error {
			defer cancel()
			return writing(text)(w)
		})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("after %d bytes, got %v", len(text), err)
		}
		checkUntouched(t, path)
	}
}

func TestAnErrorNamesTheUsersPath(t *testing.T) {
	path := filepath.Join(t.TempDir(), "absent", "out")
	err := Write(t.Context(), path, writing("new"))
	if !errors.Is(err, fs.ErrNotExist) {
		t.Fatalf("got %v", err)
	}
	if !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), ".csm-") {
		t.Errorf("the message is %q", err)
	}
}

func TestLinksAndModesAreKept(t *testing.T) {
	path := oldFile(t)
	link := filepath.Join(filepath.Dir(path), "link")
	fixture.Need(t, "symbolic links", os.Symlink("out", link))
	before := fixture.Must(os.Stat(path))(t).Mode()

	if err := Write(t.Context(), link, writing("new")); err != nil {
		t.Fatal(err)
	}
	checkContent(t, path, "new")
	after := fixture.Must(os.Stat(path))(t).Mode()
	if after != before {
		t.Errorf("the mode went from %v to %v", before, after)
	}
}

// The path shortcut/../results is deep/results, although it reads like results.
func TestALinkMayLeadOutOfALinkedFolder(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows resolves .. before it follows links")
	}
	t.Chdir(t.TempDir())
	for _, dir := range []string{"deep/work", "deep/results"} {
		if err := os.MkdirAll(dir, 0o755); err != nil {
			t.Fatal(err)
		}
	}
	fixture.Need(t, "symbolic links", os.Symlink("deep/work", "shortcut"))
	fixture.Need(t, "symbolic links", os.Symlink("../results/out", "deep/work/link"))

	if err := Write(t.Context(), "shortcut/link", writing("new")); err != nil {
		t.Fatal(err)
	}
	checkContent(t, "deep/results/out", "new")
}

func TestAFillThatHangsIsLeftBehindWithoutAFile(t *testing.T) {
	dir := t.TempDir()
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		hangs := func(io.Writer) error {
			cancel()
			<-t.Context().Done()
			return nil
		}
		if err := Write(ctx, filepath.Join(dir, "result"), hangs); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
	if entries, err := os.ReadDir(dir); err != nil || len(entries) > 0 {
		t.Errorf("the folder holds %v (%v)", entries, err)
	}
}
