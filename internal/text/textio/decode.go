// Package textio is the one place where the bytes of a text file become UTF-8.
package textio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// sniffed is how much of a file is examined for a byte-order mark or the zero bytes of UTF-16.
const sniffed = 512

// sniffedForUTF8 is how much is examined before a declared code page is believed.
const sniffedForUTF8 = 16 << 20

// NewReader decodes r as its byte-order mark says, or else as declared. If
// declared is nil too, it recognises UTF-16 by its zero bytes and passes any
// other text through unchanged, for [Repair] to judge.
func NewReader(r io.Reader, declared encoding.Encoding) io.Reader {
	size := sniffed
	if declared != nil {
		size = sniffedForUTF8
	}
	buffered := bufio.NewReaderSize(r, size)
	head, _ := buffered.Peek(size) // a read error comes back on the first Read
	if mark := []byte("\xef\xbb\xbf"); bytes.HasPrefix(head, mark) {
		_, _ = buffered.Discard(len(mark)) // these bytes are buffered
		return buffered
	}
	if found := detect(head, declared); found != nil {
		return found.NewDecoder().Reader(buffered)
	}
	return buffered
}

// showsUTF8 reports whether head, which may end within a letter, is UTF-8 beyond
// ASCII. Text in a code page practically never is.
func showsUTF8(head []byte) bool {
	head = head[:bytes.LastIndexAny(head, ",\n")+1]
	return utf8.Valid(head) && utf8.RuneCount(head) < len(head)
}

func detect(head []byte, declared encoding.Encoding) encoding.Encoding {
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), bytes.HasPrefix(head, []byte("\xfe\xff")):
		return unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM)
	case declared != nil && !showsUTF8(head): // one flag serves all the files of a command, and some may be UTF-8
		return declared
	}
	var zeros [2]int
	for k, c := range head {
		if c == 0 {
			zeros[k%2]++
		}
	}
	// In UTF-16 each separator and digit has a zero byte, always on the same side.
	switch enough := len(head) / 16; {
	case zeros[1] > enough && zeros[1] > 4*zeros[0]:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > enough && zeros[0] > 4*zeros[1]:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// A Repair turns the pieces of one file into valid UTF-8. Nothing in a file
// says which code page it is in, so pieces that are not UTF-8 are read as
// Windows-1252, the commonest, and Warning says so.
type Repair struct {
	sawUTF8 bool
	guessed string // the first piece that was not UTF-8
}

// Text returns piece as UTF-8. It fails if the file mixes UTF-8 with something else.
func (r *Repair) Text(piece []byte) ([]byte, error) {
	if utf8.Valid(piece) {
		r.sawUTF8 = r.sawUTF8 || utf8.RuneCount(piece) < len(piece)
	} else {
		piece, _ = charmap.Windows1252.NewDecoder().Bytes(piece) // a code page decodes any bytes
		if r.guessed == "" {
			r.guessed = string(piece)
		}
	}
	if r.sawUTF8 && r.guessed != "" {
		return nil, errors.New("the file mixes UTF-8 with another encoding; save it as UTF-8, or name its encoding with --encoding")
	}
	return piece, nil
}

// Warning says that a code page was guessed. It is empty if none was.
func (r *Repair) Warning() string {
	if r.guessed == "" {
		return ""
	}
	return fmt.Sprintf("not UTF-8, so read as Windows-1252, which gives %.60q; if that looks wrong, name the code page with --encoding", r.guessed)
}
