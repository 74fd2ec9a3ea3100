package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/market"
)

// A cause is a reason that several misses share, with the quota behind it.
type cause struct {
	reason csm.Reason
	quota  market.Class // the class that is full or at its min, or NoClass
}

// A causeCount says how many applicants a cause accounts for.
type causeCount struct {
	cause
	applicants int
}

func causeOf(miss csm.Miss) cause {
	switch miss.Reason {
	case csm.ReasonFull:
		return cause{miss.Reason, miss.Full[0]}
	case csm.ReasonLowerBound:
		return cause{miss.Reason, miss.Floors[0]}
	default:
		return cause{miss.Reason, market.NoClass}
	}
}

// countCauses puts the commonest first. A group may miss an applicant at several
// institutes. They then count once, so that the counts add up: for a pair that
// blocks if there is one, and otherwise for their favourite.
func countCauses(misses []csm.Miss) (counts []causeCount, applicants int) {
	var deciding []csm.Miss
	for k, miss := range misses {
		switch {
		case k == 0 || miss.Applicant != misses[k-1].Applicant:
			deciding = append(deciding, miss)
		case miss.Reason == csm.ReasonBlocks:
			deciding[len(deciding)-1] = miss
		}
	}
	position := map[cause]int{}
	for _, miss := range deciding {
		c := causeOf(miss)
		if _, seen := position[c]; !seen {
			position[c] = len(counts)
			counts = append(counts, causeCount{cause: c})
		}
		counts[position[c]].applicants++
	}
	slices.SortStableFunc(counts, func(x, y causeCount) int { return y.applicants - x.applicants })
	return counts, len(deciding)
}

// describe gives words that can follow any number.
func (c cause) describe(m *market.Market) string {
	switch c.reason {
	case csm.ReasonDidNotApply:
		return "did not list it"
	case csm.ReasonTakesNoPlace:
		return "can take no place"
	case csm.ReasonPrefersOther:
		return "got a place that they prefer"
	case csm.ReasonTiedOther:
		return "got a place that they tied with it"
	case csm.ReasonNotListed:
		return "applied to an institute that does not list them, or whose group does not"
	case csm.ReasonFull:
		return fmt.Sprintf("found %s full (max %d)", m.Describe(c.quota), m.Max(c.quota))
	case csm.ReasonLowerBound:
		return fmt.Sprintf("found a seat kept for %s (min %d)", m.Describe(c.quota), m.Min(c.quota))
	case csm.ReasonCrossing:
		return "found several classes full at once"
	case csm.ReasonBlocks:
		return "had no valid reason to stay out, which makes the matching unstable"
	default:
		return "would come, which leaves the reason undecided while a bound is broken"
	}
}

// maxCausesSaid keeps a sentence readable where dozens of classes are full. The tables have them all.
const maxCausesSaid = 4

// describeCauses lists the commonest causes, each after its count.
func describeCauses(m *market.Market, counts []causeCount) string {
	var phrases []string
	rest := 0
	for k, c := range counts {
		if k < maxCausesSaid {
			phrases = append(phrases, fmt.Sprintf("%d %s", c.applicants, c.describe(m)))
		} else {
			rest += c.applicants
		}
	}
	if rest > 0 {
		phrases = append(phrases, fmt.Sprintf("%d had another reason", rest))
	}
	return strings.Join(phrases, "; ")
}

func causeList(m *market.Market, counts []causeCount) list {
	return listOf(counts, func(c causeCount) object {
		fields := object{field("reason", string(c.reason)), field("applicants", c.applicants)}
		if c.quota == market.NoClass {
			fields.Add("quota", nil)
		} else {
			fields.Add("quota", classFields(m, c.quota))
		}
		return fields
	})
}

func causeTable(m *market.Market, counts []causeCount) table.Table {
	return table.Table{
		Name:   "causes",
		Title:  "The reasons, counted",
		Header: []string{"applicants", "reason"},
		Rows:   mapped(counts, func(c causeCount) []any { return []any{c.applicants, c.describe(m)} }),
	}
}
