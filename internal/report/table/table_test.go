package table

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

func awkward() []string {
	return []string{"=1+1", "'=1+1", "-2", "@a", "+b", " =c", "007", "a,\"b\"\nc", "'plain", "Zoë"}
}

func render(t *testing.T, format Format, rows ...[]any) *bytes.Buffer {
	var out bytes.Buffer
	return fixture.Must(&out, Write(&out, format, New("sheet", "Title", []string{"name", "n"}, rows)))(t)
}

func awkwardRows() (rows [][]any) {
	for _, name := range awkward() {
		rows = append(rows, []any{name, Number("-1.5")})
	}
	return rows
}

func TestCSVKeepsTextFromRunningAndReadsBack(t *testing.T) {
	records := fixture.Must(csv.NewReader(render(t, CSV, awkwardRows()...)).ReadAll())(t)
	for k, name := range awkward() {
		if cell := records[k+1][0]; Unguard(cell) != name || strings.IndexAny(strings.TrimSpace(cell), "=+-@") == 0 || records[k+1][1] != "-1.5" {
			t.Errorf("%q became %q", name, records[k+1])
		}
	}
}

func TestWorkbookKeepsTextAsText(t *testing.T) {
	file := render(t, Workbook, awkwardRows()...)
	if !bytes.Equal(file.Bytes(), render(t, Workbook, awkwardRows()...).Bytes()) {
		t.Error("the same table gives two different files")
	}
	book := fixture.Must(excelize.OpenReader(file))(t)
	for k, name := range awkward() {
		cell := fixture.Must(excelize.CoordinatesToCellName(1, k+2))(t)
		value, formula := fixture.Must(book.GetCellValue("sheet", cell))(t), fixture.Must(book.GetCellFormula("sheet", cell))(t)
		if value != name || formula != "" || fixture.Must(book.GetCellType("sheet", cell))(t) != excelize.CellTypeInlineString {
			t.Errorf("%q became %q, formula %q", name, value, formula)
		}
	}
}

func TestEscapes(t *testing.T) {
	const name = "[a_b] & 5% \\x|<y>--\n\x1b"
	for format, want := range map[Format]string{
		Text:     `│ [a_b] & 5% \x|<y>--\n\x1b │ 1 │`,
		Markdown: `| \[a\_b\] \& 5% \\x\|\<y\>--\\n\\x1b | 1 |`,
		LaTeX:    `{}[a\_b] \& 5\% \textbackslash{}x\textbar{}\textless{}y\textgreater{}-{}-\textbackslash{}n\textbackslash{}x1b & 1 \\`,
	} {
		if got := render(t, format, []any{name, 1}).String(); !slices.Contains(strings.Split(got, "\n"), want) {
			t.Errorf("%s: got\n%s\nwant the line\n%s", format, got, want)
		}
	}
}

func TestLongTablesLoseNoRow(t *testing.T) {
	for _, n := range []int{previewRows, previewRows + 1, 2 * previewRows} {
		for _, format := range []Format{Text, Markdown, LaTeX, CSV} {
			if got := strings.Count(render(t, format, slices.Repeat([][]any{{"zed", 1}}, n)...).String(), "zed"); got != n {
				t.Errorf("%s: %d of %d rows", format, got, n)
			}
		}
	}
}
