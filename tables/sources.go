package tables

import (
	"bytes"
	"context"
	"errors"
	"io"
	"reflect"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/input/sheet"
)

var errNoReader = errors.New("the table has no Reader; a file is not opened by its Name")

// contents hold what each reader gave. Two tables may share one, as the sheets of a
// workbook do, and the second would otherwise find it empty.
type contents map[io.Reader][]byte

func (c contents) read(ctx context.Context, source format.Source, how sheet.Options) (*sheet.Sheet, error) {
	if source.Reader == nil {
		return nil, sheet.Locate(source.Name, errNoReader)
	}
	// Any other reader cannot be a key, nor be told to be the same as another.
	if reflect.ValueOf(source.Reader).Comparable() {
		if _, found := c[source.Reader]; !found {
			content, err := sheet.Content(source.Reader)
			if err != nil {
				return nil, sheet.Locate(source.Name, err)
			}
			c[source.Reader] = content
		}
		source.Reader = bytes.NewReader(c[source.Reader])
	}
	return sheet.Read(ctx, source, how)
}
