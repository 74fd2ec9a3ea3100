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

	"github.com/csm-toolkit/csm/internal/decimal"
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
	if err := s.readRows(ctx, book, name); err != nil {
		return err
	}
	if opts.Percents {
		s.showPercents(book, name)
	}
	return checkFormulas(book, name)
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

// readRows takes the values as stored, since a number format would round them.
func (s *Sheet) readRows(ctx context.Context, book *excelize.File, name string) error {
	rows, err := book.Rows(name)
	for number := 1; err == nil && rows.Next(); number++ {
		var texts []string
		if texts, err = rows.Columns(excelize.Options{RawCellValue: true}); err == nil {
			err = cmp.Or(s.addTexts(number, texts), ctx.Err())
		}
	}
	if err != nil {
		return err
	}
	return rows.Error()
}

func (s *Sheet) showPercents(book *excelize.File, name string) {
	for _, row := range s.Rows {
		for k, cell := range row {
			reference, _ := excelize.CoordinatesToCellName(int(cell.Column), int(cell.Row)) // it was read from there
			shown, _ := book.GetCellValue(name, reference)
			if v, err := strconv.ParseFloat(cell.Text, 64); err == nil && !math.IsInf(v, 0) && !math.IsNaN(v) && strings.HasSuffix(shown, "%") {
				share := decimal.Rat(v)
				row[k].Text = decimal.String(share.Mul(share, big.NewRat(100, 1))) + "%"
			}
		}
	}
}

// checkFormulas refuses a formula that was saved without its result, as scripts save them: it would read as a blank.
func checkFormulas(book *excelize.File, name string) error {
	uncalculated := regexp.MustCompile(`<c r="([A-Z]+\d+)"(?: s="\d+")?(?: t="(?:n|str)")?><f[^>]*>[^<]*</f></c>|<c r="([A-Z]+\d+)"(?: s="\d+")?><f[^>]*>[^<]*</f><v ?/?>(?:</v>)?</c>`)
	var references []string
	book.Pkg.Range(func(_, part any) bool {
		if xml, _ := part.([]byte); bytes.Contains(xml, []byte("</f>")) {
			for _, match := range uncalculated.FindAllSubmatch(xml, -1) {
				references = append(references, string(match[1])+string(match[2]))
			}
		}
		return true
	})
	for _, reference := range slices.Sorted(slices.Values(references)) {
		formula, _ := book.GetCellFormula(name, reference) // the reference may be that of another sheet
		if value, _ := book.GetCellValue(name, reference); formula != "" && value == "" {
			return fmt.Errorf("cell %s has a formula but no result; open the workbook in a spreadsheet program and save it", reference)
		}
	}
	return nil
}
