package sheet

// A spreadsheet program saves each formula with its result. A script cannot, so it
// saves no result, or saves 0 and asks for the workbook to be computed when it is
// opened. Such a placeholder must not be read as data. Where the formula is plain
// arithmetic, it is computed and its result is written into the sheet's XML, so that
// it is then read like any number. Any other is refused.

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// settleFormulas gives a result to each formula of a sheet that has none, or names the first that it cannot compute.
func settleFormulas(ctx context.Context, book *excelize.File, name string) error {
	file, err := sheetPath(book, name)
	if err != nil {
		return err
	}
	content := part(book, file)
	// The element of a formula may have the prefix of a namespace.
	if !bytes.Contains(content, []byte("<f")) && !bytes.Contains(content, []byte(":f")) {
		return nil
	}
	var pending []*storedCell
	err = eachResult(ctx, book, content, func(c *storedCell, isPlaceholder bool) {
		if isPlaceholder {
			pending = append(pending, c)
		}
	})
	if err != nil || len(pending) == 0 {
		return err
	}

	calc := newCalculator(ctx, book)
	var settled []byte
	var copied int64
	for _, c := range pending {
		value, certain := calc.cell(name, c.at)
		if err := ctx.Err(); err != nil {
			return err
		}
		if !certain {
			return fmt.Errorf("cell %s has a formula but no result; "+
				"open the workbook in a spreadsheet program, recalculate it and save it", c.at)
		}
		settled = append(settled, content[copied:c.start]...)
		settled = fmt.Appendf(settled, `<c r="%s" s="%d"><v>%s</v></c>`, c.at, c.Style, resultText(value))
		copied = c.end
	}
	book.Pkg.Store(file, append(settled, content[copied:]...))
	return nil
}

// resultText rounds to the 15 digits that a spreadsheet shows, so that 0.07*100 is the whole number 7.
func resultText(value float64) string {
	rounded, err := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 15, 64), 64)
	if err != nil {
		rounded = value // Rounding took it past the largest number.
	}
	if rounded == 0 {
		return "0" // It may have a sign.
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// eachResult visits the cells of a sheet, and says of each whether it only stands in for the result of a formula.
func eachResult(ctx context.Context, book *excelize.File, content []byte, visit func(*storedCell, bool)) error {
	uncomputed := wasNeverComputed(book)
	// The formula of an array is in its first cell alone, and the others hold only results.
	var arrays []cellRange
	return eachCell(ctx, content, func(c *storedCell) {
		arrays = slices.DeleteFunc(arrays, func(r cellRange) bool { return r.lastRow < c.at.row })
		isResult := c.Formula != nil || slices.ContainsFunc(arrays, c.at.within)
		if c.Formula != nil && c.Formula.Type == "array" {
			if r, valid := rangeOf(c.Formula.Range); valid {
				arrays = append(arrays, r)
			}
		}
		visit(c, isResult && c.isPlaceholder(uncomputed))
	})
}

// wasNeverComputed reports whether a workbook's results of 0 may be placeholders.
func wasNeverComputed(book *excelize.File) bool {
	settings := book.WorkBook.CalcPr
	if settings == nil {
		return false
	}
	if settings.FullCalcOnLoad != nil && *settings.FullCalcOnLoad {
		return true
	}
	// In manual mode XlsxWriter asks for no computation, and is known by the id that it always writes.
	const xlsxWriterID = 124519
	return settings.CalcMode == "manual" && settings.CalcID == xlsxWriterID
}

// isPlaceholder reports whether the cell of a formula lacks a true result.
func (c *storedCell) isPlaceholder(uncomputed bool) bool {
	if !c.holdsNumber() && c.Type != "str" {
		return c.Value == nil && c.Type != "inlineStr"
	}
	if c.Value == nil {
		return true
	}
	text := strings.TrimSpace(*c.Value)
	if text == "" {
		// The empty text is a result like any other.
		return uncomputed || c.holdsNumber()
	}
	value, err := strconv.ParseFloat(text, 64)
	return uncomputed && err == nil && value == 0
}

// rangeOf returns the cells of a reference such as "B2" or "$B$2:C5", and whether it is valid.
func rangeOf(reference string) (cellRange, bool) {
	from, to, isRange := strings.Cut(reference, ":")
	if !isRange {
		to = from
	}
	a, fromErr := parseAddress(from)
	b, toErr := parseAddress(to)
	r := cellRange{
		firstRow:    min(a.row, b.row),
		lastRow:     max(a.row, b.row),
		firstColumn: min(a.column, b.column),
		lastColumn:  max(a.column, b.column),
	}
	return r, fromErr == nil && toErr == nil
}

func (a address) within(r cellRange) bool {
	return r.firstRow <= a.row && a.row <= r.lastRow && r.firstColumn <= a.column && a.column <= r.lastColumn
}
