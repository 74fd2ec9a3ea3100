package packing

import (
	"errors"
	"math/big"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// oneSeat is a market in which ana and bo, in that order, want the same seat.
const oneSeat = `{"version": 1,
	"applicants": [{"name": "ana", "prefs": ["lab"]}, {"name": "bo", "prefs": ["lab"]}],
	"institutes": [{"name": "lab", "capacity": 1, "prefs": ["ana", "bo"]}]}`

// No point of the polytope has any of these layouts, whose levels are 0, 1/2 and 1.
func TestBinsThatBreakTheTheoremAreRefused(t *testing.T) {
	m := fixture.Parse(t, oneSeat)
	const ana, bo = 0, 1
	for _, test := range []struct {
		spans []span
		want  string
	}{
		{
			spans: []span{{pair: ana, from: 1, to: 2}},
			want:  `"ana" lands at height 0 and not at 1/2`,
		},
		{
			spans: []span{{pair: ana, from: 0, to: 1}, {pair: bo, from: 0, to: 2}},
			want:  `"bo" lands at height 1/2 and not at 0`,
		},
		{
			spans: []span{{pair: ana, from: 0, to: 1}},
			want:  "no item fits a bin that has room",
		},
		{
			spans: []span{{pair: ana, from: 0, to: 2}, {pair: bo, from: 1, to: 2}},
			want:  "the bins are full, and items are left over",
		},
	} {
		heights := []*big.Rat{new(big.Rat), big.NewRat(1, 2), big.NewRat(1, 1)}
		l := &layout{m: m, heights: heights, spans: test.spans}
		_, err := l.fillBins(t.Context())
		if !errors.Is(err, failure.ErrCrossCheck) || !strings.HasSuffix(err.Error(), `"lab": `+test.want) {
			t.Errorf("got %v, want the failed check %q", err, test.want)
		}
	}
}

// The cut at one half is stable, so only the bins show that the point is no mean of stable matchings.
func TestMedianChecksTheBins(t *testing.T) {
	m := fixture.Parse(t, oneSeat)
	x := m.ExactPoint(map[market.Pair]*big.Rat{0: big.NewRat(3, 4)})
	mu, err := Median(t.Context(), m, x, Applicants)
	if !errors.Is(err, failure.ErrCrossCheck) {
		t.Errorf("got %v and %v, want a failed check", mu, err)
	}
}
