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

// The size of a figure of bins. It grows with their number, from what the title
// needs to what a wide screen shows.
const (
	binWidth      = 56 // enough for a short name, written across
	yAxisWidth    = 70
	minBinsWidth  = 5 * vg.Inch
	maxBinsWidth  = 16 * vg.Inch
	minBinsHeight = 3.4 * vg.Inch
	maxBinsHeight = 6 * vg.Inch
)

// Bins draws each bin as a column of items coloured by applicant, with the cut at height alpha.
func Bins(m *market.Market, d *packing.Decomposition, alpha float64) Figure {
	layout := layOutBins(m, d.Bins)
	width := clamp(vg.Length(layout.end)*binWidth+yAxisWidth, minBinsWidth, maxBinsWidth)
	height := clamp(width/2, minBinsHeight, maxBinsHeight)

	p := newPanel(fmt.Sprintf("Bins, cut at alpha = %.4g", alpha), kindOfOwners(d.Bins), "height")
	setRange(&p.X, 0, max(layout.end, 1))
	labelInstitutes(&p.X, layout.labels, width-yAxisWidth)
	setRange(&p.Y, 0, 1)
	p.Y.Tick.Marker = plot.ConstantTicks{
		{Value: 0, Label: "0"},
		{Value: 0.25, Label: "0.25"},
		{Value: 0.5, Label: "0.5"},
		{Value: 0.75, Label: "0.75"},
		{Value: 1, Label: "1"},
	}
	p.Add(binPlotter{m: m, bins: d.Bins, left: layout.left, alpha: alpha})
	return Figure{panels: []*plot.Plot{p}, width: width, height: height}
}

func clamp(length, least, most vg.Length) vg.Length {
	return min(max(length, least), most)
}

// A binLayout says where things stand on the x axis, on which a bin has width 1.
type binLayout struct {
	left   []float64   // the left edge of each bin
	end    float64     // the right edge of the last
	labels []plot.Tick // each institute's name, under the middle of its bins
}

// layOutBins sets the bins of an institute side by side, with a gap before those
// of the next. Bins come in the order of the institutes, and each numbers its own from 1.
func layOutBins(m *market.Market, bins []packing.Bin) binLayout {
	// With many bins the gap grows, so as to stay visible: to a 200th of them
	// all, or to a quarter of those of a mean institute if that is less.
	const leastGap = 0.4
	gap := max(leastGap, float64(len(bins))/max(200, 4*float64(len(m.Trees()))))

	var layout binLayout
	for k, bin := range bins {
		if bin.Number == 1 && k > 0 {
			layout.end += gap
		}
		layout.left = append(layout.left, layout.end)
		layout.end++

		lastOfInstitute := k == len(bins)-1 || bins[k+1].Number == 1
		if lastOfInstitute {
			middle := layout.end - float64(bin.Number)/2
			name := shorten(ownerOf(m, bin))
			layout.labels = append(layout.labels, plot.Tick{Value: middle, Label: name})
		}
	}
	return layout
}

// ownerOf names the institute or the group that has a bin.
func ownerOf(m *market.Market, bin packing.Bin) string {
	if bin.Institute == market.NoInstitute {
		return m.ClassName(bin.Tree)
	}
	return m.InstituteName(bin.Institute)
}

// kindOfOwners says what the names under the bins stand for.
func kindOfOwners(bins []packing.Bin) string {
	ofGroups := 0
	for _, bin := range bins {
		if bin.Institute == market.NoInstitute {
			ofGroups++
		}
	}
	switch ofGroups {
	case 0:
		return "institute"
	case len(bins):
		return "group"
	}
	return "group or institute"
}

// labelInstitutes puts labels on an axis of the given length. It turns them on
// end if they would overlap, and thins them out if they still would.
func labelInstitutes(axis *plot.Axis, labels []plot.Tick, length vg.Length) {
	style := &axis.Tick.Label
	room := length / vg.Length(max(1, len(labels)))
	lineHeight := 1.3 * style.Font.Size
	stride := int(1 + lineHeight/room)

	var kept plot.ConstantTicks
	for k, label := range labels {
		if style.Width(label.Label) > room {
			style.Rotation = math.Pi / 2
			style.XAlign = text.XRight
			style.YAlign = text.YCenter
		}
		if k%stride == 0 {
			kept = append(kept, label)
		}
	}
	axis.Tick.Length = 0
	axis.Tick.Marker = kept
}

// A binPlotter is the [plot.Plotter] of the bins and the cut.
type binPlotter struct {
	m     *market.Market
	bins  []packing.Bin
	left  []float64 // by bin
	alpha float64
}

func (b binPlotter) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	for k, bin := range b.bins {
		for _, item := range bin.Items {
			from, _ := item.From.Float64()
			to, _ := item.To.Float64()
			box := vg.Rectangle{
				Min: vg.Point{X: x(b.left[k]), Y: y(from)},
				Max: vg.Point{X: x(b.left[k] + 1), Y: y(to)},
			}
			b.drawItem(c, box, b.m.Applicant(item.Pair))
		}
	}
	dashedRed := draw.LineStyle{Color: color.NRGBA{R: 190, A: 255}, Width: 1.5, Dashes: []vg.Length{6, 3}}
	c.StrokeLine2(dashedRed, c.Min.X, y(b.alpha), c.Max.X, y(b.alpha))
}

func (b binPlotter) drawItem(c draw.Canvas, box vg.Rectangle, a market.Applicant) {
	c.SetColor(tint(int(a)))
	c.Fill(box.Path())
	const outlinedAbove = 4 // an outline would hide the colour of a narrower box
	if box.Size().X > outlinedAbove {
		c.SetLineStyle(draw.LineStyle{Color: color.Gray{Y: 70}, Width: 0.5})
		c.Stroke(box.Path())
	}
	labelItem(c, box, shorten(b.m.ApplicantName(a)))
}

// labelItem writes a name across its box, or else upwards, or else not at all.
// The name stands at the upper end, clear of a cut through the middle.
func labelItem(c draw.Canvas, box vg.Rectangle, name string) {
	const (
		fontSize = 9
		padding  = 4  // at both ends of the name together
		inset    = 10 // from the upper edge to the middle of a name that is written across
	)
	style := centred(fontSize)
	length := style.Width(name) + padding
	size := box.Size()
	middle := box.Min.X + size.X/2

	fitsAcross := length < size.X && size.Y > fontSize+2
	fitsUpwards := length < size.Y && size.X > fontSize+1
	switch {
	case fitsAcross:
		c.FillText(style, vg.Point{X: middle, Y: box.Max.Y - min(inset, size.Y/2)}, name)
	case fitsUpwards:
		style.Rotation = math.Pi / 2
		c.FillText(style, vg.Point{X: middle, Y: box.Max.Y - length/2}, name)
	}
}
