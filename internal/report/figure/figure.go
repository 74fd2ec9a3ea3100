// Package figure draws the bins of a packing, the order of rotations and the
// curves of experiments, as SVG, PNG or PDF. Equal figures give equal files.
//
// Lengths without a unit are in points, of which an inch has 72.
package figure

import (
	"bytes"
	"cmp"
	"fmt"
	"image/color"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

const (
	dotsPerInch = 160           // of a PNG; the smallest labels are still legible
	margin      = 8             // around the panels, and under a title
	legendWidth = 1.9 * vg.Inch // room for the longest name of a study's curve
)

// A Figure is panels side by side, in one row or several.
type Figure struct {
	panels        []*plot.Plot
	columns       int // panels in a row; 0 puts all in one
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

// Write draws the figure in a format that FormatOf returned.
func (f Figure) Write(w io.Writer, format string) error {
	canvas := f.newCanvas(format)
	f.draw(draw.New(canvas))

	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return err
	}
	content := file.Bytes()
	if format == "pdf" {
		content = withFixedDates(content)
	}
	_, err := w.Write(content)
	return err
}

func (f Figure) newCanvas(format string) vg.CanvasWriterTo {
	switch format {
	case "png":
		image := vgimg.NewWith(vgimg.UseWH(f.width, f.height), vgimg.UseDPI(dotsPerInch))
		return vgimg.PngCanvas{Canvas: image}
	case "pdf":
		return vgpdf.New(f.width, f.height)
	default:
		return vgsvg.New(f.width, f.height)
	}
}

// draw paints a white page, the legend at its right edge, and the panels in the rest.
func (f Figure) draw(page draw.Canvas) {
	page.SetColor(color.White)
	page.Fill(page.Path())
	if f.legend != nil {
		f.legend.Draw(draw.Crop(page, f.width-legendWidth, 0, 0, 0))
		page = draw.Crop(page, 0, -legendWidth, 0, 0)
	}
	columns := cmp.Or(f.columns, len(f.panels), 1)
	tiles := draw.Tiles{
		Rows:      (len(f.panels) + columns - 1) / columns,
		Cols:      columns,
		PadY:      3 * margin,
		PadX:      3 * margin,
		PadTop:    margin,
		PadBottom: margin,
		PadLeft:   margin,
		PadRight:  margin,
	}
	for k, panel := range f.panels {
		panel.Draw(tiles.At(page, k%columns, k/columns))
	}
}

// withFixedDates replaces the times at which a PDF says it was made. The new
// date has the same length, because a PDF finds its parts by their offsets.
func withFixedDates(pdf []byte) []byte {
	date := regexp.MustCompile(`Date \(D:\d{14}`)
	return date.ReplaceAll(pdf, []byte("Date (D:20000101000000"))
}
