package importer

import (
	"testing"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

func namesOf(list ...string) *names {
	n := newNames("name")
	for _, name := range list {
		n.define(name)
	}
	return n
}

func TestALooseMatchMustBeTheOnlyOne(t *testing.T) {
	id, exact := namesOf("Ana", "bo").find("ana")
	if id != 0 || exact {
		t.Errorf("beside Ana, got %d, %t", id, exact)
	}
	id, _ = namesOf("Ana", "bo", "ANA").find("ana")
	if id != -1 {
		t.Errorf("beside Ana and ANA, got %d", id)
	}
}

func TestUnknownNamesLowerTheAgreement(t *testing.T) {
	known := namesOf("1", "2")
	edge := []sheet.Cell{{Text: "1"}, {Text: "2"}, {Text: "3"}, {Text: "4"}}
	if got := agreement(edge[:2], known); got != 1 {
		t.Errorf("the known names alone give %g", got)
	}
	if got := agreement(edge, known); got != 0.5 {
		t.Errorf("with two more they give %g", got)
	}
}
