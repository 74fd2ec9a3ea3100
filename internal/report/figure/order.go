package figure

import (
	"fmt"
	"image/color"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/csm-toolkit/csm/combinatorial"
)

// The size of a figure of the order.
const (
	maxSpacing    = 34           // between neighbours; a circle then holds a number of three digits
	maxOrderSide  = 18 * vg.Inch // beyond this the spacing shrinks, so that a PNG stays of modest size
	minOrderWidth = 4 * vg.Inch  // room for the title
	titleHeight   = 50
	// minBandLayers is how many layers a band takes before the next begins. At
	// the full spacing, they are about as wide as a screen.
	minBandLayers = 32
)

// Order draws the rotations from left to right, each joined to those directly
// before it. A long order goes on in further bands, like lines of text.
func Order(before [][]combinatorial.Rotation) Figure {
	o := orderPlotter{before: before, layering: newLayering(before)}
	o.bandRows = o.tallest + 1

	// A very long order gets wider bands, so that the figure is about square.
	o.bandLayers = minBandLayers
	for o.bandLayers*o.bandLayers < o.layers*o.bandRows {
		o.bandLayers++
	}
	bands := (o.layers + o.bandLayers - 1) / o.bandLayers
	columns := vg.Length(min(o.layers, o.bandLayers))
	rows := vg.Length(bands * o.bandRows)
	spacing := min(maxSpacing, maxOrderSide/max(columns, rows))
	o.radius = 0.3 * spacing

	p := newPanel(fmt.Sprintf("%d rotations, earlier ones to the left", len(before)), "", "")
	p.HideAxes()
	setRange(&p.X, -1, float64(columns))
	setRange(&p.Y, -float64(rows), 0)
	p.Add(o)
	return Figure{
		panels: []*plot.Plot{p},
		width:  max(spacing*(columns+1), minOrderWidth),
		height: spacing*rows + titleHeight,
	}
}

// An orderPlotter is the [plot.Plotter] of the rotations and their edges.
type orderPlotter struct {
	layering
	before     [][]combinatorial.Rotation
	bandLayers int       // the width of a band
	bandRows   int       // its height, with one empty row to part it from the next
	radius     vg.Length // of a rotation's circle
}

// A locator returns the point of rotation r as seen from a band. If r is in
// another band, the point lies beyond this band's left or right end.
type locator func(r, band int) vg.Point

func (o orderPlotter) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	locate := func(r, band int) vg.Point {
		column := o.layer[r] - band*o.bandLayers
		row := (float64(band)+0.5)*float64(o.bandRows) + o.offset[r]
		return vg.Point{X: x(float64(column)), Y: y(-row)}
	}
	// The circles come last, and cover the ends of the edges.
	o.drawEdges(c, locate)
	o.drawRotations(c, locate)
}

func (o orderPlotter) bandOf(r int) int { return o.layer[r] / o.bandLayers }

// drawEdges draws an edge once in each band that it passes through, clipped at the band's ends.
func (o orderPlotter) drawEdges(c draw.Canvas, locate locator) {
	style := draw.LineStyle{Color: color.Gray{Y: 110}, Width: min(0.8, o.radius/6)}
	for r, predecessors := range o.before {
		for _, predecessor := range predecessors {
			earlier := int(predecessor)
			span := o.layer[r] - o.layer[earlier]
			for band := o.bandOf(earlier); band <= o.bandOf(r); band++ {
				line := o.edge(locate(earlier, band), locate(r, band), span)
				c.StrokeLines(style, c.ClipLinesX(line)...)
			}
		}
	}
}

// edge returns the line of an edge that spans some layers. One that spans several
// is bowed into a parabola, so that it does not run through the rotations between.
func (o orderPlotter) edge(from, to vg.Point, span int) []vg.Point {
	if span == 1 {
		return []vg.Point{from, to}
	}
	const (
		pieces = 12  // enough to look smooth
		bow    = 6.5 // the middle rises by a quarter of this many radii, which is about half a row
	)
	points := make([]vg.Point, pieces+1)
	for k := range points {
		t := vg.Length(k) / pieces
		straight := from.Add(to.Sub(from).Scale(t))
		rise := bow * o.radius * t * (1 - t)
		points[k] = straight.Add(vg.Point{Y: rise})
	}
	return points
}

func (o orderPlotter) drawRotations(c draw.Canvas, locate locator) {
	const numberedAbove = 7 // in a circle of a smaller radius, a number could not be read
	circle := draw.GlyphStyle{Color: tint(0), Radius: o.radius, Shape: draw.CircleGlyph{}}
	for r := range o.before {
		centre := locate(r, o.bandOf(r))
		c.DrawGlyphNoClip(circle, centre)
		if o.radius > numberedAbove {
			c.FillText(centred(0.8*o.radius), centre, strconv.Itoa(r+1))
		}
	}
}
