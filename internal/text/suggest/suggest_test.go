package suggest_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/text/suggest"
)

func TestHintNamesTheNearest(t *testing.T) {
	prefix := strings.Repeat("n", 64)
	cases := map[string]struct {
		unknown string
		known   []string
		want    string
	}{
		"swapped letters":        {unknown: "Wets", known: []string{"east", "west"}, want: "west"},
		"case is ignored":        {unknown: "WEST", known: []string{"BEST", "west"}, want: "west"},
		"the first wins a draw":  {unknown: "nest", known: []string{"west", "best"}, want: "west"},
		"long names are cut off": {unknown: prefix + "b", known: []string{prefix, prefix + "b"}, want: prefix},
	}
	for name, c := range cases {
		got := suggest.Hint(c.unknown, slices.Values(c.known))
		want := ` (the nearest known name is "` + c.want + `")`
		if got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}

func TestHintIsEmptyIfNothingIsKnown(t *testing.T) {
	if got := suggest.Hint("west", slices.Values([]string{})); got != "" {
		t.Errorf("got %q", got)
	}
}

func TestOnlyANameThatIsAlikeIsSuggested(t *testing.T) {
	known := []string{"P1", "S01", "Zoë", "north", "Ann Smith", "Department of Music", "Department of Law", "Optics Lab"}
	for unknown, want := range map[string]string{
		"p 1":                   "P1",
		"zoe":                   "Zoë",
		"nroth":                 "north",
		"Smith, Ann":            "Ann Smith",
		"Department of Muzik":   "Department of Music",
		"Optics":                "Optics Lab",
		"No preference":         "",
		"P2":                    "",
		"1P":                    "",
		"south":                 "",
		"Department of Physics": "",
		"Department":            "",
		"Lab":                   "",
		"?":                     "",
		"":                      "",
	} {
		if want != "" {
			want = ` (the nearest known name is "` + want + `")`
		}
		if got := suggest.Hint(unknown, slices.Values(known)); got != want {
			t.Errorf("%q: got %q, want %q", unknown, got, want)
		}
	}
}
