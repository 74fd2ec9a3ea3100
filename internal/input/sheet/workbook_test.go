package sheet

import (
	"archive/zip"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

// firstSheet is the sheet that a new workbook has.
const firstSheet = "Sheet1"

// An edit is one change to a workbook.
type edit func(book *excelize.File) error

// workbook returns the content of a new workbook after some edits.
func workbook(t *testing.T, edits ...edit) string {
	t.Helper()
	book := excelize.NewFile()
	for _, apply := range edits {
		must(t, apply(book))
	}
	content := fixture.Must(book.WriteToBuffer())(t)
	must(t, book.Close())
	return content.String()
}

// rowAt writes a row from the given cell on. It adds the sheet if that is new.
func rowAt(sheet, start string, values ...any) edit {
	return func(book *excelize.File) error {
		if _, err := book.NewSheet(sheet); err != nil {
			return err
		}
		return book.SetSheetRow(sheet, start, &values)
	}
}

func oneRow(values ...any) edit { return rowAt(firstSheet, "A1", values...) }

func merge(from, to string) edit {
	return func(book *excelize.File) error { return book.MergeCell(firstSheet, from, to) }
}

func numberFormat(cell, code string) edit {
	return func(book *excelize.File) error {
		style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &code})
		if err != nil {
			return err
		}
		return book.SetCellStyle(firstSheet, cell, cell, style)
	}
}

func TestPickingASheet(t *testing.T) {
	one := workbook(t, rowAt("Prefs", "A1", "prefs"))
	two := workbook(t, rowAt("Prefs", "A1", "prefs"), rowAt("Seats", "A1", "seats"))
	cases := map[string]struct {
		content     string
		opts        Options
		sheet, rows string
	}{
		"the only one with rows":  {content: one, opts: Options{Preferred: "absent"}, sheet: "Prefs", rows: "prefs"},
		"named in any case":       {content: two, opts: Options{Sheet: " SEATS"}, sheet: "Seats", rows: "seats"},
		"preferred":               {content: two, opts: Options{Preferred: "seats"}, sheet: "Seats", rows: "seats"},
		"the first, if all blank": {content: workbook(t), sheet: firstSheet},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			s := mustRead(t, "f", c.content, c.opts)
			checkRows(t, s, c.rows)
			if s.Name != "f#"+c.sheet {
				t.Errorf("read %s, want the sheet %s", s.Name, c.sheet)
			}
		})
	}

	_, err := Read(t.Context(), source("f", two), Options{})
	checkError(t, err, `f: the workbook has the sheets ["Prefs" "Seats"]; name one`)
	_, err = Read(t.Context(), source("f", two), Options{Sheet: "absent", Preferred: "Seats"})
	checkError(t, err, `f: there is no sheet "absent"`)
}

func TestNumberFormats(t *testing.T) {
	content := workbook(t,
		oneRow(2.345, 7, true, 45292, 0.125, -1234.5),
		numberFormat("A1", "0.00"),
		numberFormat("B1", "000"),
		numberFormat("D1", "mm-dd-yy"),
		numberFormat("E1", "0%"),
		numberFormat("F1", "$#,##0"),
	)
	checkRows(t, mustRead(t, "f", content, Options{}), "2.345|007|TRUE|2024-01-01|0.125|-1234.5")
	checkRows(t, mustRead(t, "f", content, Options{Percents: true}), "2.345|007|TRUE|2024-01-01|12.5%|-1234.5")
}

func TestMergedRangesAreFilledUnlessTheyAreTitles(t *testing.T) {
	content := workbook(t,
		oneRow("Title"),
		merge("A1", "C1"),
		rowAt(firstSheet, "A3", "east", "ann", 1),
		rowAt(firstSheet, "B4", "bob"),
		rowAt(firstSheet, "B5", "cat"),
		merge("A3", "A4"),
		merge("C3", "D4"),
	)
	s := mustRead(t, "f", content, Options{})
	checkRows(t, s, "Title/east|ann|1|1/east|bob|1|1/|cat")
	checkCell(t, s.Rows[2][3], Cell{Text: "1", Row: 4, Column: 4})
}

func TestAFormulaWithoutResultIsRefusedOnItsOwnSheet(t *testing.T) {
	formula := func(book *excelize.File) error { return book.SetCellFormula(firstSheet, "B1", "RAND()") }
	content := workbook(t, oneRow("east"), formula, rowAt("Other", "A1", "west"))
	_, err := Read(t.Context(), source("f", content), Options{Sheet: firstSheet})
	checkError(t, err, "f#Sheet1: cell B1 has a formula but no result")
	checkRows(t, mustRead(t, "f", content, Options{Sheet: "Other"}), "west")
}

func TestAWorkbookIsMeasuredBeforeItIsUnpacked(t *testing.T) {
	// The archive only declares the size, and holds nothing.
	var content strings.Builder
	archive := zip.NewWriter(&content)
	header := &zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate, UncompressedSize64: MaxUnpacked}
	fixture.Must(archive.CreateRaw(header))(t)
	must(t, archive.Close())
	_, err := Read(t.Context(), source("f", content.String()), Options{})
	checkLimit(t, err, "f: the workbook unpacks to more than the limit of 512 MiB")
}
