package exact

import (
	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/ties/tier"
	"github.com/csm-toolkit/csm/market"
)

// addApplicant adds the capacity and the flags of an applicant, and the clauses of their pairs.
func (md *Model) addApplicant(a market.Applicant) {
	m := md.m
	if m.Capacity(a) == 0 {
		return // they hold nothing, and want nothing
	}
	content := md.addContent(a)
	first, end := m.Choices(a)
	for p := first; p < end; p++ {
		noGain := md.flagAt(content, m.ApplicantRank(p))
		loss := md.flagAt(content, m.ApplicantRank(p)-1)
		rank := m.InstituteRank(p)
		switch {
		case m.Stability() == market.Super:
			md.requireOrClosed(p, rank-1, md.x[p], loss)
		case m.Stability() == market.Strong:
			md.requireOrClosed(p, rank, md.x[p], loss)
			md.requireOrClosed(p, rank-1, md.x[p], noGain)
		case m.Capacity(a) == 1:
			// With one place, x implies A. Leaving it out makes the LP tighter.
			md.requireOrClosed(p, rank, noGain)
		default:
			md.requireOrClosed(p, rank, md.x[p], noGain)
		}
		if m.NumGroups() > 0 && m.Stability() == market.Weak {
			for worse := tier.End(m, p, end); worse < end; worse++ {
				md.addOwnRival(p, worse)
			}
		}
	}
}

// addOwnRival adds the clause for two pairs of one applicant, which a group
// orders as the applicant does. If they hold the worse, the better must be held
// too, or have no room in a class of its own, or the worse must be unable to leave one of its own.
func (md *Model) addOwnRival(better, worse market.Pair) {
	m := md.m
	if !md.isLive(worse) || m.Tree(m.Class(better)) != m.Tree(m.Class(worse)) {
		return
	}
	literals := []cpsat.Var{md.x[worse].Not()}
	if m.Capacity(m.Applicant(better)) > 1 {
		literals = append(literals, md.x[better])
	}
	for c := m.Class(better); !m.Within(m.Class(worse), c); c = m.Parent(c) {
		literals = append(literals, md.flagAt(md.closed[c], m.InstituteRank(better)))
	}
	for c := m.Class(worse); !m.Within(m.Class(better), c); c = m.Parent(c) {
		if m.Min(c) > 0 {
			literals = append(literals, md.atMin[c])
		}
	}
	md.require(literals...)
}

// addContent returns content(a,t) for each tier down to which a could be full. It keeps a within their capacity.
func (md *Model) addContent(a market.Applicant) ladder {
	places := md.m.Capacity(a)
	var content ladder
	var sum prefix
	for first, end := range tier.OfApplicant(md.m, a) {
		var tied []cpsat.Var
		for p := first; p < end; p++ {
			if md.isLive(p) {
				tied = append(tied, md.x[p])
			}
		}
		md.extend(&sum, tied)
		if len(tied) == 0 || sum.pairs < places {
			continue
		}
		terms := sum.terms
		flag := md.newFlag(func(f *facts) bool { return f.sum(terms) == places })
		md.addRung(&content, md.m.ApplicantRank(first), flag)
		if places == 1 {
			// The flag is the sum itself, and can stand for it from here on.
			md.equate(terms, flag)
			sum.terms = []cpsat.Var{flag}
		} else {
			md.atLeastIf(flag, terms, places)
		}
	}
	if places > 1 {
		md.Count(sum.terms, 0, places)
	}
	return content
}
