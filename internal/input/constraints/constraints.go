// Package constraints reads side constraints from JSON or from a table.
//
// A table has the keys of the JSON as its columns, in any order and letter
// case. Each row is one term, and the rows with one name are one constraint:
//
//	name     min  max  institute  top  coefficient
//	balance  0    2    maths
//	firsts   3                    1
//	balance            physics         -1
//
// The min and the max may stand on any of those rows, but must not differ. A
// row with only a name and bounds counts all pairs. Beside other rows of its
// name it is refused, as it could as well be a heading for them. So are two
// rows of one name with the same term, which may be meant as a range. A bound
// that says "n/a", "NaN" or the like is left out, as an empty one is.
package constraints

import (
	"bytes"
	"context"
	"io"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/text/textio"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/side"
)

// peekSize is how many bytes are searched for the brace that opens JSON. Only
// white space can come before it, so that is ample.
const peekSize = 4096

// Read reads side constraints and checks them against m. Of a workbook's
// sheets it prefers one named "constraints". Every error wraps a [*format.Error].
func Read(ctx context.Context, src format.Source, opts sheet.Options, m *market.Market) ([]side.Constraint, error) {
	content, err := sheet.Content(src.Reader)
	if err != nil {
		return nil, sheet.Locate(src.Name, err)
	}
	src.Reader = bytes.NewReader(content)
	if src.Warn == nil {
		src.Warn = func(string) {}
	}

	// An error in decoding is dropped here, as whatever reads the whole file meets it again.
	head, _ := io.ReadAll(io.LimitReader(textio.NewReader(bytes.NewReader(content), src.Encoding), peekSize))
	if looksLikeJSON(head) {
		return format.ReadConstraints(ctx, src, m)
	}

	opts.Preferred = "constraints"
	// A cell that shows 50% must be refused as it is in CSV, and not pass for half a pair.
	opts.Percents = true
	s, err := sheet.Read(ctx, src, opts)
	if err != nil {
		return nil, err
	}
	constraints, err := readTable(ctx, s, m, src.Warn)
	if err != nil {
		return nil, sheet.Locate(s.Name, err)
	}
	return constraints, nil
}

// looksLikeJSON reports whether a file opens an object or a list of objects. A
// bracket alone is not enough, as a table may have a title such as "[draft]".
func looksLikeJSON(head []byte) bool {
	rest, isList := bytes.CutPrefix(bytes.TrimSpace(head), []byte("["))
	rest = bytes.TrimSpace(rest)
	return bytes.HasPrefix(rest, []byte("{")) || isList && bytes.HasPrefix(rest, []byte("]"))
}
