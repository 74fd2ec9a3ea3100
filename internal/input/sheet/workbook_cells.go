package sheet

// What a workbook stores in a cell is not always what its author sees there.
// This file deals with the three cases: number formats, merged ranges and formulas.

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
)

// cellText picks between a cell's stored value and what it shows. A format may
// round a number, but it alone shows a date, a truth value, or the zeros of a code.
//
//	stored   shown      text
//	2.345    2.35       2.345
//	7        007        007
//	1        TRUE       TRUE
//	45292    01-01-24   01-01-24
//	0.125    13%        0.125, or with percents 12.5%
func cellText(stored, shown string, percents bool) string {
	if stored == shown {
		return stored
	}
	value, err := strconv.ParseFloat(stored, 64)
	if err != nil || math.IsInf(value, 0) || math.IsNaN(value) {
		return stored
	}
	if percents && strings.HasSuffix(shown, "%") {
		share := decimal.Rat(value)
		percentage := share.Mul(share, big.NewRat(100, 1))
		return decimal.String(percentage) + "%"
	}
	if shownSaysMore(shown, value) {
		return shown
	}
	return stored
}

// shownSaysMore reports whether what a cell shows is a better text for it than the number that it stores.
func shownSaysMore(shown string, stored float64) bool {
	if shown == "TRUE" || shown == "FALSE" {
		return true
	}
	number, err := strconv.ParseFloat(shown, 64)
	if err == nil {
		return number == stored && !strings.ContainsAny(shown, "eE")
	}
	// A date or a time has a separator inside. The minus of a sum of money is at its edge.
	inside := strings.Trim(shown, "-$€£ ")
	return strings.ContainsAny(inside, "-/:")
}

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

// checkFormulas refuses a formula that was saved without its result, as scripts save them. It would read as a blank.
func checkFormulas(book *excelize.File, name string) error {
	for _, reference := range formulasWithoutResult(book) {
		// The reference may come from another sheet, so this one is asked about it.
		// If it cannot answer, the formula is not its own.
		formula, _ := book.GetCellFormula(name, reference)
		value, _ := book.GetCellValue(name, reference)
		if formula != "" && value == "" {
			return fmt.Errorf("cell %s has a formula but no result; "+
				"open the workbook in a spreadsheet program and save it", reference)
		}
	}
	return nil
}

// formulasWithoutResult returns the references, such as "B2", of such cells on
// any sheet, sorted. It searches the XML, as that spares loading the sheets whole.
func formulasWithoutResult(book *excelize.File) []string {
	const (
		cell    = `<c r="([A-Z]+\d+)"(?: s="\d+")?`
		formula = `<f[^>]*>[^<]*</f>`
		// A cell without a value has no result.
		noValue = cell + `(?: t="(?:n|str)")?>` + formula + `</c>`
		// Nor has one whose value is empty, unless its type says that the result is the empty text.
		emptyValue = cell + `>` + formula + `<v ?/?>(?:</v>)?</c>`
	)
	pattern := regexp.MustCompile(noValue + `|` + emptyValue)
	var references []string
	for _, xml := range partsWith(book, "</f>") {
		for _, match := range pattern.FindAllSubmatch(xml, -1) {
			// Each alternative has a submatch for the reference, and one of the two is empty.
			references = append(references, string(match[1])+string(match[2]))
		}
	}
	slices.Sort(references)
	return references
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
