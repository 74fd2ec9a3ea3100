// Package textio is the one place where the bytes of a text file become UTF-8.
// It also writes the strings and numbers of JSON.
//
// Decoding has two steps. [NewReader] settles what the head of a file can show,
// such as a byte-order mark. A file that shows nothing is UTF-8 or in some code
// page, and its first letter beyond ASCII may come at any point. So a [Repair]
// judges the rest piece by piece, as it is read.
package textio

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	// shortHead is how much of a file is examined for a byte-order mark or the
	// zero bytes of UTF-16. It spans a few lines, which is enough to count on.
	shortHead = 512
	// longHead is how much is examined before a declared code page is believed.
	// It holds most files whole, as the first sign of UTF-8 may come late.
	longHead = 16 << 20
)

// The byte-order marks.
const (
	markUTF8    = "\xef\xbb\xbf"
	markUTF16LE = "\xff\xfe"
	markUTF16BE = "\xfe\xff"
	markUTF32LE = "\xff\xfe\x00\x00"
	markUTF32BE = "\x00\x00\xfe\xff"
)

// NewReader decodes r as its byte-order mark says, or else as declared, unless
// the text is plainly UTF-8. If declared is nil, it recognises UTF-16 by its
// zero bytes and passes any other text through unchanged, for [Repair] to judge.
func NewReader(r io.Reader, declared encoding.Encoding) io.Reader {
	size := shortHead
	if declared != nil {
		size = longHead
	}
	buffered := bufio.NewReaderSize(r, size)
	head, err := buffered.Peek(size)
	if err != nil && !errors.Is(err, io.EOF) {
		// Peek has taken the error, and r need not give it a second time.
		return failedReader{err: err}
	}
	if startsWith(head, markUTF8) {
		_, _ = buffered.Discard(len(markUTF8)) // These bytes are buffered, so it cannot fail.
		return buffered
	}
	found := detect(head, declared)
	if found == nil {
		return buffered
	}
	return found.NewDecoder().Reader(buffered)
}

// A failedReader gives its error on every read.
type failedReader struct {
	err error
}

func (r failedReader) Read([]byte) (int, error) { return 0, r.err }

func startsWith(head []byte, mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }

// detect returns the encoding of a file that starts with head, or nil to leave its bytes as they are.
func detect(head []byte, declared encoding.Encoding) encoding.Encoding {
	// UTF-32 is tried first, as one of its marks starts with one of UTF-16.
	// Both decoders take their byte order from the mark.
	if startsWith(head, markUTF32LE) || startsWith(head, markUTF32BE) {
		return utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM)
	}
	if startsWith(head, markUTF16LE) || startsWith(head, markUTF16BE) {
		return unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM)
	}
	// One flag declares the encoding of all the files of a command, and some of them may be UTF-8.
	if declared != nil && !showsUTF8(head) {
		return declared
	}
	return detectUnmarkedUTF16(head)
}

// showsUTF8 reports whether head is UTF-8 beyond ASCII. Text in a code page practically never is.
func showsUTF8(head []byte) bool {
	// The head may end within a letter, so it is cut back to its last separator.
	head = head[:bytes.LastIndexAny(head, ",\n")+1]
	return utf8.Valid(head) && beyondASCII(head)
}

// beyondASCII reports whether valid UTF-8 has a letter of more than one byte.
func beyondASCII(text []byte) bool { return utf8.RuneCount(text) < len(text) }

// detectUnmarkedUTF16 returns the UTF-16 that head is in, or nil. In UTF-16 each
// separator and digit has a zero byte, always on the same side: "1," is
// 31 00 2c 00 in little-endian order, and 00 31 00 2c in big-endian.
func detectUnmarkedUTF16(head []byte) encoding.Encoding {
	const (
		// More than one byte in 16 must be such a zero. That asks for one character
		// in eight to be ASCII, which leaves room for names in other scripts.
		bytesPerZero = 16
		// A few letters, such as U+4E00, have a zero on the other side, so a clear majority is enough.
		majority = 4
	)
	var even, odd int
	for k, c := range head {
		if c != 0 {
			continue
		}
		if k%2 == 0 {
			even++
		} else {
			odd++
		}
	}
	enough := len(head) / bytesPerZero
	switch {
	case odd > enough && odd > majority*even:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case even > enough && even > majority*odd:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
