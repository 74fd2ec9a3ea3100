package format_test

import (
	"errors"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"

	"github.com/csm-toolkit/csm/crossing"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

const twoClauses = "a b c # one\n\nb,c,d\n"

func TestFormulaPassesOverCommentsAndBlankLines(t *testing.T) {
	got := fixture.Must(format.ReadFormula(source(twoClauses)))(t)
	want := [][3]string{{"a", "b", "c"}, {"b", "c", "d"}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestFormulaErrors(t *testing.T) {
	cases := []struct {
		text, want string
		isLimit    bool
	}{
		{text: "# nothing\n", want: "f: the formula has no clause"},
		{text: "a b c\n\na b\n", want: "f:3:1: a clause is three variable names, and this line has 2"},
		{text: "a b a\n", want: "f:1:1: the clause repeats a variable"},
		{text: "a ¬b c\n", want: `f:1:1: "¬b" looks negated`},
		{text: "a b c\n" + strings.Repeat("a", 5000), want: "f:2:1: the line exceeds the limit", isLimit: true},
		{text: strings.Repeat("a b c\n", 100_001), want: "f:100001:1: the formula exceeds the limit", isLimit: true},
	}
	for _, c := range cases {
		_, err := format.ReadFormula(source(c.text))
		checkError(t, err, c.want)
		if errors.Is(err, failure.ErrLimit) != c.isLimit {
			t.Errorf("%v: matching ErrLimit should be %t", err, c.isLimit)
		}
	}
}

// A formula has no closing bracket, so one that is cut short by a lost error would look whole.
func TestFormulaReportsAReadErrorThatComesOnce(t *testing.T) {
	src := source(twoClauses)
	src.Reader = iotest.TimeoutReader(src.Reader)
	_, err := format.ReadFormula(src)
	checkError(t, err, iotest.ErrTimeout.Error())
}

// FuzzReadFormula checks that whatever the reader accepts reduces to a valid market.
func FuzzReadFormula(f *testing.F) {
	const quickClauses = 20
	f.Add(twoClauses)
	f.Fuzz(func(t *testing.T, text string) {
		clauses, err := format.ReadFormula(source(text))
		if err != nil || len(clauses) >= quickClauses {
			return
		}
		spec := fixture.Must(crossing.Formula(clauses).Reduce())(t)
		if _, err := market.New(spec, market.Options{}); err != nil {
			t.Fatal(err)
		}
	})
}
