package sketch

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/csm-toolkit/csm/market"
)

func TestAgentsAreNumberedByFirstMention(t *testing.T) {
	var s Sketch
	s.Applicant("ana", "south", "north")
	s.Class("north", "juniors", 1, "cy", "ana")
	s.Institute("north", 2, "ben", "ana", "cy")
	s.Institute("south", 1, "ana")
	s.Applicant("ben", "north")

	want := market.Spec{
		Applicants: []market.ApplicantSpec{
			{Name: "ana", Capacity: 1, Prefs: []market.Institute{0, 1}},
			{Name: "cy", Capacity: 1},
			{Name: "ben", Capacity: 1, Prefs: []market.Institute{1}},
		},
		Institutes: []market.InstituteSpec{
			{Name: "south", Capacity: 1, Prefs: []market.Applicant{0}},
			{
				Name:     "north",
				Capacity: 2,
				Prefs:    []market.Applicant{2, 0, 1},
				Classes:  []market.ClassSpec{{Name: "juniors", Max: 1, Members: []market.Applicant{1, 0}}},
			},
		},
	}
	if diff := cmp.Diff(want, s.Spec); diff != "" {
		t.Errorf("the spec differs (-want +got):\n%s", diff)
	}
}
