package main

import (
	"bytes"
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/internal/report/figure"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

// plotFormat checks the name of a plot before the work starts.
func plotFormat(path string) (string, error) {
	if path == "" {
		return "", nil
	}
	format, err := figure.FormatOf(path)
	return format, cmp.Or(badInput(err), checkTarget(path))
}

// draw adds a plot to the report. It draws at once, while the time limit and Ctrl-C can still end the job.
func (r *report) draw(f figure.Figure, path, format string) error {
	var picture bytes.Buffer
	r.files = append(r.files, file{path, func(w io.Writer) error {
		_, err := picture.WriteTo(w)
		return err
	}})
	return f.Write(&picture, format)
}

// A binsPlot is the flags for a picture of the bins.
type binsPlot struct {
	path, format string
	alpha        float64
}

func (p *binsPlot) register(command *cobra.Command) {
	command.Flags().StringVar(&p.path, "plot", "", "draw the bins to this `file`: .svg, .png or .pdf")
	command.Flags().Float64Var(&p.alpha, "alpha", 0.5, "the `height` of the cut line in the plot")
}

func (p *binsPlot) check() (err error) {
	if !(0 <= p.alpha && p.alpha < 1) {
		return badInputf("--alpha must be at least 0 and below 1")
	}
	p.format, err = plotFormat(p.path)
	return err
}

func (p *binsPlot) attach(r *report, m *market.Market, d *packing.Decomposition) error {
	if p.path == "" {
		return nil
	}
	return r.draw(figure.Bins(m, d, p.alpha), p.path, p.format)
}
