package cells

import (
	"context"
	"slices"

	"github.com/csm-toolkit/csm/internal/ties/propose"
	"github.com/csm-toolkit/csm/internal/ties/tier"
	"github.com/csm-toolkit/csm/market"
)

// mostKicked is how many applicants a kick may move at most. Fewer often lead
// straight back, and with many more the good moves drown among the bad.
const mostKicked = 20

// kick moves to a weakly stable matching near the best, though usually a worse one.
func (w *Walker) kick(ctx context.Context) {
	ties := propose.Favouring(w.m, w.best.Matching)
	counts := w.m.HeadCounts(w.best.Matching)
	for range 1 + w.rng.IntN(min(mostKicked, w.m.NumApplicants())) {
		w.redraw(ties, counts, market.Applicant(w.rng.IntN(w.m.NumApplicants())))
	}
	w.work += kickWorkPerPair * int64(w.m.NumPairs())
	// The only error is that ctx has ended, which ends the walk too.
	if mu, err := propose.Broken(ctx, w.m, ties); err == nil {
		w.moveTo(mu)
	}
}

// redraw breaks the ties of one applicant's pairs at random, on both sides.
// Half the time the applicant then tries free seats first within each tier,
// which frees their own seat and displaces nobody.
func (w *Walker) redraw(ties propose.TieBreak, counts []int, a market.Applicant) {
	seeksFreeSeat := w.rng.IntN(2) == 0
	for first, end := range tier.OfApplicant(w.m, a) {
		tied := ties.Order[first:end]
		w.rng.Shuffle(len(tied), func(j, k int) { tied[j], tied[k] = tied[k], tied[j] })
		if seeksFreeSeat {
			slices.SortStableFunc(tied, func(p, q market.Pair) int {
				return w.fullClasses(counts, p) - w.fullClasses(counts, q)
			})
		}
		for _, p := range tied {
			ties.Favoured[p] = w.rng.IntN(2) == 0
		}
	}
}

// fullClasses counts the classes of p that are at their max.
func (w *Walker) fullClasses(counts []int, p market.Pair) int {
	full := 0
	for c := w.m.Class(p); c != market.NoClass; c = w.m.Parent(c) {
		if counts[c] == w.m.Max(c) {
			full++
		}
	}
	return full
}
