package table

import (
	"slices"
	"strings"
	"testing"
)

// What LaTeX makes of these tables is checked by `make exports`.

func TestAShortLaTeXTableIsOneBareTabular(t *testing.T) {
	const want = `% Title
\begin{tabular}{lr}
\hline
name & n \\
\hline
Zoë & 1 \\
\hline
\end{tabular}
`
	if got := render(t, LaTeX, []any{"Zoe\u0308", 1}).String(); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestNoTabularIsTallerThanAPage(t *testing.T) {
	manyRows := slices.Repeat([][]any{{"zed", 1}}, 200)
	oneLongRow := [][]any{{strings.Repeat("zed ", 2000), 1}}
	for words, rows := range map[int][][]any{200: manyRows, 2000: oneLongRow} {
		text := render(t, LaTeX, rows...).String()
		for piece := range strings.SplitSeq(text, `\end{tabular}`) {
			if lines := strings.Count(piece, "\\\\\n"); lines > 1+pieceLines {
				t.Errorf("a tabular has %d lines", lines)
			}
		}
		if got := strings.Count(text, "zed"); got != words {
			t.Errorf("%d of %d words", got, words)
		}
	}
}

func TestTheFirstLineTellsOfARareLetterInALaterTable(t *testing.T) {
	var out strings.Builder
	if err := Write(&out, LaTeX, twoColumns([]any{"a", 1}), twoColumns([]any{"Þór", 1}, []any{"Đà", 2})); err != nil {
		t.Fatal(err)
	}
	if !strings.HasPrefix(out.String(), "% Compile this with lualatex or xelatex: it has letters, such as Þ,") {
		t.Errorf("got\n%s", &out)
	}
}

func TestATabularOfFurtherColumnsRepeatsTheNames(t *testing.T) {
	header := append([]string{"institute", "class"}, slices.Repeat([]string{"members"}, 6)...)
	var out strings.Builder
	if err := Write(&out, LaTeX, New("t", "Title", header, [][]any{{"maths", "pure", 1, 2, 3, 4, 5, 6}})); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"\nmaths & pure & 1 & 2 & 3 & 4 & 5 \\", "\nmaths & pure & 6 \\"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%q is not in\n%s", want, &out)
		}
	}
}
