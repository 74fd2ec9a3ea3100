package sheet

// csm writes a table that is too long for a sheet on several, each with the
// header. They are read back as one, whose row numbers run on from sheet to sheet.

import (
	"context"
	"fmt"
	"slices"

	"github.com/xuri/excelize/v2"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/report/table"
)

// mostSheets keeps the row numbers within an int32. Far fewer full sheets reach MaxCells.
const mostSheets = 1000

// readContinuations adds the rows of the sheets that go on from the one with the given name.
func (s *Sheet) readContinuations(ctx context.Context, book *excelize.File, first string, percents bool) error {
	for number := 2; ; number++ {
		name := table.ContinuedSheet(first, number)
		if !slices.Contains(book.GetSheetList(), name) {
			return nil
		}
		if number > mostSheets {
			return failure.Limitf("the table exceeds the limit of %d sheets", mostSheets)
		}
		next := &Sheet{cells: s.cells}
		if err := next.readSheet(ctx, book, name, percents); err != nil {
			return fmt.Errorf("sheet %q: %w", name, err)
		}
		s.continueWith(name, next)
	}
}

func (s *Sheet) continueWith(name string, next *Sheet) {
	s.continuations = append(s.continuations, name)
	s.cells = next.cells
	rowsAbove := len(s.continuations) * excelize.TotalRows
	for at, moment := range next.moments {
		at.row += rowsAbove
		s.moments[at] = moment
	}
	sameText := func(x, y Cell) bool { return x.Text == y.Text }
	for k, row := range next.Rows {
		if k == 0 && len(s.Rows) > 0 && slices.EqualFunc(row, s.Rows[0], sameText) {
			continue
		}
		for column := range row {
			row[column].Row += int32(rowsAbove)
		}
		s.Rows = append(s.Rows, row)
	}
}

// place says where a cell stands, and on which sheet if that is not the first.
func (s *Sheet) place(c Cell) string {
	sheetsBefore := min(int(c.Row-1)/excelize.TotalRows, len(s.continuations))
	place := fmt.Sprintf("row %d, column %d", int(c.Row)-sheetsBefore*excelize.TotalRows, c.Column)
	if sheetsBefore == 0 {
		return place
	}
	return fmt.Sprintf("sheet %q, %s", s.continuations[sheetsBefore-1], place)
}
