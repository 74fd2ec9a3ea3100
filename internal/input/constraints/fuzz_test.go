package constraints_test

import (
	"errors"
	"testing"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/failure"
)

// A table is either refused with its file's name, or gives constraints that come back the same from JSON.
func FuzzTable(f *testing.F) {
	f.Add("name,min,max,applicant,institute,coefficient\na,1,2.5,zoé\n7,,3,1,,applicant_rank\na,,,,'=art,-1.125\n")
	f.Add("Our rules\nMAX;Name;Institute;Class;Top\n2,5;a;maths;pure;1\n")
	f.Add("name\tmin\tgroup\nall\tn/a\tall\nall\t1\n")
	f.Fuzz(func(t *testing.T, content string) {
		first, _, err := read(t, content)
		if errors.Is(err, failure.ErrLimit) {
			return
		}
		if err != nil {
			if !errors.As(err, new(*format.Error)) {
				t.Fatalf("the error names no file: %v", err)
			}
			return
		}
		second, _, err := read(t, first)
		if err != nil || second != first {
			t.Errorf("%s came back as %s, with error %v", first, second, err)
		}
	})
}
