package figure

// This file has the fonts, labels and colours that the figures share.

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/csm-toolkit/csm/internal/report/table"
)

// sans returns a font that is built into the program, so that a figure is the same on every machine.
func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func newPanel(title, xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.Title.Text = title
	p.Title.TextStyle.Font = sans(11)
	p.Title.Padding = margin
	p.Legend.TextStyle.Font = sans(9)
	p.X.Label.Text = xLabel
	p.Y.Label.Text = yLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font = sans(10)
		axis.Tick.Label.Font = sans(9)
	}
	return p
}

func setRange(axis *plot.Axis, low, high float64) {
	axis.Min = low
	axis.Max = high
}

// centred returns the style of a label that is centred on its point.
func centred(size vg.Length) text.Style {
	return text.Style{
		Color:   color.Black,
		Font:    sans(size),
		XAlign:  text.XCenter,
		YAlign:  text.YCenter,
		Handler: plot.DefaultTextHandler,
	}
}

// shorten makes a user's name fit for a label.
func shorten(name string) string {
	const (
		longest  = 24 // turned on end, a longer label would leave little height for the bins
		ellipsis = "..."
	)
	label := table.Visible(name)
	runes := []rune(label)
	if len(runes) <= longest {
		return label
	}
	return string(runes[:longest-len(ellipsis)]) + ellipsis
}

// tint returns the k-th of any number of light colours, on which black text can be read.
func tint(k int) color.Color {
	// These few are easy to tell apart.
	first := [...]color.NRGBA{
		{R: 0x77, G: 0xaa, B: 0xdd, A: 0xff}, // blue
		{R: 0xee, G: 0x88, B: 0x66, A: 0xff}, // orange
		{R: 0xee, G: 0xdd, B: 0x88, A: 0xff}, // yellow
		{R: 0xff, G: 0xaa, B: 0xbb, A: 0xff}, // pink
		{R: 0x99, G: 0xdd, B: 0xff, A: 0xff}, // cyan
		{R: 0x44, G: 0xbb, B: 0x99, A: 0xff}, // mint
		{R: 0xbb, G: 0xcc, B: 0x33, A: 0xff}, // lime
		{R: 0xdd, G: 0xdd, B: 0xdd, A: 0xff}, // grey
	}
	if k < len(first) {
		return first[k]
	}
	// Steps of the golden ratio spread any number of hues evenly round the circle.
	_, hue := math.Modf(float64(k) * (math.Phi - 1))
	saturation := 0.2 + 0.1*float64(k%3)
	brightness := 0.96 - 0.12*float64(k%2)
	return color.NRGBAModel.Convert(palette.HSVA{H: hue, S: saturation, V: brightness, A: 1})
}
