package atomicfile

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

func writing(text string, then func() error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return errors.Join(err, then())
	}
}

func TestAFailureLeavesTheOldFileAndNothingElse(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "out")
	fixture.Must(0, os.WriteFile(path, []byte("old"), 0o600))(t)
	ctx, cancel := context.WithCancel(t.Context())
	for _, fault := range []func() error{func() error { return io.ErrShortWrite }, func() error { cancel(); return nil }} {
		err := Write(ctx, path, writing(strings.Repeat("new", 100_000), fault))
		if got := fixture.Must(os.ReadFile(path))(t); err == nil || string(got) != "old" || len(fixture.Must(os.ReadDir(dir))(t)) != 1 {
			t.Errorf("error %v; the file has %d bytes", err, len(got))
		}
	}
}

func TestLinksAndModesAreKept(t *testing.T) {
	dir := t.TempDir()
	path, link := filepath.Join(dir, "out"), filepath.Join(dir, "link")
	fixture.Must(0, os.WriteFile(path, []byte("old"), 0o600))(t)
	fixture.Need(t, "symbolic links", os.Symlink("out", link))
	before := fixture.Must(os.Stat(path))(t).Mode()
	fixture.Must(0, Write(t.Context(), link, writing("new", func() error { return nil })))(t)
	if got := fixture.Must(os.ReadFile(path))(t); string(got) != "new" || fixture.Must(os.Stat(path))(t).Mode() != before {
		t.Errorf("the target has %q", got)
	}
}
