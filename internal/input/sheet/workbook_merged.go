package sheet

// A workbook stores the value of a merged range in its first cell alone, though its author sees it in all.

import (
	"bytes"
	"slices"

	"github.com/xuri/excelize/v2"
)

// A cellRange is a rectangle of cells. Its bounds count from 1, and are part of it.
type cellRange struct {
	firstRow, lastRow       int
	firstColumn, lastColumn int
}

// parseRange returns the cells of a merged range, and whether its corners are valid.
func parseRange(merged excelize.MergeCell) (cellRange, bool) {
	var r cellRange
	var startErr, endErr error
	r.firstColumn, r.firstRow, startErr = excelize.CellNameToCoordinates(merged.GetStartAxis())
	r.lastColumn, r.lastRow, endErr = excelize.CellNameToCoordinates(merged.GetEndAxis())
	return r, startErr == nil && endErr == nil
}

// fillMergedRanges gives every cell of a merged range its value, which a workbook stores only in the first.
func (s *Sheet) fillMergedRanges(book *excelize.File, name string) error {
	if len(partsWith(book, "mergeCell ")) == 0 {
		return nil // Asking excelize would load the whole sheet.
	}
	const withoutValues = true
	ranges, err := book.GetMergeCells(name, withoutValues)
	if err != nil {
		return err
	}
	for _, merged := range ranges {
		r, valid := parseRange(merged)
		if !valid {
			continue
		}
		if err := s.fillRange(r); err != nil {
			return err
		}
	}
	return nil
}

// fillRange copies the first cell of a range to the others, unless it is blank, or a title alone in its row.
func (s *Sheet) fillRange(r cellRange) error {
	// Blank rows have been dropped, so a row's number is not its index.
	first, found := slices.BinarySearchFunc(s.Rows, r.firstRow, func(row Row, number int) int {
		return int(row[0].Row) - number
	})
	if !found {
		return nil
	}
	text := s.Rows[first].At(r.firstColumn - 1).Text
	if text == "" || s.Rows[first].Lone() {
		return nil
	}
	for k := first; k < len(s.Rows); k++ {
		row := s.Rows[k]
		if int(row[0].Row) > r.lastRow {
			break
		}
		if err := s.countCells(r.lastColumn); err != nil {
			return err
		}
		for len(row) < r.lastColumn {
			blank := row.At(len(row))
			row = append(row, blank)
		}
		for column := r.firstColumn; column <= r.lastColumn; column++ {
			row[column-1].Text = text
		}
		s.Rows[k] = row
	}
	return nil
}

// partsWith returns the XML files of the workbook that contain a text.
func partsWith(book *excelize.File, text string) [][]byte {
	var parts [][]byte
	for _, part := range book.Pkg.Range {
		xml, ok := part.([]byte)
		if ok && bytes.Contains(xml, []byte(text)) {
			parts = append(parts, xml)
		}
	}
	return parts
}
