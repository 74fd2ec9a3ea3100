package propose

import (
	"context"

	"github.com/csm-toolkit/csm/internal/maths/matroid"
	"github.com/csm-toolkit/csm/internal/ties/tier"
	"github.com/csm-toolkit/csm/market"
)

// Large returns a weakly stable matching that has at least two thirds as many
// pairs as the largest, if there are no lower bounds. It takes about three
// times as long as deferred acceptance on strict lists.
//
// The method is that of Yokoi (arXiv:2107.03076). Each pair can be offered in
// three ways: tentatively, plainly, and as a last resort. An applicant goes
// through each tier first tentatively and then plainly, and after the whole
// list through all of it again as a last resort. An institute has the mirror
// order: in each tier the last resorts and then the plain offers, and after
// the whole list the tentative ones.
//
// So an applicant first takes a free seat in their tier if there is one, and
// gives it up to anyone who has no other. An applicant who has been refused
// everywhere then wins every tie.
func Large(ctx context.Context, m *market.Market) (market.Matching, error) {
	standings := standingsOfCopies(m)
	s := newScript(m, 3*m.NumPairs())
	offerAll := func(first, end market.Pair, way int) {
		for p := first; p < end; p++ {
			s.offers = append(s.offers, matroid.NewEntry(p, int(standings[p][way])))
		}
	}
	for a := range m.Applicants() {
		for first, end := range tier.OfApplicant(m, a) {
			offerAll(first, end, tentative)
			offerAll(first, end, plain)
		}
		first, end := m.Choices(a)
		offerAll(first, end, lastResort)
		s.endApplicant()
	}
	return s.play(ctx, m)
}

// The ways to offer a pair.
const (
	tentative = iota
	plain
	lastResort
	ways
)

// standingsOfCopies returns, for each pair and way, where its institute puts that offer.
func standingsOfCopies(m *market.Market) [][ways]int32 {
	standings := make([][ways]int32, m.NumPairs())
	for _, root := range m.Trees() {
		var next int32
		appendAll := func(pairs []market.Pair, way int) {
			for _, p := range pairs {
				standings[p][way] = next
				next++
			}
		}
		for tied := range tier.OfClass(m, root) {
			appendAll(tied, lastResort)
			appendAll(tied, plain)
		}
		appendAll(m.Members(root), tentative)
	}
	return standings
}
