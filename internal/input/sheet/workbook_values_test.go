package sheet

import (
	"archive/zip"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

// scripted returns a workbook whose first sheet has the numbers 4 and 6 and then the
// XML of more cells in its first row. Its sheet "Ann's" has 10 and a text.
func scripted(t *testing.T, computeOnLoad bool, cells string) string {
	t.Helper()
	ask := func(book *excelize.File) error {
		return book.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: &computeOnLoad})
	}
	content := workbook(t, oneRow(4, 6), rowAt("Ann's", "A1", 10, "text"), ask)
	source := fixture.Must(zip.NewReader(strings.NewReader(content), int64(len(content))))(t)
	var rewritten strings.Builder
	archive := zip.NewWriter(&rewritten)
	for _, file := range source.File {
		text := string(fixture.Must(io.ReadAll(fixture.Must(file.Open())(t)))(t))
		if file.Name == "xl/worksheets/sheet1.xml" {
			text = strings.Replace(text, "</row>", cells+"</row>", 1)
		}
		fixture.Must(io.WriteString(fixture.Must(archive.Create(file.Name))(t), text))(t)
	}
	must(t, archive.Close())
	return rewritten.String()
}

func uncomputed(formula string) string { return fmt.Sprintf(`<c><f>%s</f><v>0</v></c>`, formula) }

func TestArithmeticWithoutAResultIsComputed(t *testing.T) {
	for formula, want := range map[string]string{
		"A1+B1*2":                   "16",
		"-( $A$1 - b1 ) / 4":        "0.5",
		"B1-A1-2":                   "0",
		"0.07*100":                  "7",
		"SUM(A1:B9,1)":              "11",
		"MAX(A1:B1)*min(A1+1,B1)":   "30",
		"'Ann''s'!A1+sheet1!A1+1e1": "24",
	} {
		content := scripted(t, true, uncomputed(formula))
		checkRows(t, mustRead(t, "f", content, Options{Sheet: firstSheet}), "4|6|"+want)
	}
	chain := scripted(t, true, uncomputed("D1+1")+`<c r="D1"><f>B1*2</f><v/></c>`)
	checkRows(t, mustRead(t, "f", chain, Options{Sheet: firstSheet}), "4|6|13|12")
}

func TestAPlaceholderThatCannotBeComputedIsRefused(t *testing.T) {
	cells := []string{
		`<c r="C1" t="str"><f>A1&amp;B1</f><v></v></c>`,
		`<c><f t="shared" si="0"/><v>0</v></c>`,
		`<c t="n" r="C1"><f>RAND()</f><v></v></c>`,
		`<c><f t="array" ref="C1">A1</f><v>0</v></c>`,
		uncomputed("D1") + uncomputed("RAND()"),
	}
	for _, formula := range []string{
		"", "C1+1", "SUM(A1:C1)", "A1/0", "1/(1/0)", "Z9", "A1:B1", "-A1^2", "50%", "(A1", "A1 B1", "LOG10(A1)",
		"'Ann''s'!B1", "SUM('Ann''s'!A1:B1)", "SUM(Absent!A1:B1)", "SUM(A2:XFD1048576)", "0.1+0.2-0.3",
	} {
		cells = append(cells, uncomputed(formula))
	}
	for _, cell := range cells {
		t.Run(cell, func(t *testing.T) {
			_, err := Read(t.Context(), source("f", scripted(t, true, cell)), Options{Sheet: firstSheet})
			checkError(t, err, "f#Sheet1: cell C1 has a formula but no result")
		})
	}

	array := `<c><f t="array" ref="C1:D1">A1:B1</f><v>4</v></c><c><v>0</v></c>`
	_, err := Read(t.Context(), source("f", scripted(t, true, array)), Options{Sheet: firstSheet})
	checkError(t, err, "f#Sheet1: cell D1 has a formula but no result")
}

func TestASavedResultIsKept(t *testing.T) {
	computed := scripted(t, false, `<c t="str"><f>T(A1)</f><v></v></c>`+uncomputed("SIN(0)"))
	checkRows(t, mustRead(t, "f", computed, Options{Sheet: firstSheet}), "4|6||0")
	supplied := scripted(t, true, `<c><f>SQRT(A1)</f><v>2</v></c><c><v>0</v></c>`)
	checkRows(t, mustRead(t, "f", supplied, Options{Sheet: firstSheet}), "4|6|2|0")
}

func TestWhatAFormatMakesOfANumber(t *testing.T) {
	for _, c := range []struct {
		value      any
		code, want string
	}{
		{value: 12, code: `0 "seats/year"`, want: "12"},
		{value: 12, code: `0\ \d\/\y`, want: "12"},
		{value: 12, code: `General "half-days"`, want: "12"},
		{value: 12, code: `"Max: "0`, want: "12"},
		{value: 7, code: `0"/10"`, want: "7"},
		{value: -3, code: `[Red]0;[Blue]"short: "-0`, want: "-3"},
		{value: 0, code: `0;-0;"n/a"`, want: "0"},
		{value: -1200, code: `[$CHF-807] #,##0;[$CHF-807] -#,##0`, want: "-1200"},
		{value: 1.5, code: `# ?/?`, want: "1.5"},
		{value: 3, code: `0/0`, want: "3"},
		{value: 0.002, code: `0.0E-00 "m/s"`, want: "0.002"},
		{value: 7, code: `"S-"000`, want: "S-007"},
		{value: 123456, code: `000\-0000`, want: "012-3456"},
		{value: 0.25, code: `0% "of seats"`, want: "25%"},
		{value: 25, code: `0"%"`, want: "25%"},
		{value: 45292, code: `[$-409]d mmmm yyyy;@`, want: "2024-01-01"},
		{value: 45292, code: `m/d/yy h:mm`, want: "2024-01-01 00:00:00"},
		{value: 45292.500174, code: `dd.mm.yyyy`, want: "2024-01-01 12:00:15"},
		{value: 45292.999999, code: `yyyy-mm-dd hh:mm:ss.000`, want: "2024-01-02 00:00:00"},
		{value: 1, code: `yyyy"年"m"月"`, want: "1900-01-01"},
		{value: 0.75, code: `h:mm AM/PM`, want: "18:00:00"},
		{value: 1.5, code: `[h]:mm`, want: "36:00:00"},
		{value: "45292", code: `yyyy-mm-dd`, want: "45292"},
	} {
		t.Run(c.code, func(t *testing.T) {
			content := workbook(t, oneRow(c.value), numberFormat("A1", c.code))
			checkRows(t, mustRead(t, "f", content, Options{Percents: true}), c.want)
		})
	}
}

func TestDaysMayCountFrom1904(t *testing.T) {
	from1904 := func(book *excelize.File) error {
		return book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)})
	}
	content := workbook(t, from1904, oneRow(43830), numberFormat("A1", "d/m/yy"))
	checkRows(t, mustRead(t, "f", content, Options{}), "2024-01-01")
}

func TestADateIsNamedAsItIsShown(t *testing.T) {
	s := mustRead(t, "f", workbook(t, oneRow(45292), numberFormat("A1", "d mmm")), Options{})
	if got := s.Rows[0][0].Text; got != "1 Jan" {
		t.Errorf("got %q", got)
	}
}
