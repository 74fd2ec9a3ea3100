package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
)

func writeWorkbook(w io.Writer, tables []Table) (err error) {
	book := excelize.NewFile()
	defer func() {
		// Closing removes the temporary files of long sheets.
		err = errors.Join(err, book.Close())
	}()
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	if err != nil {
		return err
	}
	for k, t := range tables {
		if err := addSheet(book, k, t.Name); err != nil {
			return err
		}
		if err := writeSheet(book, t, bold); err != nil {
			return err
		}
	}
	archive, err := book.WriteToBuffer()
	if err != nil {
		return err
	}
	return copyInOrder(w, archive.Bytes(), len(tables))
}

// copyInOrder copies a workbook's zip archive, so that equal tables give equal
// files. Excelize stores the sheets first, in a random order, and then the
// other parts in a fixed one. Nothing is compressed again.
func copyInOrder(w io.Writer, archive []byte, sheets int) error {
	in, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return err
	}
	slices.SortFunc(in.File[:sheets], func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) })
	out := zip.NewWriter(w)
	for _, part := range in.File {
		if err := out.Copy(part); err != nil {
			return err
		}
	}
	return out.Close()
}

// addSheet makes the sheet with the given index. A new workbook comes with its first.
func addSheet(book *excelize.File, index int, name string) error {
	if index == 0 {
		return book.SetSheetName(book.GetSheetName(0), name)
	}
	_, err := book.NewSheet(name)
	return err
}

func writeSheet(book *excelize.File, t Table, headerStyle int) error {
	stream, err := book.NewStreamWriter(t.Name)
	if err != nil {
		return err
	}
	sheet := &sheetWriter{stream: stream, headerStyle: headerStyle}
	start := func(preview [][]any, _ bool) error { return sheet.start(t, preview) }
	if err := t.stream(start, sheet.writeRow); err != nil {
		return fmt.Errorf("sheet %s: %w", t.Name, err)
	}
	return stream.Flush()
}

// A sheetWriter fills one sheet from the top.
type sheetWriter struct {
	stream      *excelize.StreamWriter
	headerStyle int
	rows        int // written so far, the header included
}

// start lays the sheet out, which must come before any row, and writes the header and the preview.
func (s *sheetWriter) start(t Table, preview [][]any) error {
	if err := s.layOut(t, preview); err != nil {
		return err
	}
	header := make([]any, len(t.Header))
	for column, name := range t.Header {
		header[column] = excelize.Cell{StyleID: s.headerStyle, Value: name}
	}
	if err := s.writeRow(header); err != nil {
		return err
	}
	for _, row := range preview {
		if err := s.writeRow(row); err != nil {
			return err
		}
	}
	return nil
}

// layOut keeps the header in view, and fits the columns to the preview.
func (s *sheetWriter) layOut(t Table, preview [][]any) error {
	frozenHeader := &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}
	if err := s.stream.SetPanes(frozenHeader); err != nil {
		return err
	}
	const spare = 3 // a sheet measures in digits, and many letters are wider
	for column, name := range t.Header {
		widest := width(name)
		for _, row := range preview {
			widest = max(widest, width(formatCell(row[column], Visible)))
		}
		fitted := min(widest, widestColumn) + spare
		if err := s.stream.SetColWidth(column+1, column+1, float64(fitted)); err != nil {
			return err
		}
	}
	return nil
}

func (s *sheetWriter) writeRow(row []any) error {
	if s.rows == excelize.TotalRows {
		return failure.Limitf("a sheet holds at most %d rows; use CSV", excelize.TotalRows)
	}
	s.rows++
	values := make([]any, len(row))
	for column, cell := range row {
		value, err := sheetValue(cell)
		if err != nil {
			return err
		}
		values[column] = value
	}
	return s.stream.SetRow("A"+strconv.Itoa(s.rows), values)
}

// sheetValue returns what a sheet stores for a cell: text as a string, which a
// spreadsheet never takes for a formula, and a number as a number.
func sheetValue(cell any) (any, error) {
	switch v := cell.(type) {
	case string:
		if utf8.RuneCountInString(v) > excelize.TotalCellChars {
			return nil, failure.Limitf("a cell holds at most %d characters; use CSV", excelize.TotalCellChars)
		}
	case Number:
		return v.sheetValue(), nil
	}
	return cell, nil
}

// sheetValue returns n as a float64. A fraction, or a number with more digits
// than a spreadsheet keeps, stays text.
func (n Number) sheetValue() any {
	text := string(n)
	number, err := strconv.ParseFloat(text, 64)
	if err == nil && decimal.Survives(text, number) {
		return number
	}
	return text
}
