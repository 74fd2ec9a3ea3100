// Package figure draws the bins of a packing, the order of rotations and the
// curves of experiments, as SVG, PNG or PDF.
package figure

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/csm-toolkit/csm/internal/report/table"
)

// A Figure is panels side by side.
type Figure struct {
	panels        []*plot.Plot
	width, height vg.Length
	legend        *plot.Plot // to their right; may be nil
}

// FormatOf returns the format that a file's name asks for: "svg", "png" or "pdf".
func FormatOf(path string) (string, error) {
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if !slices.Contains([]string{"svg", "png", "pdf"}, format) {
		return "", fmt.Errorf("%s: the name of a plot must end in .svg, .png or .pdf", path)
	}
	return format, nil
}

const (
	dotsPerInch = 160
	margin      = 8 // in points
	legendWidth = 1.9 * vg.Inch
)

// Write draws the figure in a format that FormatOf returned.
func (f Figure) Write(w io.Writer, format string) error {
	var canvas vg.CanvasWriterTo
	switch format {
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(f.width, f.height), vgimg.UseDPI(dotsPerInch))}
	case "pdf":
		canvas = vgpdf.New(f.width, f.height)
	default:
		canvas = vgsvg.New(f.width, f.height)
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	if f.legend != nil {
		f.legend.Draw(draw.Crop(page, f.width-legendWidth, 0, 0, 0))
		page = draw.Crop(page, 0, -legendWidth, 0, 0)
	}
	tiles := draw.Tiles{Rows: 1, Cols: len(f.panels), PadX: 3 * margin, PadTop: margin, PadBottom: margin, PadLeft: margin, PadRight: margin}
	for k, panel := range f.panels {
		panel.Draw(tiles.At(page, k, 0))
	}
	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return err
	}
	content := file.Bytes()
	if format == "pdf" { // a fixed date of the same length makes equal figures equal files
		content = regexp.MustCompile(`Date \(D:\d{14}`).ReplaceAll(content, []byte("Date (D:20000101000000"))
	}
	_, err := w.Write(content)
	return err
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func newPanel(title, x, y string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, x, y
	p.Title.TextStyle.Font, p.Title.Padding, p.Legend.TextStyle.Font = sans(11), margin, sans(9)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(10), sans(9)
	}
	return p
}

func centred(size vg.Length) text.Style {
	return text.Style{Color: color.Black, Font: sans(size), XAlign: text.XCenter, YAlign: text.YCenter, Handler: plot.DefaultTextHandler}
}

// shorten makes a user's name fit for a label.
func shorten(name string) string {
	const longest = 24
	if runes := []rune(table.Visible(name)); len(runes) > longest {
		return string(runes[:longest-3]) + "..."
	}
	return table.Visible(name)
}

// tint returns the k-th of any number of light colours: first a few
// that are easy to tell apart, and then steps of the golden ratio round the hues.
func tint(k int) color.Color {
	scheme := [...]uint32{0x77aadd, 0xee8866, 0xeedd88, 0xffaabb, 0x99ddff, 0x44bb99, 0xbbcc33, 0xdddddd}
	if k < len(scheme) {
		return color.NRGBA{R: uint8(scheme[k] >> 16), G: uint8(scheme[k] >> 8), B: uint8(scheme[k]), A: 255}
	}
	_, hue := math.Modf(float64(k) * (math.Phi - 1))
	return color.NRGBAModel.Convert(palette.HSVA{H: hue, S: 0.2 + 0.1*float64(k%3), V: 0.96 - 0.12*float64(k%2), A: 1})
}
