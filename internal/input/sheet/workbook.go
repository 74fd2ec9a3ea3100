package sheet

import (
	"archive/zip"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/csm-toolkit/csm/internal/failure"
)

// readWorkbook reads one sheet of an .xlsx file.
func (s *Sheet) readWorkbook(ctx context.Context, content []byte, opts Options) (err error) {
	if err := checkUnpackedSize(content); err != nil {
		return err
	}
	// excelize trusts the indices that it reads, so a damaged file can make it panic.
	defer func() {
		reason := recover()
		if reason != nil {
			err = fmt.Errorf("the workbook is damaged (%v)", reason)
		}
	}()
	// With equal limits excelize keeps everything in memory, and leaves no temporary file.
	limits := excelize.Options{UnzipSizeLimit: MaxUnpacked, UnzipXMLSizeLimit: MaxUnpacked}
	book, err := excelize.OpenReader(bytes.NewReader(content), limits)
	if err != nil {
		return fmt.Errorf("this is not a readable .xlsx workbook: %w", err)
	}
	defer func() { err = errors.Join(err, book.Close()) }()

	name, err := pickSheet(book, opts)
	if err != nil {
		return err
	}
	s.Name += "#" + name
	s.Form = "a workbook's sheet"
	if err := s.readSheet(ctx, book, name, opts.Percents); err != nil {
		return err
	}
	return s.readContinuations(ctx, book, name, opts.Percents)
}

func (s *Sheet) readSheet(ctx context.Context, book *excelize.File, name string, percents bool) error {
	if err := settleFormulas(ctx, book, name); err != nil {
		return err
	}
	if err := s.readRows(ctx, book, name, percents); err != nil {
		return err
	}
	return s.fillMergedRanges(book, name)
}

// checkUnpackedSize adds up the sizes that the archive declares, before anything is unzipped.
func checkUnpackedSize(content []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return fmt.Errorf("the workbook is damaged: %w", err)
	}
	var size uint64
	for _, file := range archive.File {
		size += min(file.UncompressedSize64, MaxUnpacked) // A forged size must not overflow the sum.
		if size >= MaxUnpacked {
			return failure.Limitf("the workbook unpacks to more than the limit of %d MiB", MaxUnpacked>>20)
		}
	}
	return nil
}

// pickSheet returns the name of the sheet that opts names or prefers, or else of the only one with rows.
func pickSheet(book *excelize.File, opts Options) (string, error) {
	names := book.GetSheetList()
	if len(names) == 0 {
		return "", errors.New("this is not an .xlsx workbook; save it as one, or as CSV")
	}
	wanted := Tidy(cmp.Or(opts.Sheet, opts.Preferred))
	for _, name := range names {
		if strings.EqualFold(Tidy(name), wanted) {
			return name, nil
		}
	}
	if opts.Sheet != "" {
		return "", fmt.Errorf("there is no sheet %q; the workbook has %q", opts.Sheet, names)
	}

	used := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !hasRows(book, name) })
	switch len(used) {
	case 0:
		return names[0], nil
	case 1:
		return used[0], nil
	}
	return "", fmt.Errorf("the workbook has the sheets %q; name one after a #, as in book.xlsx#%s", used, used[0])
}

// hasRows reports whether a sheet has any row. One that cannot be read as rows has none.
func hasRows(book *excelize.File, name string) bool {
	rows, err := book.Rows(name)
	return err == nil && rows.Next()
}

// readRows goes through the sheet twice in step, for the values as stored and as shown.
func (s *Sheet) readRows(ctx context.Context, book *excelize.File, name string, percents bool) error {
	formats, err := cellFormats(ctx, book, name)
	if err != nil {
		return err
	}
	storedRows, err := book.Rows(name)
	if err != nil {
		return err
	}
	shownRows, err := book.Rows(name)
	if err != nil {
		return err
	}
	s.moments = map[address]string{}
	number := 0
	for storedRows.Next() && shownRows.Next() {
		number++
		texts, err := storedRows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return err
		}
		shown, err := shownRows.Columns()
		if err != nil {
			return err
		}
		for k := range min(len(texts), len(shown)) {
			at := address{row: number, column: k + 1}
			texts[k] = formats[at].text(texts[k], shown[k], percents)
			// A date may be a name, such as that of a time slot, and other tables then have it as it is shown.
			if formats[at].kind >= dateFormat {
				s.moments[at] = texts[k]
				texts[k] = shown[k]
			}
		}
		if err := s.addTexts(number, texts); err != nil {
			return err
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return storedRows.Error()
}
