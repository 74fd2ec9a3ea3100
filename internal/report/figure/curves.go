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

// A Panel is one chart of curves.
type Panel struct {
	Title, X, Y string
	LogY        bool
	Curves      []Curve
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

// Curves draws the panels side by side, and the legend of the first to their right.
func Curves(panels ...Panel) Figure {
	f := Figure{height: 3.3 * vg.Inch}
	legend := newPanel("", "", "")
	legend.HideAxes()
	legend.Legend.Top, legend.Legend.Left, legend.Legend.YOffs = true, true, -30
	legend.Legend.Padding = 5
	for number, panel := range panels {
		p := newPanel(panel.Title, panel.X, panel.Y)
		grid := plotter.NewGrid()
		grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{Y: 225}
		p.Add(grid)
		var ticks plot.ConstantTicks
		for _, curve := range panel.Curves {
			style := slices.IndexFunc(panels[0].Curves, func(c Curve) bool { return c.Name == curve.Name })
			line := newCurvePlotter(curve, max(style, 0), panel.LogY)
			if p.Add(line); number == 0 {
				legend.Legend.Add(curve.Name, line)
			}
			for _, point := range curve.Points {
				if tick := (plot.Tick{Value: point.X, Label: strconv.FormatFloat(point.X, 'g', 4, 64)}); !slices.Contains(ticks, tick) {
					ticks = append(ticks, tick)
				}
			}
		}
		pad := max(p.X.Max-p.X.Min, 0.1) / 20
		if p.X.Tick.Marker, p.X.Min, p.X.Max = ticks, p.X.Min-pad, p.X.Max+pad; panel.LogY && p.Y.Min <= p.Y.Max {
			p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: -1}
			p.Y.Min, p.Y.Max = math.Pow(10, math.Floor(math.Log10(p.Y.Min))), math.Pow(10, math.Floor(math.Log10(p.Y.Max))+1)
		} else {
			p.Y.Min, p.Y.Max = min(p.Y.Min, 0), max(1.05*p.Y.Max, 1e-3)
		}
		f.panels, f.width = append(f.panels, p), f.width+3.4*vg.Inch
	}
	f.legend, f.width = legend, f.width+legendWidth
	return f
}

type curvePlotter struct {
	points []Point
	line   draw.LineStyle
	glyph  draw.GlyphStyle
}

// newCurvePlotter styles curve number k in colours that the colour-blind can tell apart, with a mark of its own for print in grey.
func newCurvePlotter(curve Curve, k int, log bool) curvePlotter {
	colours := []color.NRGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {0, 0, 0, 255}}
	shapes := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{}, draw.RingGlyph{}}
	c := curvePlotter{
		line:  draw.LineStyle{Color: colours[k%len(colours)], Width: 1.3},
		glyph: draw.GlyphStyle{Color: colours[k%len(colours)], Radius: 2.8, Shape: shapes[k%len(shapes)]},
	}
	for _, point := range curve.Points {
		if log && point.Low <= 0 {
			point.Low = point.Y
		}
		if !log || point.Y > 0 {
			c.points = append(c.points, point)
		}
	}
	return c
}

func (c curvePlotter) DataRange() (xMin, xMax, yMin, yMax float64) {
	xMin, xMax, yMin, yMax = math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, p := range c.points {
		xMin, xMax, yMin, yMax = min(xMin, p.X), max(xMax, p.X), min(yMin, p.Low), max(yMax, p.High)
	}
	return xMin, xMax, yMin, yMax
}

func (c curvePlotter) Plot(canvas draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&canvas)
	var line []vg.Point
	for _, point := range c.points {
		line = append(line, vg.Point{X: x(point.X), Y: y(point.Y)})
		canvas.StrokeLine2(draw.LineStyle{Color: c.line.Color, Width: 0.7}, x(point.X), y(point.Low), x(point.X), y(point.High))
		canvas.DrawGlyphNoClip(c.glyph, line[len(line)-1])
	}
	canvas.StrokeLines(c.line, line)
}

func (c curvePlotter) Thumbnail(canvas *draw.Canvas) {
	canvas.StrokeLine2(c.line, canvas.Min.X, canvas.Center().Y, canvas.Max.X, canvas.Center().Y)
	canvas.DrawGlyphNoClip(c.glyph, canvas.Center())
}
