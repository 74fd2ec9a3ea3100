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

// AppendNumber appends the shortest JSON number that denotes v, without an exponent where that is readable.
func AppendNumber(dst []byte, v float64) []byte {
	if size := math.Abs(v); size == 0 || 1e-6 <= size && size < 1e21 {
		return strconv.AppendFloat(dst, v, 'f', -1, 64)
	}
	return strconv.AppendFloat(dst, v, 'e', -1, 64)
}
