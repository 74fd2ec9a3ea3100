package sheet

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

func source(name, content string) format.Source {
	return format.Source{Name: name, Reader: strings.NewReader(content)}
}

func mustRead(t *testing.T, name, content string, opts Options) *Sheet {
	t.Helper()
	return fixture.Must(Read(t.Context(), source(name, content), opts))(t)
}

// checkRows compares a sheet with want, which has "/" between rows, "|" between cells, and "~" before a tied cell.
func checkRows(t *testing.T, s *Sheet, want string) {
	t.Helper()
	var rows []string
	for _, row := range s.Rows {
		texts := make([]string, len(row))
		for k, cell := range row {
			texts[k] = s.InFull(cell).Text
			if cell.Tied {
				texts[k] = "~" + cell.Text
			}
		}
		rows = append(rows, strings.Join(texts, "|"))
	}
	if got := strings.Join(rows, "/"); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func checkCell(t *testing.T, got, want Cell) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

// checkError checks that err is a *format.Error whose message contains want.
func checkError(t *testing.T, err error, want string) {
	t.Helper()
	if !errors.As(err, new(*format.Error)) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v (%T), want a *format.Error with %s", err, err, want)
	}
}

// checkLimit is checkError for an error that must also match ErrLimit.
func checkLimit(t *testing.T, err error, want string) {
	t.Helper()
	checkError(t, err, want)
	if !errors.Is(err, failure.ErrLimit) {
		t.Errorf("%v does not match ErrLimit", err)
	}
}

func TestSplitName(t *testing.T) {
	cases := map[string][2]string{
		"book.xlsx#Sheet":   {"book.xlsx", "Sheet"},
		"no#1/B.XLSM#no #2": {"no#1/B.XLSM", "no #2"},
		"book.xlsx":         {"book.xlsx", ""},
		"round#2.csv":       {"round#2.csv", ""},
	}
	for name, want := range cases {
		path, sheet := SplitName(name)
		if path != want[0] || sheet != want[1] {
			t.Errorf("%s: got %q and %q, want %q", name, path, sheet, want)
		}
	}
}

func TestTidy(t *testing.T) {
	if got := Tidy("\u00a0\u200b Zoe\u0308  Z\t\x1a"); got != "Zoë  Z" {
		t.Errorf("got %q", got)
	}
}

func TestBlankRowsAndMarginsGoButCellsKeepTheirNumbers(t *testing.T) {
	s := mustRead(t, "f", "Title,,,\n,,,\n,,ann,1\n,,,2,,\n", Options{})
	checkRows(t, s, "Title/ann|1/|2")
	checkCell(t, s.Rows[1].At(0), Cell{Text: "ann", Row: 3, Column: 3})
	checkCell(t, s.Rows[1].At(5), Cell{Row: 3, Column: 8})
	if s.Rows[1].Lone() || !s.Rows[2].Lone() {
		t.Error("only the last of the two rows has a lone cell")
	}
}

func TestLongCellsAreCutBetweenLetters(t *testing.T) {
	start := strings.Repeat("n", format.MaxNameLength-1)
	checkRows(t, mustRead(t, "f", start+"é and more", Options{}), start+"...")
}

func TestACodePageIsGuessedWithOneWarning(t *testing.T) {
	var warnings []string
	src := source("f", "Zo\xeb,1\nRen\xe9,2\n")
	src.Warn = func(message string) { warnings = append(warnings, message) }
	checkRows(t, fixture.Must(Read(t.Context(), src, Options{}))(t), "Zoë|1/René|2")
	if len(warnings) != 1 || !strings.HasPrefix(warnings[0], "f: not UTF-8") {
		t.Errorf("the warnings are %q", warnings)
	}
}

func TestUnreadableFiles(t *testing.T) {
	cases := map[string]string{
		oleSignature + "rest":  "f: this is an old .xls workbook",
		zipSignature + "rest":  "f: the workbook is damaged",
		"\x00\x00\x01\x02\x03": "f: this is not a text file",
		"Zoë,1\nZo\xeb,2\n":    "f:2:1: the file mixes UTF-8 with another encoding",
	}
	for content, want := range cases {
		_, err := Read(t.Context(), source("f", content), Options{})
		checkError(t, err, want)
	}
}

func TestReadingStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, content := range []string{"a,b\n", workbook(t, oneRow("a", "b"))} {
		_, err := Read(ctx, source("f", content), Options{})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v, want %v", err, context.Canceled)
		}
	}
}

func TestAHugeFileIsRefusedUnread(t *testing.T) {
	// The file is open only for writing, so an attempt to read it would give another error.
	path := filepath.Join(t.TempDir(), "huge.csv")
	file := fixture.Must(os.OpenFile(path, os.O_CREATE|os.O_WRONLY, 0o600))(t)
	must(t, file.Truncate(MaxFileSize+1))
	_, err := Read(t.Context(), format.Source{Name: "f", Reader: file}, Options{})
	checkLimit(t, err, "f: the file exceeds the limit of 256 MiB for a table")
	must(t, file.Close())
}

func TestCellsCountAgainstTheLimit(t *testing.T) {
	s := &Sheet{cells: MaxCells - 2}
	must(t, s.addTexts(1, []string{"a", "b", ""}))
	err := s.addTexts(2, []string{"c"})
	if !errors.Is(err, failure.ErrLimit) {
		t.Errorf("got %v, want an error that matches ErrLimit", err)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
