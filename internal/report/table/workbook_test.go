package table

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

func openWorkbook(t *testing.T, rowsPerSheet int, tables ...Table) *excelize.File {
	t.Helper()
	var file bytes.Buffer
	if err := writeWorkbook(&file, tables, rowsPerSheet); err != nil {
		t.Fatal(err)
	}
	return fixture.Must(excelize.OpenReader(&file))(t)
}

func TestALongTableGoesOnInFurtherSheets(t *testing.T) {
	table := twoColumns([]any{"a", 1}, []any{"b", 2}, []any{"c", 3}, []any{"d", 4})
	book := openWorkbook(t, 3, table)
	if got := book.GetSheetList(); !slices.Equal(got, []string{"sheet", "sheet continued 2"}) {
		t.Fatalf("the sheets are %q", got)
	}
	var cells []string
	for _, name := range book.GetSheetList() {
		cells = append(cells, slices.Concat(fixture.Must(book.GetRows(name))(t)...)...)
	}
	if got := strings.Join(cells, " "); got != "name n a 1 b 2 name n c 3 d 4" {
		t.Errorf("the cells are %s", got)
	}
}

func TestALongTextGoesOnInTheCellsBelow(t *testing.T) {
	// A character beyond the basic plane counts twice.
	for _, text := range []string{strings.Repeat("ana: north, ", 9000), strings.Repeat("𝒜", 20000)} {
		book := openWorkbook(t, sheetRows, twoColumns([]any{text, 1}, []any{"next", 2}))
		rows := fixture.Must(book.GetRows("sheet"))(t)
		var joined strings.Builder
		for _, row := range rows[1 : len(rows)-1] {
			if length := len(utf16.Encode([]rune(row[0]))); length > excelize.TotalCellChars {
				t.Errorf("a cell has the length %d", length)
			}
			joined.WriteString(row[0])
		}
		if joined.String() != text {
			t.Errorf("%.20q reads back with %d of %d bytes", text, joined.Len(), len(text))
		}
	}
}

func TestAWideTableGoesOnInFurtherSheets(t *testing.T) {
	var header []string
	var row []any
	for column := range excelize.MaxColumns + 2 {
		header = append(header, "c"+strconv.Itoa(column))
		row = append(row, column)
	}
	book := openWorkbook(t, sheetRows, New("wide", "Title", header, [][]any{row}))
	if got := fixture.Must(book.GetCellValue("wide", "XFD2"))(t); got != "16383" {
		t.Errorf("the first sheet ends with %q", got)
	}
	rest := slices.Concat(fixture.Must(book.GetRows("wide_2"))(t)...)
	if got := strings.Join(rest, " "); got != "c0 c16384 c16385 0 16384 16385" {
		t.Errorf("the second sheet has %s", got)
	}
}

func TestSheetNamesAreFitAndDistinct(t *testing.T) {
	long := strings.Repeat("é", 40)
	var tables []Table
	for _, name := range []string{"a/b", "A:B", "<&>", "history", long, long} {
		tables = append(tables, New(name, "Title", []string{"n"}, nil))
	}
	want := []string{"a_b", "A_B_2", "<&>", "history_2", strings.Repeat("é", 31), strings.Repeat("é", 29) + "_2"}
	if got := openWorkbook(t, sheetRows, tables...).GetSheetList(); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// Ctrl-C reaches a format as a failed write, so none may gather all its rows first.
func TestAnEndlessTableStopsAtAFailedWrite(t *testing.T) {
	for _, text := range []string{"short", strings.Repeat("long ", 10000)} {
		endless := twoColumns()
		endless.Rows = func(yield func([]any) bool) {
			for k := 0; yield([]any{text, k}); k++ {
				if k*len(text) > 4*heldBytes {
					t.Error("the rows were gathered")
					return
				}
			}
		}
		for _, format := range []Format{Text, CSV, Markdown, LaTeX, Workbook} {
			if err := Write(&fullDisk{room: 100}, format, endless); !errors.Is(err, io.ErrShortWrite) {
				t.Errorf("%s: got %v", format, err)
			}
		}
	}
}
