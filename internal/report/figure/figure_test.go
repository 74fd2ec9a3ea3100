package figure

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/packing"
)

// twoChains is the example of layers.go: 3 comes after 0, and 2 after 1.
func twoChains() [][]combinatorial.Rotation {
	return [][]combinatorial.Rotation{nil, nil, {1}, {0}}
}

func render(t *testing.T, f Figure, format string) string {
	t.Helper()
	var out bytes.Buffer
	if err := f.Write(&out, format); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestLayeringUncrossesEdges(t *testing.T) {
	l := newLayering(twoChains())
	if !slices.Equal(l.layer, []int{0, 0, 1, 1}) {
		t.Errorf("the layers are %v", l.layer)
	}
	if !slices.Equal(l.offset, []float64{-0.5, 0.5, 0.5, -0.5}) {
		t.Errorf("the offsets are %v", l.offset)
	}
}

func TestDOTNumbersRotationsFromOne(t *testing.T) {
	var out strings.Builder
	if err := WriteDOT(&out, twoChains()); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"  r2 -> r3;\n", "  r1 -> r4;\n", "}\n"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("%q is not in\n%s", want, &out)
		}
	}
}

func TestBinsOfOneInstituteStandTogether(t *testing.T) {
	m := fixture.Must(examples.Market("median"))(t)
	layout := layOutBins(m, []packing.Bin{
		{Institute: 0, Number: 1},
		{Institute: 0, Number: 2},
		{Institute: 1, Number: 1},
	})
	if !slices.Equal(layout.left, []float64{0, 1, 2.4}) {
		t.Errorf("the bins begin at %v", layout.left)
	}
	want := []plot.Tick{{Value: 1, Label: "i1"}, {Value: 2.9, Label: "i2"}}
	if !slices.Equal(layout.labels, want) {
		t.Errorf("the labels are %v, want %v", layout.labels, want)
	}
}

func TestEachFormatIsWrittenTheSameEveryTime(t *testing.T) {
	for format, signature := range map[string]string{"svg": "<?xml", "png": "\x89PNG", "pdf": "%PDF"} {
		file := render(t, Order(twoChains()), format)
		if !strings.HasPrefix(file, signature) {
			t.Errorf("%s: the file begins %.8q", format, file)
		}
		if file != render(t, Order(twoChains()), format) {
			t.Errorf("%s: the same figure gives two different files", format)
		}
		if format == "pdf" && !strings.Contains(file, "Date (D:20000101000000") {
			t.Error("the PDF does not have the fixed date")
		}
	}
}

// A logarithmic axis panics on a value that is not positive.
func TestLogPanelsTakeZeros(t *testing.T) {
	zero := Point{X: 1}
	reachesZero := Point{X: 2, Y: 5, Low: 0, High: 20}
	for _, points := range [][]Point{{zero}, {zero, reachesZero}} {
		panel := Panel{LogY: true, Curves: []Curve{{Name: "cuts", Points: points}}}
		if !strings.Contains(render(t, Curves(panel), "svg"), ">cuts<") {
			t.Errorf("with %v the legend lacks the curve", points)
		}
	}
}

func TestShorten(t *testing.T) {
	for name, want := range map[string]string{
		"a\nb":                  `a\nb`,
		strings.Repeat("ë", 24): strings.Repeat("ë", 24),
		strings.Repeat("ë", 25): strings.Repeat("ë", 21) + "...",
	} {
		if got := shorten(name); got != want {
			t.Errorf("%q becomes %q, want %q", name, got, want)
		}
	}
}
