package market

import (
	"fmt"
	"strings"
)

// A Verdict is the outcome of a stability check, with its witness.
type Verdict struct {
	Breaches []Breach // the quotas that the matching breaks
	Blocking *Group   // a blocking group; looked for only if there is no breach
}

// Feasible reports whether the matching keeps every quota.
func (v Verdict) Feasible() bool { return len(v.Breaches) == 0 }

// Stable reports whether the matching is feasible and no group blocks it.
func (v Verdict) Stable() bool { return v.Feasible() && v.Blocking == nil }

// Describe gives the verdict's first witness in words.
func (v Verdict) Describe(m *Market) string {
	switch {
	case !v.Feasible():
		return v.Breaches[0].Describe(m)
	case v.Blocking != nil:
		return v.Blocking.Describe(m)
	}
	return "no group blocks it"
}

// A Breach is a quota that a matching breaks: that of Class, or the capacity
// of Applicant if Class is NoClass.
type Breach struct {
	Applicant   Applicant
	Class       Class
	Held, Bound int
}

// Describe gives the breach in words.
func (b Breach) Describe(m *Market) string {
	switch {
	case b.Class == NoClass:
		name := m.ApplicantName(b.Applicant)
		return fmt.Sprintf("applicant %q holds %d, above the capacity of %d", name, b.Held, b.Bound)
	case b.Held > b.Bound:
		return fmt.Sprintf("%s holds %d, above its max of %d", m.Describe(b.Class), b.Held, b.Bound)
	}
	return fmt.Sprintf("%s holds %d, below its min of %d", m.Describe(b.Class), b.Held, b.Bound)
}

// Breaches returns the quotas that mu breaks.
func (m *Market) Breaches(mu Matching) []Breach {
	var breaches []Breach
	for a, held := range m.placeCounts(mu) {
		if capacity := m.capacities[a]; held > capacity {
			breaches = append(breaches, Breach{Applicant: Applicant(a), Class: NoClass, Held: held, Bound: capacity})
		}
	}
	for k, held := range m.HeadCounts(mu) {
		c := Class(k)
		switch {
		case held > m.Max(c):
			breaches = append(breaches, Breach{Class: c, Held: held, Bound: m.Max(c)})
		case held < m.Min(c):
			breaches = append(breaches, Breach{Class: c, Held: held, Bound: m.Min(c)})
		}
	}
	return breaches
}

// A Group blocks a matching: a feasible set of willing applicants that
// Institute would rather hold. All three slices are in the order of its list.
// If the institute is in a group, the leaver may be at another of its institutes.
type Group struct {
	Institute    Institute
	Members      []Pair
	Enter, Leave []Pair // how Members differs from the set held

	// Under strong and super-stability, a side may only be indifferent to the change.
	ApplicantIndifferent, InstituteIndifferent bool
}

// Describe gives the group in words.
func (g *Group) Describe(m *Market) string {
	text := g.describeChange(m)
	switch {
	case g.ApplicantIndifferent && g.InstituteIndifferent:
		text += "; both sides are indifferent"
	case g.ApplicantIndifferent:
		text += "; the institute gains, and the applicant is indifferent"
	case g.InstituteIndifferent:
		text += "; the applicant gains, and the institute is indifferent"
	}
	return text
}

// describeChange says who would come, and who would go for them.
func (g *Group) describeChange(m *Market) string {
	institute := m.InstituteName(g.Institute)
	entering := m.quoteApplicants(g.Enter)
	if len(g.Leave) == 0 {
		return fmt.Sprintf("institute %q would take %s as well", institute, entering)
	}
	leaver := g.Leave[0]
	if len(g.Enter) == 1 && m.Applicant(g.Enter[0]) == m.Applicant(leaver) {
		return fmt.Sprintf("applicant %s would move from %q to %q, in the same group",
			entering, m.InstituteName(m.Institute(leaver)), institute)
	}
	text := fmt.Sprintf("institute %q would take %s in place of %s", institute, entering, m.quoteApplicants(g.Leave))
	if elsewhere := m.Institute(leaver); elsewhere != g.Institute {
		text += fmt.Sprintf(" at %q, in the same group", m.InstituteName(elsewhere))
	}
	return text
}

func (m *Market) quoteApplicants(pairs []Pair) string {
	names := make([]string, len(pairs))
	for k, p := range pairs {
		names[k] = fmt.Sprintf("%q", m.ApplicantName(m.Applicant(p)))
	}
	return strings.Join(names, ", ")
}
