package csm

import (
	"fmt"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/market"
)

// A Reason is the kind of a [Refusal].
type Reason string

// The reasons.
const (
	ReasonNotListed  Reason = "not_listed"  // the institute does not list the applicant
	ReasonFull       Reason = "full"        // a class is full of better applicants
	ReasonLowerBound Reason = "lower_bound" // a class is full, and lower bounds hold its worse members in
	ReasonCrossing   Reason = "crossing"    // several classes are full, and no one leaver makes room in all
	ReasonBlocks     Reason = "blocks"      // there is none: the pair blocks the matching
)

// An Answer is yes, no, or not known.
type Answer int

// The answers.
const (
	Undecided Answer = iota
	Yes
	No
)

// A Refusal is one institute that an applicant prefers to their result, if only
// by a tie-break, and why they are not there.
type Refusal struct {
	Institute market.Institute
	Pair      market.Pair // NoPair if the institute does not list the applicant
	Reason    Reason
	Obstacle
	// Tied says that the institute wrote the applicant in one tie with the
	// CutOff, and could have taken either: so the tie decided.
	Tied bool
	// ApplicantTied says that the applicant wrote the institute in one tie with
	// their worst place, and so prefers it only by the tie-break.
	ApplicantTied bool
	// Attainable says whether some stable matching holds the pair.
	Attainable Answer
}

func notListed(i market.Institute) Refusal {
	return Refusal{
		Institute:  i,
		Pair:       market.NoPair,
		Reason:     ReasonNotListed,
		Obstacle:   Obstacle{CutOff: market.NoPair},
		Attainable: No,
	}
}

func refusalOf(m *market.Market, spec *market.Spec, mu *seating, p market.Pair) Refusal {
	return refusalGivenTies(m, mu, p, func(rival market.Pair) bool { return tiedWith(m, spec, p, rival) })
}

// refusalGivenTies is refusalOf for a caller who has a quicker way to tell which rivals were tied with p.
func refusalGivenTies(m *market.Market, mu *seating, p market.Pair, tied func(rival market.Pair) bool) Refusal {
	r := Refusal{Institute: m.Institute(p), Pair: p, Obstacle: whyNot(m, mu, p)}
	r.findTie(m, mu, tied)
	switch {
	case len(r.Full) == 0:
		r.Reason = ReasonBlocks
	case r.Tied && m.Stability() != market.Weak:
		r.Reason = ReasonBlocks // the applicant gains, and the institute is indifferent
	case len(r.Floors) > 0:
		r.Reason = ReasonLowerBound
	case len(r.Full) > 1:
		r.Reason = ReasonCrossing
	default:
		r.Reason = ReasonFull
	}
	return r
}

// findTie sets Tied if the applicant could replace someone with whom they are
// tied. If lower bounds hold all such rivals in, those decided and not the tie.
func (r *Refusal) findTie(m *market.Market, mu *seating, tied func(rival market.Pair) bool) {
	if r.CutOff == market.NoPair || !tied(r.CutOff) {
		return
	}
	counts := mu.counts
	protectors := slices.Clone(r.Floors)
	for _, rival := range withoutBetter(m, mu.heldIn(m, r.Full[0]), r.Pair, tied) {
		if !inAll(m, r.Full, rival) || !tied(rival) {
			continue
		}
		protector := protectingClass(m, counts, rival, r.Pair)
		if protector == market.NoClass {
			r.Tied = true
			return
		}
		if !slices.Contains(protectors, protector) {
			protectors = append(protectors, protector)
		}
	}
	r.Floors = protectors
}

// tiedWith reports whether two pairs of different applicants were written in one tie of the same list.
func tiedWith(m *market.Market, spec *market.Spec, p, q market.Pair) bool {
	switch {
	case m.Applicant(p) == m.Applicant(q):
		return false
	case m.KeepsTies():
		return m.InstituteRank(p) == m.InstituteRank(q)
	case spec == nil:
		return false
	}
	prefs, tied := writtenPrefs(m, spec, m.Tree(m.Class(p)))
	return areTied(prefs, tied, m.Applicant(p), m.Applicant(q))
}

// writtenPrefs returns the list that was written for a group, or for the institute of a root.
func writtenPrefs(m *market.Market, spec *market.Spec, c market.Class) ([]market.Applicant, []bool) {
	if !m.IsGroup(c) {
		written := spec.Institutes[m.Owner(c)]
		return written.Prefs, written.Tied
	}
	for _, group := range spec.Groups {
		if group.Name == m.ClassName(c) {
			return group.Prefs, group.Tied
		}
	}
	return nil, nil
}

