package table

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
)

func writeWorkbook(w io.Writer, tables []Table) (err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	for k := 0; k < len(tables) && err == nil; k++ {
		if k == 0 {
			err = book.SetSheetName(book.GetSheetName(0), tables[k].Name)
		} else {
			_, err = book.NewSheet(tables[k].Name)
		}
		if err == nil {
			err = writeSheet(book, tables[k], bold)
		}
	}
	if err != nil {
		return err
	}
	return book.Write(w)
}

type sheetWriter struct {
	*excelize.StreamWriter
	rows int
}

func writeSheet(book *excelize.File, t Table, headerStyle int) error {
	stream, err := book.NewStreamWriter(t.Name)
	if err != nil {
		return err
	}
	s := &sheetWriter{StreamWriter: stream}
	if err := t.stream(func(rows [][]any, _ bool) error { return s.start(t, rows, headerStyle) }, s.write); err != nil {
		return fmt.Errorf("sheet %s: %w", t.Name, err)
	}
	return stream.Flush()
}

func (s *sheetWriter) start(t Table, rows [][]any, headerStyle int) error {
	header := make([]any, len(t.Header))
	err := s.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"})
	for k, name := range t.Header {
		widest := width(name)
		for _, row := range rows {
			widest = max(widest, width(cells(row[k:k+1], Visible)[0]))
		}
		header[k] = excelize.Cell{StyleID: headerStyle, Value: name}
		err = errors.Join(err, s.SetColWidth(k+1, k+1, float64(min(widest, wrapAt)+3)))
	}
	for k := -1; k < len(rows) && err == nil; k++ {
		if k < 0 {
			err = s.write(header)
		} else {
			err = s.write(rows[k])
		}
	}
	return err
}

// write stores text as strings, which a spreadsheet never takes for formulas, and numbers as numbers.
func (s *sheetWriter) write(row []any) error {
	if s.rows++; s.rows > excelize.TotalRows {
		return fmt.Errorf("a sheet holds at most %d rows; use CSV", excelize.TotalRows)
	}
	values := make([]any, len(row))
	for k, cell := range row {
		switch values[k] = cell; v := cell.(type) {
		case string:
			if utf8.RuneCountInString(v) > excelize.TotalCellChars {
				return fmt.Errorf("a cell holds at most %d characters; use CSV", excelize.TotalCellChars)
			}
		case Number:
			// A number with more digits than a spreadsheet keeps stays text.
			if number, err := strconv.ParseFloat(string(v), 64); err == nil && decimal.Survives(string(v), number) {
				values[k] = number
			} else {
				values[k] = string(v)
			}
		}
	}
	return s.SetRow("A"+strconv.Itoa(s.rows), values)
}
