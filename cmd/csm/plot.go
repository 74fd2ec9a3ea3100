package main

import (
	"bytes"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/internal/report/figure"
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

// A binsPlot is the flags for a picture of the bins.
type binsPlot struct {
	file  plotFile
	alpha float64
}

func (p *binsPlot) register(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&p.file.path, "plot", "", "draw the bins to this `file`: .svg, .png or .pdf")
	flags.Float64Var(&p.alpha, "alpha", 0.5, "the `height` of the cut line in the plot")
}

func (p *binsPlot) settle() error {
	// Put this way round, the test refuses NaN too.
	inRange := 0 <= p.alpha && p.alpha < 1
	if !inRange {
		return badInputf("--alpha must be at least 0 and below 1")
	}
	return p.file.settle()
}

// addTo adds the picture to the report, if one is wanted.
func (p *binsPlot) addTo(r *report, m *market.Market, d *packing.Decomposition) error {
	if p.file.path == "" {
		return nil
	}
	return r.addPlot(p.file, figure.Bins(m, d, p.alpha))
}
