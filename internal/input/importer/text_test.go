package importer

import (
	"strings"
	"testing"
)

const graphMatching = "# two sides / @PartitionA / x (2), y ; / @End / @PartitionB / h (1, 2), / k ; / @End / " +
	"@PreferenceListsA / x: (h, k) ; / y : h; / @End / @PreferenceListsB / h: y, x ; / @End"

func TestOtherToolsFormats(t *testing.T) {
	for _, test := range []struct{ text, want string }{
		// These are algmatch's.
		{"2 1 / 1 1 / 2 1 / 1 2 2 1", "1: 1; 2: 1; | 1 0..2: 2 1;"},
		{"2 2 / 1 (1 2) / 2 2 / 1 3 1 / 2 1 2 1 / some remarks", "1: 1=2; 2: 2; | 1 0..3: 1; 2 0..1: 2 1;"},
		{"2 / 1 1 2 / 2 2 1 / 1 2 1 / 2 1 2", "1: 1 2; 2: 2 1; | 1 0..1: 2 1; 2 0..1: 1 2;"},

		// These have the colons of matchingproblems.
		{"2 1 / 1: 1 / 2: 1 / 1: 0: 2: 2 1", "1: 1; 2: 1; | 1 0..2: 2 1;"},
		{"2 2 / 1: 2 1 / 2: 2 / 1: 1: 3: 1 / 2: 0: 1: (2 1)", "1: 2 1; 2: 2; | 1 1..3: 1; 2 0..1: 2=1;"},
		{"2 1 / 1: 1 / 2: 1 / 1: 1: 2 1", "1: 1; 2: 1; | 1 0..1: 2 1;"},
		{"2 / 1: 1 2 / 2: 2 1 / 1: 2 1 / 2: 1 2", "1: 1 2; 2: 2 1; | 1 0..1: 2 1; 2 0..1: 1 2;"},

		// In GraphMatching's, the ends of lines mean nothing.
		{graphMatching, "x: h=k; y: h; | h 1..2: y x; k 0..1:;"},
		{strings.ReplaceAll(graphMatching, "/ @End", "@End"), "x: h=k; y: h; | h 1..2: y x; k 0..1:;"},
	} {
		spec, _, err := FromText(t.Context(), source("f", test.text, nil), "", "")
		if err != nil {
			t.Errorf("%s: %v", test.text, err)
			continue
		}
		if got := summary(spec); got != test.want {
			t.Errorf("%s\n got: %s\nwant: %s", test.text, got, test.want)
		}
	}
}

func TestFaultsInOtherToolsFormats(t *testing.T) {
	for _, test := range []struct{ text, want string }{
		{"2 1 / 1 1 / 2 1", "f: the header announces 3 agents, but only 2 lines follow"},
		{"1 1 / 1 (1 / 1 1 1", "f: row 2, column 3: the bracket is not closed"},
		{"1 1 / 1 2 / 1 1 1", `f: row 2, column 3: unknown institute "2"`},
		{strings.Replace(graphMatching, "(2)", "(1, 2)", 1), "only partition B"},
		{strings.TrimSuffix(graphMatching, "@End"), "the section has no @End"},
		{"name,first,second / ana,north,south", "tables are imported with --applicant-prefs"},
	} {
		_, _, err := FromText(t.Context(), source("f", test.text, nil), "", "")
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s\n got: %v\nwant: %s", test.text, err, test.want)
		}
	}
}
