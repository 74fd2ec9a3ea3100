package cpsat

// Each function here appends one field to a message in the wire format of
// protocol buffers, and returns the longer message.

import (
	"math"

	"google.golang.org/protobuf/encoding/protowire"
)

func appendVarint(message []byte, field protowire.Number, value uint64) []byte {
	message = protowire.AppendTag(message, field, protowire.VarintType)
	return protowire.AppendVarint(message, value)
}

func appendDouble(message []byte, field protowire.Number, value float64) []byte {
	message = protowire.AppendTag(message, field, protowire.Fixed64Type)
	return protowire.AppendFixed64(message, math.Float64bits(value))
}

func appendMessage(message []byte, field protowire.Number, inner []byte) []byte {
	message = protowire.AppendTag(message, field, protowire.BytesType)
	return protowire.AppendBytes(message, inner)
}

// appendPacked appends a repeated integer field. The format writes a negative
// number in 64 bits, even where the field has 32.
func appendPacked[T ~int32 | ~int64](message []byte, field protowire.Number, values []T) []byte {
	var packed []byte
	for _, v := range values {
		packed = protowire.AppendVarint(packed, uint64(int64(v)))
	}
	return appendMessage(message, field, packed)
}
