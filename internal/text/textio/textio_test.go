package textio_test

import (
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"github.com/csm-toolkit/csm/internal/text/textio"
)

func TestNewReaderDecodes(t *testing.T) {
	const want = "é,1"
	cases := map[string]struct {
		saved    string
		declared encoding.Encoding
	}{
		"UTF-8":                       {saved: "\xc3\xa9,1"},
		"UTF-8 with a mark":           {saved: "\xef\xbb\xbf\xc3\xa9,1"},
		"UTF-16LE":                    {saved: "\xe9\x00,\x001\x00"},
		"UTF-16BE":                    {saved: "\x00\xe9\x00,\x001"},
		"UTF-16LE with a mark":        {saved: "\xff\xfe\xe9\x00,\x001\x00"},
		"UTF-16BE with a mark":        {saved: "\xfe\xff\x00\xe9\x00,\x001"},
		"UTF-32LE with a mark":        {saved: "\xff\xfe\x00\x00\xe9\x00\x00\x00,\x00\x00\x001\x00\x00\x00"},
		"UTF-32BE with a mark":        {saved: "\x00\x00\xfe\xff\x00\x00\x00\xe9\x00\x00\x00,\x00\x00\x001"},
		"a declared code page":        {saved: "\x8e,1", declared: charmap.Macintosh},
		"UTF-8 against a declaration": {saved: "\xc3\xa9,1", declared: charmap.Macintosh},
		"marks against a declaration": {saved: "\xfe\xff\x00\xe9\x00,\x001", declared: charmap.Macintosh},
	}
	for name, c := range cases {
		got, err := io.ReadAll(textio.NewReader(strings.NewReader(c.saved), c.declared))
		if err != nil || string(got) != want {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, want)
		}
	}
}

func TestNewReaderKeepsAnErrorThatComesOnce(t *testing.T) {
	failsOnce := iotest.TimeoutReader(strings.NewReader("a,b\n"))
	_, err := io.ReadAll(textio.NewReader(failsOnce, nil))
	if !errors.Is(err, iotest.ErrTimeout) {
		t.Errorf("got %v, want %v", err, iotest.ErrTimeout)
	}
}

func TestRepairGuessesWindows1252AndWarns(t *testing.T) {
	var repair textio.Repair
	if warning := repair.Warning(); warning != "" {
		t.Errorf("warned before any guess: %s", warning)
	}
	got, err := repair.Text([]byte("Zo\xeb \x80"))
	if err != nil || string(got) != "Zoë €" {
		t.Errorf("got %q, %v", got, err)
	}
	if warning := repair.Warning(); !strings.Contains(warning, `which gives "Zoë €"`) {
		t.Errorf("the warning is %q", warning)
	}
}

func TestRepairRefusesAMixture(t *testing.T) {
	for _, pieces := range [][2]string{{"Zoë", "Zo\xeb"}, {"Zo\xeb", "Zoë"}} {
		var repair textio.Repair
		if _, err := repair.Text([]byte(pieces[0])); err != nil {
			t.Fatal(err)
		}
		if _, err := repair.Text([]byte(pieces[1])); err == nil {
			t.Errorf("accepted %q", pieces)
		}
	}
}

func TestAppendQuotedWritesJSON(t *testing.T) {
	for _, text := range []string{"", "plain", `"\`, "\x00\n\x1f\x7f", "é名😀\u2028"} {
		quoted := textio.AppendQuoted(nil, text)
		var got string
		err := json.Unmarshal(quoted, &got)
		if err != nil || got != text {
			t.Errorf("%q became %s, which reads as %q, %v", text, quoted, got, err)
		}
	}
}

func TestAppendNumberHasAnExponentOnlyAtTheExtremes(t *testing.T) {
	cases := map[float64]string{
		0:    "0",
		-2.5: "-2.5",
		1e-6: "0.000001",
		1e-7: "1e-07",
		1e20: "100000000000000000000",
		1e21: "1e+21",
	}
	for v, want := range cases {
		if got := string(textio.AppendNumber(nil, v)); got != want {
			t.Errorf("%g: got %s, want %s", v, got, want)
		}
	}
}
