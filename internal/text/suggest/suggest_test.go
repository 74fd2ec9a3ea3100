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
