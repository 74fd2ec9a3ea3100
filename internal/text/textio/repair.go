package textio

import (
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// A Repair turns the pieces of one file into valid UTF-8. Nothing in a file
// says which code page it is in, so pieces that are not UTF-8 are read as
// Windows-1252, the commonest, and Warning says so. The zero value is ready to use.
type Repair struct {
	sawUTF8 bool   // some piece was UTF-8 beyond ASCII
	guessed string // the first piece that was not UTF-8, decoded
}

// Text returns piece as UTF-8. It fails if the file mixes UTF-8 with something
// else, as one name could then be read in two ways.
func (r *Repair) Text(piece []byte) ([]byte, error) {
	if utf8.Valid(piece) {
		r.sawUTF8 = r.sawUTF8 || beyondASCII(piece)
	} else {
		piece, _ = charmap.Windows1252.NewDecoder().Bytes(piece) // A code page decodes any bytes.
		if r.guessed == "" {
			r.guessed = string(piece)
		}
	}
	if r.sawUTF8 && r.guessed != "" {
		return nil, errors.New("the file mixes UTF-8 with another encoding; " +
			"save it as UTF-8, or name its encoding with --encoding")
	}
	return piece, nil
}

// Warning says that a code page was guessed. It is empty if none was.
func (r *Repair) Warning() string {
	if r.guessed == "" {
		return ""
	}
	return fmt.Sprintf("not UTF-8, so read as Windows-1252, which gives %.60q; "+
		"if that looks wrong, name the code page with --encoding", r.guessed)
}
