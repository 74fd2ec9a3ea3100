package csm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/market"
)

// These reasons occur only in a [Miss], which may have those of a [Refusal] too.
const (
	ReasonDidNotApply  Reason = "did_not_apply" // the applicant does not list the institute
	ReasonTakesNoPlace Reason = "no_capacity"   // the applicant has a capacity of 0
	ReasonPrefersOther Reason = "prefers_other" // the applicant is full, with places that they prefer
	ReasonTiedOther    Reason = "tied_other"    // the applicant is full, and tied it with their last place
	ReasonUndecided    Reason = "undecided"     // the applicant would come, but the matching breaks a bound there
)

// A Miss is an applicant whom an institute wanted and did not get. A group has
// one for each of its institutes that the applicant would come to or is needed
// at for a min, or else one for the applicant's favourite among them.
type Miss struct {
	Applicant market.Applicant
	Places    []market.Pair // what they got, best first
	// The Refusal has no Pair unless both sides list each other. Its Institute is
	// NoInstitute if the applicant lists none of a group's. It has an Obstacle only if they would come.
	Refusal
}

// missesOf explains those of an applicant's pairs that the matching does not hold.
func (v *viewpoint) missesOf(a market.Applicant, pairs []market.Pair, isNeeded func(market.Pair) bool) []Miss {
	places := v.m.Places(v.Matching, a)
	if len(pairs) == 0 {
		return []Miss{{Applicant: a, Places: places, Refusal: v.whyNoPair(a)}}
	}
	var misses []Miss
	for _, p := range pairs {
		if v.Holds(p) {
			continue
		}
		refusal := v.whyNotHeld(p, places)
		// One row is enough to say that the applicant is content where they are.
		if len(misses) == 0 || v.willing[p] || isNeeded(p) || refusal.Reason == ReasonBlocks {
			misses = append(misses, Miss{Applicant: a, Places: places, Refusal: refusal})
		}
	}
	return misses
}

// whyNoPair explains an applicant on the list who forms no pair there. If they did apply, another list lacks them.
func (v *viewpoint) whyNoPair(a market.Applicant) Refusal {
	prefs := v.spec.Applicants[a].Prefs
	if k := slices.IndexFunc(prefs, v.covers); k >= 0 {
		return notListed(prefs[k])
	}
	r := notListed(v.m.Owner(v.class))
	r.Reason = ReasonDidNotApply
	return r
}

func (v *viewpoint) whyNotHeld(p market.Pair, places []market.Pair) Refusal {
	m := v.m
	r := Refusal{Institute: m.Institute(p), Pair: p, Obstacle: Obstacle{CutOff: market.NoPair}}
	tied := tiedWithLastPlace(m, v.spec, places, m.Institute(p))
	switch {
	case v.willing[p]:
		r = refusalGivenTies(m, v.seating, p, func(rival market.Pair) bool { return v.ranksAlike(p, rival) })
	case m.Capacity(m.Applicant(p)) == 0:
		r.Reason = ReasonTakesNoPlace
	case !tied:
		r.Reason = ReasonPrefersOther
	case v.keepsBounds && v.blocksThoughIndifferent(p):
		r.Reason = ReasonBlocks
	default:
		r.Reason = ReasonTiedOther
	}
	r.ApplicantTied = tied
	if r.Reason == ReasonBlocks && !v.keepsBounds {
		// Blocking is defined only where the bounds are kept. The free seat may be owed to a min.
		r.Reason = ReasonUndecided
	}
	return r
}

// ranksAlike is tiedWith, without a search through the list.
func (v *viewpoint) ranksAlike(p, q market.Pair) bool {
	a := v.m.Applicant(p)
	b := v.m.Applicant(q)
	return a != b && v.tiers[a] == v.tiers[b]
}

// blocksThoughIndifferent judges a pair from which its applicant neither gains nor loses. It
// blocks under strong stability if the institute gains, and under super-stability unless that loses.
func (v *viewpoint) blocksThoughIndifferent(p market.Pair) bool {
	m := v.m
	if m.Stability() == market.Weak {
		return false
	}
	full := whyNot(m, v.seating, p).Full
	if len(full) == 0 {
		return true
	}
	givesWay := func(rival market.Pair) bool {
		return m.InstituteRank(rival) == m.InstituteRank(p) && inAll(m, full, rival) &&
			protectingClass(m, v.counts, rival, p) == market.NoClass
	}
	return m.Stability() == market.Super && slices.ContainsFunc(v.heldIn(m, full[0]), givesWay)
}

// Describe gives the miss in words.
func (miss Miss) Describe(m *market.Market) string {
	switch {
	case miss.Reason == ReasonDidNotApply && miss.Institute == market.NoInstitute:
		return "they list none of its institutes"
	case miss.Reason == ReasonDidNotApply:
		return "they do not list it"
	case miss.Reason == ReasonTakesNoPlace:
		return "they take no place, as their capacity is 0"
	case miss.Reason == ReasonPrefersOther:
		return fmt.Sprintf("they got %s, which they prefer", miss.describePlaces(m))
	case miss.Reason == ReasonTiedOther && m.KeepsTies():
		return fmt.Sprintf("they got %s, and like this just as much as %s", miss.describePlaces(m), miss.lastPlace())
	case miss.Reason == ReasonTiedOther:
		return fmt.Sprintf("they got %s, and tied this with %s, so the tie-break decided",
			miss.describePlaces(m), miss.lastPlace())
	case miss.Reason == ReasonUndecided:
		return "undecided: they would come and no better applicant keeps them out, but the matching breaks a bound here"
	case miss.Reason == ReasonBlocks && miss.ApplicantTied && m.KeepsTies():
		return fmt.Sprintf("no valid reason: they got %s, and like this just as much as %s, "+
			"so the pair blocks the matching under %s stability", miss.describePlaces(m), miss.lastPlace(), m.Stability())
	}
	return miss.Refusal.Describe(m)
}

func (miss Miss) describePlaces(m *market.Market) string {
	names := make([]string, len(miss.Places))
	for k, p := range miss.Places {
		names[k] = m.InstituteName(m.Institute(p))
	}
	return strings.Join(names, ", ")
}

// lastPlace refers back to the worst of the places that describePlaces has named.
func (miss Miss) lastPlace() string {
	if len(miss.Places) == 1 {
		return "that"
	}
	return "the last of those"
}
