package importer

import (
	"fmt"
	"strconv"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// readApplicantCapacities applies --applicant-capacity, which is a number for all or the heading of an attribute.
func (im *importer) readApplicantCapacities() {
	_, err := strconv.ParseFloat(im.ApplicantCapacity, 64)
	switch {
	case im.ApplicantCapacity == "":
		im.warnOfUnusedCapacities()
	case err == nil:
		im.setCommonCapacity()
	case im.tables.Attributes != nil && im.attributes.header == nil:
		// The attributes could not be read, and that is a fault already.
	default:
		im.readCapacityAttribute()
	}
}

func (im *importer) setCommonCapacity() {
	capacity, err := strconv.Atoi(im.ApplicantCapacity)
	if err != nil || capacity < 1 || capacity > market.MaxQuota {
		im.addFault(fmt.Errorf("--applicant-capacity: %s is not a whole number from 1 to %d",
			im.ApplicantCapacity, market.MaxQuota))
		return
	}
	for a := range im.spec.Applicants {
		im.spec.Applicants[a].Capacity = capacity
	}
	im.notef("Each applicant may hold %d place(s).", capacity)
}

func (im *importer) readCapacityAttribute() {
	column, hint := im.attributeColumn(im.ApplicantCapacity)
	if column < 0 {
		im.addFault(fmt.Errorf("--applicant-capacity: unknown attribute %q%s", im.ApplicantCapacity, hint))
		return
	}
	s := im.tables.Attributes
	heading := im.attributes.header[column].Text
	numbers := im.newNumberReader(s)
	owners, cells := im.filledAttribute(column)
	for k, a := range owners {
		capacity, err := numbers.seats(cells[k].Text)
		if err != nil {
			im.failf(s, cells[k], "the applicant's capacity: %w", err)
			continue
		}
		im.spec.Applicants[a].Capacity = capacity
	}
	if blanks := len(im.spec.Applicants) - len(owners); blanks > 0 {
		im.warnf(s, "%d applicant(s) have no %s, and may hold one place", blanks, heading)
	}

	var several, none int
	for _, applicant := range im.spec.Applicants {
		if applicant.Capacity > 1 {
			several++
		} else if applicant.Capacity == 0 {
			none++
		}
	}
	im.notef("By %s, %d applicant(s) may hold several places, and %d may hold none.", heading, several, none)
}

// warnOfUnusedCapacities speaks of each column of numbers that the user may expect to be read as capacities.
func (im *importer) warnOfUnusedCapacities() {
	priorityColumn, _ := im.attributeColumn(im.Priority)
	for column, heading := range im.attributes.header {
		if column == priorityColumn || !headsApplicantCapacity(heading) || im.ignored(heading) {
			continue
		}
		_, cells := im.filledAttribute(column)
		hasNumber := func(c sheet.Cell) bool { return hasDigit(c.Text) }
		if fraction([]sheet.Row{cells}, 0, hasNumber) > 0.5 {
			im.warnf(im.tables.Attributes, "column %q is only an attribute, and each applicant holds one place; "+
				"say --applicant-capacity %q to use it, or --applicant-capacity 1", heading.Text, heading.Text)
		}
	}
}

// headsApplicantCapacity is true of "Capacity", "Places wanted" and "Number of courses", but not of "Max grade".
func headsApplicantCapacity(heading sheet.Cell) bool {
	const (
		amountWords = "seats places slots spots positions quota cap max maximum limit"
		countWords  = "number no num many wanted needed required requested allowed"
		fillWords   = "of how to take do you want"
	)
	if mentions(heading, "capacity capacities") {
		return true
	}
	if !saysOnly(heading, amountWords, countWords, fillWords, applicantWords, instituteWords) {
		return false
	}
	// "Course number" is a code, and "Number of courses" a count.
	countsInstitutes := mentions(heading, instituteWords) && mentions(heading, "of num many wanted needed")
	return countsInstitutes || mentions(heading, amountWords)
}
