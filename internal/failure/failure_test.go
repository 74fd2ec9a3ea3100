package failure_test

import (
	"errors"
	"io"
	"testing"

	"github.com/csm-toolkit/csm/internal/failure"
)

func TestAMarkedErrorKeepsItsTextAndMatchesOneKind(t *testing.T) {
	err := failure.Limitf("row %d: %w", 3, io.EOF)
	if err.Error() != "row 3: EOF" {
		t.Errorf("the text is %q", err)
	}
	if !errors.Is(err, failure.ErrLimit) || !errors.Is(err, io.EOF) || errors.Is(err, failure.ErrCrossCheck) {
		t.Errorf("%v matches the wrong kinds", err)
	}
}
