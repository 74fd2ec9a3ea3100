package importer

import (
	"testing"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

func TestAHeadingMayMentionWhatItDoesNotMean(t *testing.T) {
	for text, want := range map[string]bool{
		"Student ID":      true,
		"StudentID":       true,
		"Student name":    true,
		"Student's grade": false,
		"student 7":       false,
	} {
		heading := sheet.Cell{Text: text}
		if !mentions(heading, applicantWords) {
			t.Errorf("%q does not mention an applicant", text)
		}
		if got := means(heading, applicantWords); got != want {
			t.Errorf("%q means an applicant: got %t", text, got)
		}
	}
}

func TestOrdinal(t *testing.T) {
	for heading, want := range map[string]int{
		"Choice 2":            2,
		"2nd (3 points)":      2,
		"Your top 3 [Second]": 2,
		"Choice 2 for 2026":   2,
		"Wahl 4":              4,
		"Preferences":         0,
	} {
		if got := ordinal(heading); got != want {
			t.Errorf("%q: got %d, want %d", heading, got, want)
		}
	}
}
