package textio

import (
	"fmt"
	"math"
	"strconv"
)

// AppendQuoted appends text, which must be UTF-8, as a JSON string. Unlike
// encoding/json it allocates nothing, which counts at a million names.
func AppendQuoted(dst []byte, text string) []byte {
	dst = append(dst, '"')
	for k := range len(text) {
		switch c := text[k]; {
		case c == '"' || c == '\\':
			dst = append(dst, '\\', c)
		case c < ' ':
			dst = fmt.Appendf(dst, `\u%04x`, c)
		default:
			dst = append(dst, c)
		}
	}
	return append(dst, '"')
}

// Numbers of a size in this range are written without an exponent. It is the range that encoding/json uses.
const (
	smallestPlain = 1e-6
	beyondPlain   = 1e21
)

// AppendNumber appends the shortest JSON number that denotes v, which must be
// finite. It has no exponent where that is readable.
func AppendNumber(dst []byte, v float64) []byte {
	size := math.Abs(v)
	if size == 0 || (smallestPlain <= size && size < beyondPlain) {
		return strconv.AppendFloat(dst, v, 'f', -1, 64)
	}
	return strconv.AppendFloat(dst, v, 'e', -1, 64)
}
