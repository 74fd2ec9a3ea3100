package sheet

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"errors"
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

func (s *Sheet) readWorkbook(ctx context.Context, content []byte, opts Options) (err error) {
	if err := checkUnpackedSize(content); err != nil {
		return err
	}
	defer func() {
		if reason := recover(); reason != nil { // excelize trusts the indices that it reads
			err = fmt.Errorf("the workbook is damaged (%v)", reason)
		}
	}()
	// With equal limits excelize keeps everything in memory, and leaves no temporary file.
	book, err := excelize.OpenReader(bytes.NewReader(content), excelize.Options{UnzipSizeLimit: MaxUnpacked, UnzipXMLSizeLimit: MaxUnpacked})
	if err != nil {
		return fmt.Errorf("this is not a readable .xlsx workbook: %w", err)
	}
	defer func() { err = errors.Join(err, book.Close()) }()
	name, err := pickSheet(book, opts)
	if err != nil {
		return err
	}
	s.Name, s.Form = s.Name+"#"+name, "a workbook's sheet"
	if err := s.readRows(ctx, book, name, opts.Percents); err != nil {
		return err
	}
	return cmp.Or(s.fillMerged(book, name), checkFormulas(book, name))
}

func checkUnpackedSize(content []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return fmt.Errorf("the workbook is damaged: %w", err)
	}
	size := uint64(0)
	for _, file := range archive.File {
		if size += min(file.UncompressedSize64, MaxUnpacked); size >= MaxUnpacked {
			return fmt.Errorf("the workbook unpacks to more than the limit of %d MiB", MaxUnpacked>>20)
		}
	}
	return nil
}

func pickSheet(book *excelize.File, opts Options) (string, error) {
	names := book.GetSheetList()
	if len(names) == 0 {
		return "", errors.New("this is not an .xlsx workbook; save it as one, or as CSV")
	}
	wanted := cmp.Or(opts.Sheet, opts.Preferred)
	if k := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(Tidy(name), Tidy(wanted)) }); k >= 0 {
		return names[k], nil
	}
	if opts.Sheet != "" {
		return "", fmt.Errorf("there is no sheet %q; the workbook has %q", opts.Sheet, names)
	}
	used := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		rows, err := book.Rows(name)
		return err != nil || !rows.Next()
	})
	if len(used) > 1 {
		return "", fmt.Errorf("the workbook has the sheets %q; name one after a #, as in book.xlsx#%s", used, used[0])
	}
	return append(used, names...)[0], nil
}

// readRows goes through the sheet twice in step, for the values as stored and as shown.
func (s *Sheet) readRows(ctx context.Context, book *excelize.File, name string, percents bool) error {
	stored, storedErr := book.Rows(name)
	shown, shownErr := book.Rows(name)
	err := cmp.Or(storedErr, shownErr)
	for number := 1; err == nil && stored.Next() && shown.Next(); number++ {
		values, valuesErr := stored.Columns(excelize.Options{RawCellValue: true})
		looks, looksErr := shown.Columns()
		for k := range min(len(values), len(looks)) {
			values[k] = meant(values[k], looks[k], percents)
		}
		err = cmp.Or(valuesErr, looksErr, s.addTexts(number, values), ctx.Err())
	}
	if err != nil {
		return err
	}
	return stored.Error()
}

// meant picks between a cell's stored value and its look. The look may round a
// number, but it alone shows a date, a truth value, or the zeros of a code such as 007.
func meant(stored, shown string, percents bool) string {
	v, err := strconv.ParseFloat(stored, 64)
	if stored == shown || err != nil || math.IsInf(v, 0) || math.IsNaN(v) {
		return stored
	}
	same, err := strconv.ParseFloat(shown, 64)
	switch {
	case percents && strings.HasSuffix(shown, "%"):
		share := decimal.Rat(v)
		return decimal.String(share.Mul(share, big.NewRat(100, 1))) + "%"
	case err == nil && same == v && !strings.ContainsAny(shown, "eE"), shown == "TRUE", shown == "FALSE":
		return shown
	case err != nil && strings.ContainsAny(strings.Trim(shown, "-$€£ "), "-/:"):
		return shown
	}
	return stored
}

// fillMerged gives every cell of a merged range its value, unless the range is a title, alone in its row.
func (s *Sheet) fillMerged(book *excelize.File, name string) error {
	if len(partsWith(book, "mergeCell ")) == 0 {
		return nil // asking would load the whole sheet
	}
	ranges, err := book.GetMergeCells(name, true)
	for _, merged := range ranges {
		left, top, startErr := excelize.CellNameToCoordinates(merged.GetStartAxis())
		right, bottom, endErr := excelize.CellNameToCoordinates(merged.GetEndAxis())
		first, found := slices.BinarySearchFunc(s.Rows, top, func(row Row, top int) int { return int(row[0].Row) - top })
		if startErr != nil || endErr != nil || !found || s.Rows[first].At(left-1).Text == "" || s.Rows[first].Lone() {
			continue
		}
		text := s.Rows[first][left-1].Text
		for k := first; k < len(s.Rows) && int(s.Rows[k][0].Row) <= bottom; k++ {
			if err := s.spend(right); err != nil {
				return err
			}
			for len(s.Rows[k]) < right {
				s.Rows[k] = append(s.Rows[k], s.Rows[k].At(len(s.Rows[k])))
			}
			for column := left; column <= right; column++ {
				s.Rows[k][column-1].Text = text
			}
		}
	}
	return err
}

// partsWith returns the XML files of the workbook that contain a text.
func partsWith(book *excelize.File, text string) (parts [][]byte) {
	book.Pkg.Range(func(_, part any) bool {
		if xml, _ := part.([]byte); bytes.Contains(xml, []byte(text)) {
			parts = append(parts, xml)
		}
		return true
	})
	return parts
}

// checkFormulas refuses a formula that was saved without its result, as scripts save them: it would read as a blank.
func checkFormulas(book *excelize.File, name string) error {
	uncalculated := regexp.MustCompile(`<c r="([A-Z]+\d+)"(?: s="\d+")?(?: t="(?:n|str)")?><f[^>]*>[^<]*</f></c>|<c r="([A-Z]+\d+)"(?: s="\d+")?><f[^>]*>[^<]*</f><v ?/?>(?:</v>)?</c>`)
	var references []string
	for _, xml := range partsWith(book, "</f>") {
		for _, match := range uncalculated.FindAllSubmatch(xml, -1) {
			references = append(references, string(match[1])+string(match[2]))
		}
	}
	for _, reference := range slices.Sorted(slices.Values(references)) {
		formula, _ := book.GetCellFormula(name, reference) // the reference may be that of another sheet
		if value, _ := book.GetCellValue(name, reference); formula != "" && value == "" {
			return fmt.Errorf("cell %s has a formula but no result; open the workbook in a spreadsheet program and save it", reference)
		}
	}
	return nil
}
