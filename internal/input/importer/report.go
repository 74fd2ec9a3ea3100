package importer

// An import says three kinds of thing. A note tells what was understood, and is
// returned with the market. A warning tells of a guess, and is passed on at
// once. A fault means that no market is returned.

import (
	"errors"
	"fmt"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// maxListed is how many faults one run lists, and how many remarks on the
// spelling of one kind of name. It is about a screenful: one mistake can recur
// in every row, and the first few then say it all.
const maxListed = 25

func (im *importer) notef(message string, args ...any) {
	im.notes = append(im.notes, fmt.Sprintf(message, args...))
}

func (im *importer) warnf(s *sheet.Sheet, message string, args ...any) {
	im.Warn(s.Name + ": " + fmt.Sprintf(message, args...))
}

func (im *importer) warnOfIgnoredColumn(s *sheet.Sheet, heading sheet.Cell) {
	im.warnf(s, "ignored column %q", heading.Text)
}

// failf records a fault in a cell.
func (im *importer) failf(s *sheet.Sheet, c sheet.Cell, message string, args ...any) {
	im.addFault(s.Errorf(c, message, args...))
}

// refusef records a fault in a table as a whole.
func (im *importer) refusef(s *sheet.Sheet, message string, args ...any) {
	im.addFault(&format.Error{File: s.Name, Err: fmt.Errorf(message, args...)})
}

func (im *importer) addFault(fault error) {
	if len(im.faults) < maxListed {
		im.faults = append(im.faults, fault)
	} else {
		im.unlistedFaults++
	}
}

func (im *importer) numFaults() int { return len(im.faults) + im.unlistedFaults }

func (im *importer) hasFaults() bool { return len(im.faults) > 0 }

// err returns the faults as one error, or nil if there is none. A cancellation
// comes before them, as it leaves the reading incomplete.
func (im *importer) err() error {
	if err := im.ctx.Err(); err != nil {
		return err
	}
	faults := im.faults
	if im.unlistedFaults > 0 {
		faults = append(faults, fmt.Errorf("and %d more", im.unlistedFaults))
	}
	return errors.Join(faults...)
}
