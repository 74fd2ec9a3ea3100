package figure

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

// Bins draws each bin as a column of items coloured by applicant, with the cut at height alpha.
func Bins(m *market.Market, d *packing.Decomposition, alpha float64) Figure {
	b := binPlotter{m: m, bins: d.Bins, alpha: alpha}
	var ticks plot.ConstantTicks
	gap, end := max(0.4, float64(len(d.Bins))/max(200, 4*float64(m.NumInstitutes()))), 0.0
	for k, bin := range d.Bins {
		if bin.Number == 1 && k > 0 {
			end += gap
		}
		b.left, end = append(b.left, end), end+1
		if k == len(d.Bins)-1 || d.Bins[k+1].Number == 1 {
			ticks = append(ticks, plot.Tick{Value: end - float64(bin.Number)/2, Label: shorten(m.InstituteName(bin.Institute))})
		}
	}
	width := min(max(vg.Length(end)*56+70, 5*vg.Inch), 16*vg.Inch)
	p := newPanel(fmt.Sprintf("Bins, cut at alpha = %.4g", alpha), "institute", "height")
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, max(end, 1), 0, 1
	p.X.Tick.Length, p.X.Tick.Marker = 0, fitTicks(&p.X.Tick.Label, ticks, width-70)
	p.Y.Tick.Marker = plot.ConstantTicks{{Label: "0"}, {Value: 0.25, Label: "0.25"}, {Value: 0.5, Label: "0.5"}, {Value: 0.75, Label: "0.75"}, {Value: 1, Label: "1"}}
	p.Add(b)
	return Figure{panels: []*plot.Plot{p}, width: width, height: min(max(width/2, 3.4*vg.Inch), 6*vg.Inch)}
}

// fitTicks turns the labels on end if they would overlap, and thins them out if they still would.
func fitTicks(style *text.Style, ticks plot.ConstantTicks, width vg.Length) (kept plot.ConstantTicks) {
	room := width / vg.Length(max(1, len(ticks)))
	for k, tick := range ticks {
		if style.Width(tick.Label) > room {
			style.Rotation, style.XAlign, style.YAlign = math.Pi/2, text.XRight, text.YCenter
		}
		if k%int(1+1.3*style.Font.Size/room) == 0 {
			kept = append(kept, tick)
		}
	}
	return kept
}

type binPlotter struct {
	m     *market.Market
	bins  []packing.Bin
	left  []float64
	alpha float64
}

func (b binPlotter) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	for k, bin := range b.bins {
		for _, item := range bin.Items {
			from, _ := item.From.Float64()
			to, _ := item.To.Float64()
			b.drawItem(c, vg.Rectangle{Min: vg.Point{X: x(b.left[k]), Y: y(from)}, Max: vg.Point{X: x(b.left[k] + 1), Y: y(to)}}, item.Pair)
		}
	}
	cut := draw.LineStyle{Color: color.NRGBA{R: 190, A: 255}, Width: 1.5, Dashes: []vg.Length{6, 3}}
	c.StrokeLine2(cut, c.Min.X, y(b.alpha), c.Max.X, y(b.alpha))
}

func (b binPlotter) drawItem(c draw.Canvas, box vg.Rectangle, p market.Pair) {
	c.SetColor(tint(int(b.m.Applicant(p))))
	c.Fill(box.Path())
	size := box.Size()
	if size.X > 4 {
		c.SetLineStyle(draw.LineStyle{Color: color.Gray{Y: 70}, Width: 0.5})
		c.Stroke(box.Path())
	}
	// A label stands at the top of its item, clear of a cut through the middle.
	name, style := shorten(b.m.ApplicantName(b.m.Applicant(p))), centred(9)
	switch length := style.Width(name) + 4; {
	case length < size.X && size.Y > 11:
		c.FillText(style, vg.Point{X: box.Min.X + size.X/2, Y: box.Max.Y - min(10, size.Y/2)}, name)
	case length < size.Y && size.X > 10:
		style.Rotation = math.Pi / 2
		c.FillText(style, vg.Point{X: box.Min.X + size.X/2, Y: box.Max.Y - length/2}, name)
	}
}
