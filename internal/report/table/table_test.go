package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

// awkwardNames are texts that a spreadsheet would take for something else, and some that only look so.
func awkwardNames() []string {
	return []string{
		"=1+1", "'=1+1", "-2", "@a", "+b", " =c", "007", "a,\"b\"\nc", "'plain", "Zoë",
		"\x00\x01\x1b[0m", "a\rb", "\ufffe\uffff", "_x0041_", "_x005F_x0041_", "_x0041\x01", "<a&b>",
	}
}

func awkwardRows() [][]any {
	var rows [][]any
	for _, name := range awkwardNames() {
		rows = append(rows, []any{name, Number("-1.5")})
	}
	return rows
}

func twoColumns(rows ...[]any) Table {
	return New("sheet", "Title", []string{"name", "n"}, rows)
}

func render(t *testing.T, format Format, rows ...[]any) *bytes.Buffer {
	t.Helper()
	var out bytes.Buffer
	if err := Write(&out, format, twoColumns(rows...)); err != nil {
		t.Fatal(err)
	}
	return &out
}

func TestCSVKeepsTextFromRunningAndReadsBack(t *testing.T) {
	file := render(t, CSV, awkwardRows()...)
	records := fixture.Must(csv.NewReader(file).ReadAll())(t)
	for k, name := range awkwardNames() {
		record := records[k+1]
		if strings.IndexAny(strings.TrimSpace(record[0]), "=+-@") == 0 {
			t.Errorf("%q would run as a formula", record[0])
		}
		if got := Unguard(record[0]); got != name {
			t.Errorf("%q reads back as %q", name, got)
		}
		if record[1] != "-1.5" {
			t.Errorf("the number -1.5 became %q", record[1])
		}
	}
}

func TestWorkbookKeepsTextAsText(t *testing.T) {
	book := fixture.Must(excelize.OpenReader(render(t, Workbook, awkwardRows()...)))(t)
	for k, name := range awkwardNames() {
		cell := fixture.Must(excelize.CoordinatesToCellName(1, k+2))(t)
		value := fixture.Must(book.GetCellValue("sheet", cell))(t)
		formula := fixture.Must(book.GetCellFormula("sheet", cell))(t)
		kind := fixture.Must(book.GetCellType("sheet", cell))(t)
		if value != name || formula != "" || kind != excelize.CellTypeInlineString {
			t.Errorf("%q became %q, of type %v and with the formula %q", name, value, kind, formula)
		}
	}
}

// The order of the sheets is what may vary, so it takes several, and several tries.
func TestEqualTablesGiveEqualWorkbooks(t *testing.T) {
	var tables []Table
	for _, name := range []string{"one", "two", "three", "four", "five", "six"} {
		tables = append(tables, New(name, "Title", []string{"name", "n"}, awkwardRows()))
	}
	files := map[string]bool{}
	for range 10 {
		var file strings.Builder
		if err := Write(&file, Workbook, tables...); err != nil {
			t.Fatal(err)
		}
		files[file.String()] = true
	}
	if len(files) != 1 {
		t.Errorf("the same tables give %d different files", len(files))
	}
}

func TestWorkbookLosesNoDigit(t *testing.T) {
	const long = "123456789012345678901"
	for number, want := range map[Number]any{"-1.5": -1.5, "1/3": "1/3", long: long} {
		if got := number.sheetValue(); got != want {
			t.Errorf("%s is stored as %#v, want %#v", number, got, want)
		}
	}
}

func TestEscapes(t *testing.T) {
	const name = "[a_b] & 5% \\x|<y>--\n\x1b"
	wantLines := map[Format]string{
		Text:     `│ [a_b] & 5% \x|<y>--\n\x1b │ 1 │`,
		Markdown: `| \[a\_b\] \& 5% \\x\|\<y\>--\\n\\x1b | 1 |`,
		LaTeX: `{}[a\_b] \& 5\% \textbackslash{}x\textbar{}\textless{}y\textgreater{}-{}-` +
			`\textbackslash{}n\textbackslash{}x1b & 1 \\`,
	}
	for format, want := range wantLines {
		got := render(t, format, []any{name, 1}).String()
		if !slices.Contains(strings.Split(got, "\n"), want) {
			t.Errorf("%s: got\n%s\nwant the line\n%s", format, got, want)
		}
	}
}

func TestVisibleShowsWhatXMLForbids(t *testing.T) {
	if got := Visible("é\ufffe\uffff\x00"); got != `é\ufffe\uffff\x00` {
		t.Errorf("got %q", got)
	}
}

func TestLargeFloatsKeepTheirWholeDigits(t *testing.T) {
	if got := formatCell(123456789012.0, Visible); got != "123456789012" {
		t.Errorf("got %s", got)
	}
}

// The text is written byte by byte, so that every character is split between writes.
func TestATerminalGetsNoHiddenCharacter(t *testing.T) {
	var screen strings.Builder
	w := ForTerminal(&screen)
	for _, b := range []byte("é\x1b[2J\t\u009b\r\u202e\U0001fffe\n") {
		fixture.Must(w.Write([]byte{b}))(t)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	const want = `é\u001b[2J` + "\t" + `\u009b\u000d\u202e\ud83f\udffe` + "\n"
	if screen.String() != want {
		t.Errorf("got %q, want %q", &screen, want)
	}
}

func TestWrap(t *testing.T) {
	const limit = 12
	for text, want := range map[string]string{
		"a short text":             "a short text",
		"Ann Smith, B Jones":       "Ann Smith,\nB Jones",
		"A, Bob Jones and Cy":      "A, Bob Jones\nand Cy",
		"an unbreakable-long-word": "an\nunbreakable-long-word",
	} {
		if got := wrap(text, limit); got != want {
			t.Errorf("%q wraps as %q, want %q", text, got, want)
		}
	}
}

func TestLongTablesLoseNoRow(t *testing.T) {
	for _, n := range []int{previewRows, previewRows + 1, 2 * previewRows} {
		rows := slices.Repeat([][]any{{"zed", 1}}, n)
		for _, format := range []Format{Text, Markdown, LaTeX, CSV} {
			text := render(t, format, rows...).String()
			if got := strings.Count(text, "zed"); got != n {
				t.Errorf("%s: %d of %d rows", format, got, n)
			}
		}
	}
}

// A fullDisk takes some bytes, and then fails.
type fullDisk struct{ room int }

func (d *fullDisk) Write(p []byte) (int, error) {
	if len(p) > d.room {
		return 0, io.ErrShortWrite
	}
	d.room -= len(p)
	return len(p), nil
}

func TestAFailureOnTheLastLineIsReported(t *testing.T) {
	row := []any{"a", 1}
	for _, format := range []Format{CSV, TSV, Markdown, LaTeX, Workbook} {
		disk := &fullDisk{room: render(t, format, row).Len() - 1}
		if err := Write(disk, format, twoColumns(row)); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("%s: got %v", format, err)
		}
	}
}

func TestAnUnknownFormatIsRefused(t *testing.T) {
	if err := Write(io.Discard, "troff", twoColumns()); err == nil {
		t.Error("got no error")
	}
}
