package main

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/failure"
)

func TestAHugeFileIsRefusedUnread(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the file would not be sparse, and would take gigabytes")
	}
	path := filepath.Join(t.TempDir(), "huge.json")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Truncate(path, format.MaxFileSize+1); err != nil {
		t.Fatal(err)
	}

	err := quietApp().open(path, func(format.Source) error { return errors.New("the file was opened") })
	if !errors.Is(err, failure.ErrLimit) {
		t.Errorf("got error %v, want one that matches ErrLimit", err)
	}
	if code := exitCode(err); code != exitBadInput {
		t.Errorf("exit code %d, want %d", code, exitBadInput)
	}
}
