package main

import (
	"bytes"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/report/figure"
	"github.com/csm-toolkit/csm/internal/report/page"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

// A plotFile is the file that --plot names.
type plotFile struct {
	path   string // empty if no plot is wanted
	format string // set by settle
}

// settle takes the format from the name, and refuses before the work a plot that could not be written after it.
func (p *plotFile) settle() error {
	if p.path == "" {
		return nil
	}
	format, err := figure.FormatOf(p.path)
	if err != nil {
		return badInput(err)
	}
	p.format = format
	return checkTarget(p.path)
}

// addPlot draws at once, while the time limit and Ctrl-C can still end the job, and leaves only the writing for later.
func (r *report) addPlot(target plotFile, f figure.Figure) error {
	var picture bytes.Buffer
	if err := f.Write(&picture, target.format); err != nil {
		return err
	}
	r.addFile(target.path, fillWithBytes(picture.Bytes()))
	return nil
}

// A picture is a plot on a page. It is drawn only if the page is written.
type picture func() (page.Picture, error)

// illustrate gives the report's page a figure, whether or not --plot asks for a file.
func (r *report) illustrate(caption string, draw func() figure.Figure) {
	r.pictures = append(r.pictures, func() (page.Picture, error) {
		var svg bytes.Buffer
		err := draw().Write(&svg, "svg")
		return page.Picture{Caption: caption, Format: "svg", Content: svg.Bytes()}, err
	})
}

// leaveOutPicture has the page say why it lacks a figure.
func (r *report) leaveOutPicture(why string) {
	r.pictures = append(r.pictures, func() (page.Picture, error) { return page.Picture{Caption: why}, nil })
}

// mostRotationsDrawn bounds the order on a page. With more, the numbers in its circles cannot be read there.
const mostRotationsDrawn = 300

func (r *report) illustrateOrder(order [][]combinatorial.Rotation) {
	switch {
	case len(order) > mostRotationsDrawn:
		r.leaveOutPicture(fmt.Sprintf("The order of more than %d rotations is left out; --plot draws it.",
			mostRotationsDrawn))
	case len(order) > 0:
		r.illustrate("The order of the rotations. The column \"after\" of the table says the same.",
			func() figure.Figure { return figure.Order(order) })
	}
}

// illustrateFrom gives the report's page the plots among some files that the run has written.
func (r *report) illustrateFrom(paths []string) {
	for _, path := range paths {
		format, err := figure.FormatOf(path)
		switch {
		case err != nil: // This file is no plot.
		case format == "pdf":
			r.leaveOutPicture("The plot is in " + path + ", as a page cannot hold a PDF.")
		default:
			r.pictures = append(r.pictures, func() (page.Picture, error) {
				content, err := os.ReadFile(path)
				return page.Picture{Caption: "The plot in " + path + ".", Format: format, Content: content}, err
			})
		}
	}
}

// A binsPlot is the flags for a picture of the bins.
type binsPlot struct {
	file  plotFile
	alpha float64
}

func (p *binsPlot) register(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&p.file.path, "plot", "", "draw the bins to this `file`: .svg, .png or .pdf")
	flags.Float64Var(&p.alpha, "alpha", 0.5, "the `height` of the cut line in the plot and on the page")
}

func (p *binsPlot) settle() error {
	// Put this way round, the test refuses NaN too.
	inRange := 0 <= p.alpha && p.alpha < 1
	if !inRange {
		return badInputf("--alpha must be at least 0 and below 1")
	}
	return p.file.settle()
}

// cutOf returns the position in the lottery of the matching at the cut line.
// It reads alpha as the decimal that was typed, so 0.3 is not just below three tenths.
func (p *binsPlot) cutOf(d *packing.Decomposition) int {
	return d.Cut(decimal.Rat(p.alpha))
}

// addTo gives the bins to the report's page, and adds the file if one is wanted.
func (p *binsPlot) addTo(r *report, m *market.Market, d *packing.Decomposition) error {
	r.bins = &binsView{packingView: packingView{m: m, d: d}, alpha: p.alpha, cut: p.cutOf(d)}
	if p.file.path == "" {
		return nil
	}
	return r.addPlot(p.file, figure.Bins(m, d, p.alpha))
}
