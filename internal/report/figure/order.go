package figure

import (
	"cmp"
	"fmt"
	"image/color"
	"io"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/csm-toolkit/csm/combinatorial"
)

// WriteDOT writes the order of the rotations for Graphviz. Rotations are numbered from 1.
func WriteDOT(w io.Writer, before [][]combinatorial.Rotation) error {
	fmt.Fprintln(w, "digraph rotations {\n  rankdir=LR;\n  node [shape=circle];")
	for r, predecessors := range before {
		fmt.Fprintf(w, "  r%d [label=\"%d\"];\n", r+1, r+1)
		for _, earlier := range predecessors {
			fmt.Fprintf(w, "  r%d -> r%d;\n", earlier+1, r+1)
		}
	}
	_, err := fmt.Fprintln(w, "}")
	return err
}

// Order draws the rotations from left to right, each joined to those directly
// before it. A long order goes on in further bands, like lines of text.
func Order(before [][]combinatorial.Rotation) Figure {
	o := newOrderPlotter(before)
	bands := (o.layers + o.perBand - 1) / o.perBand
	columns, rows := vg.Length(min(o.layers, o.perBand)), vg.Length(bands*(o.tallest+1))
	step := min(34, 18*vg.Inch/max(columns, rows))
	p := newPanel(fmt.Sprintf("%d rotations, earlier ones to the left", len(before)), "", "")
	p.HideAxes()
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = -1, float64(columns), -float64(rows), 0
	o.radius = 0.3 * step
	p.Add(o)
	return Figure{panels: []*plot.Plot{p}, width: max(step*(columns+1), 4*vg.Inch), height: step*rows + 50}
}

type orderPlotter struct {
	before                   [][]combinatorial.Rotation
	layer                    []int
	offset                   []float64 // from the middle of the band
	layers, tallest, perBand int
	radius                   vg.Length
}

// newOrderPlotter puts each rotation one layer past its predecessors, and near their mean height.
func newOrderPlotter(before [][]combinatorial.Rotation) *orderPlotter {
	o := &orderPlotter{before: before, layer: make([]int, len(before)), offset: make([]float64, len(before))}
	layers := [][]int{nil}
	for r, predecessors := range before {
		for _, earlier := range predecessors {
			o.layer[r] = max(o.layer[r], o.layer[earlier]+1)
		}
		if o.layer[r] == len(layers) {
			layers = append(layers, nil)
		}
		layers[o.layer[r]] = append(layers[o.layer[r]], r)
	}
	for _, members := range layers {
		for _, r := range members {
			for _, earlier := range before[r] {
				o.offset[r] += o.offset[earlier] / float64(len(before[r]))
			}
		}
		slices.SortStableFunc(members, func(r, s int) int { return cmp.Compare(o.offset[r], o.offset[s]) })
		for k, r := range members {
			o.offset[r] = float64(k) - float64(len(members)-1)/2
		}
		o.tallest = max(o.tallest, len(members))
	}
	for o.layers, o.perBand = len(layers), 32; o.perBand*o.perBand < o.layers*(o.tallest+1); {
		o.perBand++
	}
	return o
}

func (o *orderPlotter) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	// at places r as seen from a band, which may put it beyond that band's ends.
	at := func(r, band int) vg.Point {
		return vg.Point{X: x(float64(o.layer[r] - band*o.perBand)), Y: y(-(float64(band)+0.5)*float64(o.tallest+1) - o.offset[r])}
	}
	edge := draw.LineStyle{Color: color.Gray{Y: 110}, Width: min(0.8, o.radius/6)}
	for r, predecessors := range o.before {
		for _, earlier := range predecessors {
			for band := o.layer[earlier] / o.perBand; band <= o.layer[r]/o.perBand; band++ {
				c.StrokeLines(edge, c.ClipLinesX(o.arc(at(int(earlier), band), at(r, band), o.layer[r]-o.layer[earlier]))...)
			}
		}
	}
	for r := range o.before {
		centre := at(r, o.layer[r]/o.perBand)
		c.DrawGlyphNoClip(draw.GlyphStyle{Color: tint(0), Radius: o.radius, Shape: draw.CircleGlyph{}}, centre)
		if o.radius > 7 {
			c.FillText(centred(0.8*o.radius), centre, strconv.Itoa(r+1))
		}
	}
}

// arc bows an edge that spans several layers, so that it does not run through the rotations between.
func (o *orderPlotter) arc(from, to vg.Point, layers int) []vg.Point {
	if layers == 1 {
		return []vg.Point{from, to}
	}
	const pieces = 12
	points := make([]vg.Point, pieces+1)
	for k := range points {
		t := vg.Length(k) / pieces
		points[k] = from.Add(to.Sub(from).Scale(t)).Add(vg.Point{Y: 6.5 * o.radius * t * (1 - t)})
	}
	return points
}
