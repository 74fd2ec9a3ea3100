package figure

import (
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The size of one panel of curves. Three of them and the legend fit across a screen.
const (
	panelWidth  = 3.4 * vg.Inch
	panelHeight = 3.3 * vg.Inch
)

// A Panel is one chart of curves.
type Panel struct {
	Title, X, Y string
	LogY        bool
	// Snug fits both axes to the points, and puts their ticks at round numbers.
	Snug   bool
	Curves []Curve
}

// A Curve is a named line through points with intervals.
type Curve struct {
	Name   string
	Points []Point
}

// A Point is a value Y at X, with an interval from Low to High.
type Point struct {
	X, Y, Low, High float64
}

// Curves draws the panels side by side, and the legend of the first to their
// right. A curve looks the same in every panel that has one of its name.
// More than four panels go in rows of three.
func Curves(panels ...Panel) Figure {
	var inLegend []Curve
	if len(panels) > 0 {
		inLegend = panels[0].Curves
	}
	f := Figure{height: panelHeight, legend: newLegend(inLegend)}
	for _, panel := range panels {
		f.panels = append(f.panels, panel.plot(inLegend))
		f.width += panelWidth
	}
	if len(panels) > 4 {
		f.columns = 3
		f.width = 3 * panelWidth
		f.height *= vg.Length((len(panels) + 2) / 3)
	}
	f.width += legendWidth
	return f
}

// newLegend returns a panel that holds nothing but the legend of some curves.
func newLegend(curves []Curve) *plot.Plot {
	p := newPanel("", "", "")
	p.HideAxes()
	p.Legend.Top = true
	p.Legend.Left = true
	p.Legend.YOffs = -30 // it starts below the other panels' titles
	p.Legend.Padding = 5
	for _, curve := range curves {
		p.Legend.Add(curve.Name, styleOf(curve, curves))
	}
	return p
}

func (panel Panel) plot(inLegend []Curve) *plot.Plot {
	p := newPanel(panel.Title, panel.X, panel.Y)
	grid := plotter.NewGrid()
	grid.Vertical.Color = nil
	grid.Horizontal.Color = color.Gray{Y: 225}
	p.Add(grid)

	// Adding a curve widens both axes to hold it.
	for _, curve := range panel.Curves {
		points := curve.Points
		if panel.LogY {
			points = positive(points)
		}
		p.Add(curvePlotter{points: points, style: styleOf(curve, inLegend)})
	}

	if panel.Snug {
		fitSnugly(&p.X)
		fitSnugly(&p.Y)
		return p
	}
	fitX(&p.X, panel.Curves)
	hasPoints := p.Y.Min <= p.Y.Max
	if panel.LogY && hasPoints {
		fitLogY(&p.Y)
	} else {
		fitLinearY(&p.Y)
	}
	return p
}

// positive returns what a logarithmic axis can show: the points above 0, and of
// an interval that reaches 0 only the upper half.
func positive(points []Point) []Point {
	var shown []Point
	for _, point := range points {
		if point.Low <= 0 {
			point.Low = point.Y
		}
		if point.Y > 0 {
			shown = append(shown, point)
		}
	}
	return shown
}

// fitX puts a tick at each X that has a point, and keeps the outer points off the edges.
func fitX(axis *plot.Axis, curves []Curve) {
	var ticks plot.ConstantTicks
	for _, curve := range curves {
		for _, point := range curve.Points {
			tick := plot.Tick{Value: point.X, Label: strconv.FormatFloat(point.X, 'g', 4, 64)}
			if !slices.Contains(ticks, tick) {
				ticks = append(ticks, tick)
			}
		}
	}
	axis.Tick.Marker = ticks

	const leastSpan = 0.1 // a single X must still give the axis some length
	padding := max(axis.Max-axis.Min, leastSpan) / 20
	setRange(axis, axis.Min-padding, axis.Max+padding)
}

// fitSnugly keeps the outer points off the edges.
func fitSnugly(axis *plot.Axis) {
	padding := (axis.Max - axis.Min) / 20
	if padding == 0 {
		padding = max(1, math.Abs(axis.Max)/20)
	}
	setRange(axis, axis.Min-padding, axis.Max+padding)
}

// fitLogY widens the axis to whole powers of ten, which are the ticks that get labels.
func fitLogY(axis *plot.Axis) {
	axis.Scale = plot.LogScale{}
	axis.Tick.Marker = plot.LogTicks{Prec: -1}
	lowest := math.Floor(math.Log10(axis.Min))
	highest := math.Floor(math.Log10(axis.Max)) + 1
	setRange(axis, math.Pow(10, lowest), math.Pow(10, highest))
}

// fitLinearY makes the axis include 0, and leaves a little room above the highest point.
func fitLinearY(axis *plot.Axis) {
	const leastHeight = 1e-3 // curves that are all 0 must still give the axis some length
	setRange(axis, min(axis.Min, 0), max(1.05*axis.Max, leastHeight))
}

// A curveStyle is how one curve looks. It is also the curve's [plot.Thumbnailer] in the legend.
type curveStyle struct {
	line  draw.LineStyle
	glyph draw.GlyphStyle
}

// styleOf styles a curve by its position in the legend. The colours are ones that
// the colour-blind can tell apart, and each has a mark of its own for print in grey.
func styleOf(curve Curve, inLegend []Curve) curveStyle {
	looks := []struct {
		colour color.NRGBA
		mark   draw.GlyphDrawer
	}{
		{color.NRGBA{R: 0, G: 114, B: 178, A: 255}, draw.CircleGlyph{}},  // blue
		{color.NRGBA{R: 213, G: 94, B: 0, A: 255}, draw.BoxGlyph{}},      // vermilion
		{color.NRGBA{R: 0, G: 158, B: 115, A: 255}, draw.PyramidGlyph{}}, // green
		{color.NRGBA{R: 204, G: 121, B: 167, A: 255}, draw.CrossGlyph{}}, // purple
		{color.NRGBA{R: 0, G: 0, B: 0, A: 255}, draw.RingGlyph{}},        // black
	}
	position := slices.IndexFunc(inLegend, func(c Curve) bool { return c.Name == curve.Name })
	look := looks[max(position, 0)%len(looks)]
	return curveStyle{
		line:  draw.LineStyle{Color: look.colour, Width: 1.3},
		glyph: draw.GlyphStyle{Color: look.colour, Radius: 2.8, Shape: look.mark},
	}
}

func (s curveStyle) Thumbnail(canvas *draw.Canvas) {
	centre := canvas.Center()
	canvas.StrokeLine2(s.line, canvas.Min.X, centre.Y, canvas.Max.X, centre.Y)
	canvas.DrawGlyphNoClip(s.glyph, centre)
}

// A curvePlotter is the [plot.Plotter] and [plot.DataRanger] of one curve.
type curvePlotter struct {
	points []Point
	style  curveStyle
}

func (c curvePlotter) DataRange() (xMin, xMax, yMin, yMax float64) {
	xMin = math.Inf(1)
	xMax = math.Inf(-1)
	yMin = math.Inf(1)
	yMax = math.Inf(-1)
	for _, p := range c.points {
		xMin = min(xMin, p.X)
		xMax = max(xMax, p.X)
		yMin = min(yMin, p.Low)
		yMax = max(yMax, p.High)
	}
	return xMin, xMax, yMin, yMax
}

func (c curvePlotter) Plot(canvas draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&canvas)
	interval := draw.LineStyle{Color: c.style.line.Color, Width: 0.7}
	var line []vg.Point
	for _, point := range c.points {
		at := vg.Point{X: x(point.X), Y: y(point.Y)}
		canvas.StrokeLine2(interval, at.X, y(point.Low), at.X, y(point.High))
		canvas.DrawGlyphNoClip(c.style.glyph, at)
		line = append(line, at)
	}
	canvas.StrokeLines(c.style.line, line)
}