// cutOffName names the cut-off, with their institute if that is another of the group.
func (r Refusal) cutOffName(m *market.Market) string {
	applicant, institute := m.Names(r.CutOff)
	if m.Institute(r.CutOff) == r.Institute {
		return applicant
	}
	return fmt.Sprintf("%s (at %s)", applicant, institute)
}

// Describe gives the refusal in words.
func (r Refusal) Describe(m *market.Market) string {
	if r.ApplicantTied {
		return "the applicant tied it with a place that they hold; " + r.describeReason(m)
	}
	return r.describeReason(m)
}

func (r Refusal) describeReason(m *market.Market) string {
	if r.Reason == ReasonNotListed && m.IsGroup(m.Tree(m.Root(r.Institute))) {
		return "not listed: the institute or a group of it does not list this applicant"
	}
	if r.Reason == ReasonNotListed {
		return "not listed: the institute does not list this applicant"
	}
	if r.Reason == ReasonBlocks && r.Tied {
		return fmt.Sprintf("no valid reason: the institute is indifferent between this applicant and %s, "+
			"so the pair blocks the matching under %s stability", r.cutOffName(m), m.Stability())
	}
	if m.KeepsTies() {
		return r.describeObstacle(m) + r.describeTiers(m)
	}
	return r.describeObstacle(m) + r.describeRanks(m)
}

func (r Refusal) describeRanks(m *market.Market) string {
	text := ""
	if r.CutOff != market.NoPair {
		text = fmt.Sprintf("; the cut-off is %s at rank %d", r.cutOffName(m), m.InstituteRank(r.CutOff))
	}
	if r.Tied {
		text += ", who is better only by the tie-break"
	}
	return fmt.Sprintf("%s; this applicant has rank %d there", text, m.InstituteRank(r.Pair))
}

func (r Refusal) describeTiers(m *market.Market) string {
	text := ""
	if r.CutOff != market.NoPair {
		text = fmt.Sprintf("; the cut-off is %s in tier %d", r.cutOffName(m), m.InstituteRank(r.CutOff))
	}
	if r.Tied {
		return text + "; this applicant is in the same tier, so a tie decided"
	}
	return fmt.Sprintf("%s; this applicant is in tier %d there", text, m.InstituteRank(r.Pair))
}

func (r Refusal) describeObstacle(m *market.Market) string {
	full := describeEach(m, r.Full, describeUpperBound)
	switch {
	case r.Reason == ReasonBlocks:
		return "no valid reason: the institute would take this applicant, so the pair blocks the matching"
	case r.Reason == ReasonLowerBound:
		return fmt.Sprintf("no seat is free in %s, and those there who rank %s are held by the lower bound of %s",
			full, protected(m), describeEach(m, r.Floors, describeLowerBound))
	case r.Reason == ReasonCrossing:
		return full + " are full, and no one applicant of lower rank could make room in all of them"
	case m.Max(r.Full[0]) == 0:
		return full + " has no seats"
	case r.Tied && m.KeepsTies():
		return full + " is full of applicants who are at least as good"
	default:
		return full + " is full of better applicants"
	}
}

// protected says whom a lower bound may have to hold in.
func protected(m *market.Market) string {
	if m.KeepsTies() {
		return "no higher"
	}
	return "lower"
}

func describeEach(m *market.Market, classes []market.Class, describe func(*market.Market, market.Class) string) string {
	phrases := make([]string, len(classes))
	for k, c := range classes {
		phrases[k] = describe(m, c)
	}
	return strings.Join(phrases, " and ")
}

func describeUpperBound(m *market.Market, c market.Class) string {
	switch {
	case m.IsGroup(c):
		return fmt.Sprintf("group %q (capacity %d)", m.ClassName(c), m.Max(c))
	case c == m.Root(m.Owner(c)):
		return fmt.Sprintf("the institute (capacity %d)", m.Max(c))
	default:
		return fmt.Sprintf("class %q (max %d)", m.ClassName(c), m.Max(c))
	}
}

func describeLowerBound(m *market.Market, c market.Class) string {
	if m.IsGroup(m.Tree(c)) {
		// It may belong to another institute of the group.
		return fmt.Sprintf("%s (min %d)", m.Describe(c), m.Min(c))
	}
	return fmt.Sprintf("class %q (min %d)", m.ClassName(c), m.Min(c))
}
