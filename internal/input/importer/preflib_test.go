package importer

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/failure"
)

const (
	newPrefLib = "# DATA TYPE: toi\n# NUMBER ALTERNATIVES: 3\n# NUMBER VOTERS: 3\n# ALTERNATIVE NAME 1: Oak\n" +
		"# ALTERNATIVE NAME 2: Elm\n# ALTERNATIVE NAME 3: Ash\n2: 3,{1,2}\n1: 2\n"
	oldPrefLib = "3\n1,Oak\n2,Elm \n3,Ash\n3,3,2\n2,3,{1,2}\n1,2\n"
)

func TestPrefLibByNumberOrByName(t *testing.T) {
	for _, text := range []string{newPrefLib, oldPrefLib} {
		files{prefs: text, seats: "1,1 / 2,2 / 3,1"}.expect(t, "^1: 3 1=2; 2: 3 1=2; 3: 2; | 1 0..1: 1=2; 2 0..2:")
		files{prefs: text, seats: "Project,Capacity / Ash,1 / Elm,2 / Oak,1"}.expect(t, "^1: Ash Oak=Elm; 2: Ash")
		files{prefs: text, seats: "Ash,1 / Elm,2"}.expectFault(t, `unknown institute "Oak"`)
		files{prefs: "ana,A", ranking: text}.expectFault(t, "can only be --applicant-prefs")

		got := importText(t, text, "")
		for _, want := range []string{"| Oak 0..1: 1=2; Elm 0..1: 1=2=3;", "capacity 1", `lists "Ash", "Oak" = "Elm"`} {
			if !strings.Contains(got, want) {
				t.Errorf("%s\n got: %s\nwant: %s", text, got, want)
			}
		}
	}
}

func TestPrefLibNamesThatLeaveADoubt(t *testing.T) {
	const swapped = "# ALTERNATIVE NAME 1: 2 / # ALTERNATIVE NAME 2: 1 / 1: 1,2"
	files{prefs: swapped, seats: "1,1 / 2,2"}.expectFault(t, "could mean either")
	twins := strings.Replace(newPrefLib, "Elm", "Oak", 1)
	files{prefs: twins, seats: "Oak,1 / Ash,1"}.expectFault(t, `1 and 2 are both called "Oak"`)
	for text, want := range map[string]string{swapped: "1: 2 1;", twins: "1: 3 1=2;"} {
		if got := importText(t, text, ""); !strings.HasPrefix(got, want) {
			t.Errorf("%s\n got: %s\nwant: %s", text, got, want)
		}
	}
}

func TestFaultsInPrefLibFiles(t *testing.T) {
	for _, test := range []struct{ old, new, want string }{
		{old: "toi", new: "wmd", want: `this is "wmd"`},
		{old: "1: 2\n", new: "", want: "announces 3 voters, but the counts add up to 2"},
		{old: "{1,2}", new: "{1,2", want: "row 7, column 4: the brace is not closed"},
		{old: "{1,2}", new: "1,2}", want: "do not pair up"},
		{old: "{1,2}", new: "4", want: `the number of an alternative, found "4"`},
		{old: "2: 3,", new: "3,", want: "expected a count of voters"},
		{old: "NAME 3", new: "NAME 2", want: "a number of its own"},
		{old: "2: 3,{1,2}\n1: 2", new: "3:", want: "no pairs"},
	} {
		text := strings.Replace(newPrefLib, test.old, test.new, 1)
		if got := importText(t, text, ""); !strings.Contains(got, test.want) {
			t.Errorf("%s\n got: %s\nwant: %s", text, got, test.want)
		}
	}
}

func TestPrefLibCountsAreBounded(t *testing.T) {
	for _, text := range []string{
		"1: 1 / 9223372036854775807: 1",
		"# NUMBER ALTERNATIVES: 2000000000 / 1: 1",
		"1000000: 1" + strings.Repeat(",1", 40),
	} {
		_, _, err := FromText(t.Context(), source("f", text, nil), PrefLib, "")
		if !errors.Is(err, failure.ErrLimit) {
			t.Errorf("%s: got %v, want a limit", text, err)
		}
	}
}

func TestPrefLibKeepsEveryList(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for range 300 {
		spec := smallMarket(rng, 1, 0)
		header := fmt.Sprintf("# NUMBER ALTERNATIVES: %d\n", len(spec.Institutes))
		var body, seats strings.Builder
		for _, a := range spec.Applicants {
			fmt.Fprintf(&body, "1: %s\n", bracketed(a.Prefs, a.Tied, "{},"))
		}
		for _, i := range spec.Institutes {
			fmt.Fprintf(&seats, "%s,1\n", i.Name)
		}
		text := header + body.String()
		lists, _, _ := strings.Cut(summary(spec), "|")
		files{prefs: text, seats: seats.String()}.expect(t, "^"+lists+"|")
		if got := importText(t, text, ""); !strings.HasPrefix(got, lists+"|") {
			t.Fatalf("%s\n got: %s\nwant: %s", text, got, lists)
		}
	}
}
