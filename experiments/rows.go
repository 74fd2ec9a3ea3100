package experiments

// This file is the format of a study's CSV file: a header, and a row for each
// trial. No cell needs quoting, so a row is one line, split at its commas.

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/text/textio"
)

// settingColumns come before a trial's values. But for the first, they are named
// after the arguments of `csm generate` that make the trial's market again.
// Only a study of ties has the tie rate, so that the saved logs of the others still resume.
func (s study) settingColumns() string {
	const common = "trial,seed,family,applicants,institutes,list-length,depth,slack"
	if s.hasTies() {
		return common + ",tie-rate"
	}
	return common
}

// A trialSet holds finished trials by their number.
type trialSet map[int]trial

// sorted returns the trials in the order of their numbers.
func (set trialSet) sorted() []trial {
	return slices.SortedFunc(maps.Values(set), func(a, b trial) int {
		return cmp.Compare(a.number, b.number)
	})
}

func (s study) header() string {
	return s.settingColumns() + "," + strings.Join(s.measures, ",")
}

// formatRow returns the line of a trial. In the file, trials count from 1.
func (s study) formatRow(t trial) []byte {
	p := s.params(t)
	line := fmt.Appendf(nil, "%d,%d,%s,%d,%d,%d,%d,%g",
		t.number+1, t.seed, p.Family, p.Applicants, p.Institutes, p.ListLength, p.Depth, p.Slack)
	if s.hasTies() {
		line = fmt.Appendf(line, ",%g", p.TieRate)
	}
	for _, value := range t.values {
		line = append(line, ',')
		line = textio.AppendNumber(line, value)
	}
	return append(line, '\n')
}

// parseRow is the inverse of formatRow. It does not read the setting, which
// follows from the trial's number.
func (s study) parseRow(line string) (trial, error) {
	cells := strings.Split(line, ",")
	firstValue := strings.Count(s.settingColumns(), ",") + 1
	columns := firstValue + len(s.measures)
	if len(cells) != columns {
		return trial{}, fmt.Errorf("the row has %d cells, and the header %d", len(cells), columns)
	}
	number, numberErr := strconv.Atoi(cells[0])
	seed, seedErr := strconv.ParseUint(cells[1], 10, 64)
	if numberErr != nil || seedErr != nil || number < 1 {
		return trial{}, errors.New("the row does not begin with a trial's number and seed")
	}
	t := trial{number: number - 1, seed: seed}
	for _, cell := range cells[firstValue:] {
		value, err := strconv.ParseFloat(cell, 64)
		if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
			return trial{}, fmt.Errorf("%q is not a number", cell)
		}
		t.values = append(t.values, value)
	}
	return t, nil
}

// readTrials adds the trials of a file to a set. It passes over a last line
// that has no end, as a crash cut it short.
func (s study) readTrials(path string, into trialSet) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	wholeLines := content[:bytes.LastIndexByte(content, '\n')+1]
	lineNumber := 0
	for line := range bytes.Lines(wholeLines) {
		lineNumber++
		text := strings.TrimRight(string(line), "\r\n")
		if lineNumber == 1 {
			err = s.checkHeader(text)
		} else {
			err = s.addRow(text, into)
		}
		if err != nil {
			return &format.Error{File: path, Line: lineNumber, Column: 1, Err: err}
		}
	}
	return nil
}

func (s study) checkHeader(line string) error {
	if line != s.header() {
		return errors.New("this is not the header of that study's trials")
	}
	return nil
}

// addRow adds the trial of one line. A trial may come twice, from a shard and
// from a whole run, but not from runs with different seeds.
func (s study) addRow(line string, into trialSet) error {
	t, err := s.parseRow(line)
	if err != nil {
		return err
	}
	earlier, found := into[t.number]
	if found && earlier.seed != t.seed {
		return fmt.Errorf("trial %d is there twice, with different seeds", t.number+1)
	}
	into[t.number] = t
	return nil
}
