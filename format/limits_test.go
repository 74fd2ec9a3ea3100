package format

import (
	"errors"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/market"
)

// A file that reaches these limits would take gigabytes, so each case starts
// from a reader whose count stands at the limit already.
func TestLimitsOfAMarketFile(t *testing.T) {
	cases := map[string]func(r *specReader){
		"the file exceeds the limit of 4 GiB": func(r *specReader) {
			r.offset = MaxFileSize + 1
			r.institutes.readPrefs(r)
		},
		"the lists exceed the limit of 50000000 pairs": func(r *specReader) {
			r.institutes.listings = market.MaxPairs
			r.institutes.readPrefs(r)
		},
		"the names of institutes exceed the limit of 50000000": func(r *specReader) {
			// With room for one more, the slice is not copied and its pages stay untouched.
			r.institutes.index = make([]market.Institute, market.MaxPairs, market.MaxPairs+1)
			r.institutes.readPrefs(r)
		},
		"the list exceeds the limit of 50000000 entries": func(r *specReader) {
			r.readSection(weightSection, func() { r.current.index = market.MaxPairs })
		},
	}
	for want, read := range cases {
		r := newSpecReader(t.Context(), Source{Name: "f", Reader: strings.NewReader(`["east"]`)})
		read(r)
		err := r.finish()
		if !errors.Is(err, failure.ErrLimit) || !errors.As(err, new(*Error)) || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("got %v, want an *Error that matches ErrLimit and says that %s", err, want)
		}
	}
}
