package csm

import (
	"fmt"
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

// A Refusal is one institute that an applicant prefers to their result, and why they are not there.
type Refusal struct {
	Institute market.Institute
	Pair      market.Pair // NoPair if the institute does not list the applicant
	Reason    Reason
	Obstacle
	// Tied says that the institute wrote the applicant in one tie with the CutOff.
	Tied bool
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

func refusalOf(m *market.Market, spec *market.Spec, mu market.Matching, p market.Pair) Refusal {
	r := Refusal{Institute: m.Institute(p), Pair: p, Obstacle: WhyNot(m, mu, p)}
	switch {
	case len(r.Full) == 0:
		r.Reason = ReasonBlocks
	case len(r.Floors) > 0:
		r.Reason = ReasonLowerBound
	case len(r.Full) > 1:
		r.Reason = ReasonCrossing
	default:
		r.Reason = ReasonFull
	}
	switch {
	case r.CutOff == market.NoPair:
	case m.KeepsTies():
		r.Tied = m.InstituteRank(r.CutOff) == m.InstituteRank(p)
	case spec != nil:
		written := spec.Institutes[r.Institute]
		r.Tied = areTied(written.Prefs, written.Tied, m.Applicant(p), m.Applicant(r.CutOff))
	}
	if r.Tied && m.Stability() != market.Weak {
		r.Reason = ReasonBlocks // the applicant gains, and the institute is indifferent
	}
	return r
}

// Describe gives the refusal in words.
func (r Refusal) Describe(m *market.Market) string {
	if r.Reason == ReasonNotListed {
		return "not listed: the institute does not list this applicant"
	}
	if m.KeepsTies() {
		return r.describeObstacle(m) + r.describeTiers(m)
	}
	return r.describeObstacle(m) + r.describeRanks(m)
}

func (r Refusal) describeRanks(m *market.Market) string {
	text := ""
	if r.CutOff != market.NoPair {
		name := m.ApplicantName(m.Applicant(r.CutOff))
		text = fmt.Sprintf("; the cut-off is %s at rank %d", name, m.InstituteRank(r.CutOff))
	}
	if r.Tied {
		text += ", who is better only by the tie-break"
	}
	return fmt.Sprintf("%s; this applicant has rank %d there", text, m.InstituteRank(r.Pair))
}

func (r Refusal) describeTiers(m *market.Market) string {
	text := ""
	if r.CutOff != market.NoPair {
		name := m.ApplicantName(m.Applicant(r.CutOff))
		text = fmt.Sprintf("; the cut-off is %s in tier %d", name, m.InstituteRank(r.CutOff))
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
		return fmt.Sprintf("no seat is free in %s, and those there who rank lower are held by the lower bound of %s",
			full, describeEach(m, r.Floors, describeLowerBound))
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

func describeEach(m *market.Market, classes []market.Class, describe func(*market.Market, market.Class) string) string {
	phrases := make([]string, len(classes))
	for k, c := range classes {
		phrases[k] = describe(m, c)
	}
	return strings.Join(phrases, " and ")
}

func describeUpperBound(m *market.Market, c market.Class) string {
	if m.Parent(c) == market.NoClass {
		return fmt.Sprintf("the institute (capacity %d)", m.Max(c))
	}
	return fmt.Sprintf("class %q (max %d)", m.ClassName(c), m.Max(c))
}

func describeLowerBound(m *market.Market, c market.Class) string {
	return fmt.Sprintf("class %q (min %d)", m.ClassName(c), m.Min(c))
}
