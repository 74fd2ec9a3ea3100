package experiments

// A trial's setting follows from its number, so a log can be read only under the
// design that wrote it. The integrality and convergence studies once had other
// settings, in which several factors moved together. This file keeps those
// designs, so that their logs still resume and summarise. Each has fewer columns
// than the present design, and so a log's header tells which it belongs to.

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/report/figure"
)

// designIn returns the study's earlier design if dir holds a log of that, and otherwise the study itself.
func (s study) designIn(dir string) (study, error) {
	if s.earlier == nil {
		return s, nil
	}
	paths, err := s.logsIn(cmp.Or(dir, "."))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return study{}, err
	}
	earlier := s.earlier()
	for _, path := range paths {
		header, err := firstLine(path)
		if err != nil {
			return study{}, err
		}
		if header == earlier.header() {
			earlier.superseded = true
			return earlier, nil
		}
	}
	return s, nil
}

// firstLine returns the first line of a file, or nothing if it has none that could be a header.
func firstLine(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close() //nolint:errcheck // it is only read

	// If this fails, so will the reading of the trials, which says where.
	lines := bufio.NewScanner(file)
	lines.Scan()
	return lines.Text(), nil
}

// earlierIntegralityStudy crosses four sizes with three depths and two slacks.
// Its quotas are another share of the seats at each size, so only the depth can be plotted.
func earlierIntegralityStudy() study {
	s := integralityStudy()
	s.defaultTrials = 100
	// These measures are the first of the present ones.
	measured := relaxations()[:5]
	s.measures = s.measures[:gapColumn(len(measured))]
	s.examples = gapShrinker(measured)

	sizes := []int{9, 12, 15, 18}
	slacks := []float64{-0.4, 0.2}
	setting := func(applicants, depth int, slack float64) generate.Params {
		p := integralityBaseline()
		p.Applicants = applicants
		p.Depth = depth
		p.Slack = slack
		return p
	}
	s.settings = nil
	var plotted []series
	for _, applicants := range sizes {
		for depth := range 3 {
			for _, slack := range slacks {
				s.settings = append(s.settings, setting(applicants, depth, slack))
			}
		}
		for _, slack := range slacks {
			along := byDepth(setting(applicants, 0, slack), 0, 1, 2)
			along.title = fmt.Sprintf("%d applicants, slack %g", applicants, slack)
			plotted = append(plotted, along)
		}
	}
	s.summarise = func(samples []sample) ([]Table, []figure.Panel) {
		tables := []Table{settingGapTable(samples, measured), overallGapTable(samples, measured)}
		return tables, gapPanels(samples, measured, plotted)
	}
	return s
}

// earlierConvergenceStudy adds seats to ten institutes. Its quotas can bind at every size but the least.
func earlierConvergenceStudy() study {
	start := generate.Params{
		Family:     generate.Opposed,
		Institutes: 10,
		ListLength: 10,
		Depth:      2,
		Slack:      0.25,
		MaxWeight:  100,
	}
	along := bySeats(start, 2, 4, 6, 8)
	along.title = "By seats and quotas"

	s := convergenceStudy()
	s.defaultTrials = 5
	s.settings = along.settings
	s.measures = s.measures[:loopRotationsColumn()]
	s.summarise = func(samples []sample) ([]Table, []figure.Panel) {
		return []Table{loopTable("summary", loopTitle, samples)}, loopPanels(samples, along)
	}
	return s
}
