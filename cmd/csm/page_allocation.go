package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/report/page"
	"github.com/csm-toolkit/csm/market"
)

// An allocationView puts a stable matching on a page.
type allocationView struct {
	m           *market.Market
	mu          market.Matching
	constrained bool // it was chosen under side constraints
}

// addTo adds the outcome, the chart, the quotas and everyone's reasons.
func (v allocationView) addTo(ctx context.Context, p *page.Page, spec *market.Spec) error {
	opening := []string{v.describeOutcome(spec)}
	// A lottery has said already that each of its matchings is stable.
	if p.Bins == nil {
		opening = append(opening, "The allocation has been checked, and is stable: "+meaningOfStable+".")
	}
	p.Lead = slices.Concat(opening, p.Lead)
	p.Choices = v.chart()
	p.Quotas = v.quotas()
	var err error
	p.People, err = v.people(ctx, spec)
	return err
}

// mostBars is how many choices get a bar of their own. The rest share one.
const mostBars = 10

func (v allocationView) chart() *page.Chart {
	profile, _ := v.m.Profile(v.mu)
	chart := &page.Chart{}
	for position := range min(max(minRanksShown, len(profile)), mostBars) {
		chart.Bars = append(chart.Bars, page.Bar{Label: choiceName(position + 1), Count: countAt(profile, position)})
	}
	if len(profile) > mostBars {
		rest := page.Bar{Label: ordinal(mostBars+1) + " or lower"}
		for _, n := range profile[mostBars:] {
			rest.Count += n
		}
		chart.Bars = append(chart.Bars, rest)
	}
	if v.m.ManyToOne() {
		chart.Bars = append(chart.Bars, page.Bar{Label: "No place", Count: len(v.m.Unmatched(v.mu)), Hollow: true})
	} else {
		chart.Notes = []string{"The bars count places, so an applicant may be in several of them, or in none."}
	}
	return chart
}

func choiceName(rank int) string { return ordinal(rank) + " choice" }

// ordinal writes 1st, 2nd, 3rd, 4th, and also 11th and 21st.
func ordinal(n int) string {
	suffix := "th"
	last := n % 10
	if 1 <= last && last <= 3 && n%100/10 != 1 {
		suffix = []string{"st", "nd", "rd"}[last-1]
	}
	return fmt.Sprint(n, suffix)
}

// quotas lists the institutes, the groups and the classes apart, as there may be far more of the last.
func (v allocationView) quotas() []page.Quotas {
	m := v.m
	institutes := page.Quotas{Title: "Seats at each institute"}
	groups := page.Quotas{Title: "Seats shared by a group of institutes"}
	classes := page.Quotas{Title: "Quotas on classes of applicants"}
	for k, held := range m.HeadCounts(v.mu) {
		c := market.Class(k)
		quota := page.Quota{Min: m.Min(c), Max: m.Max(c), Held: held}
		switch {
		case m.IsGroup(c):
			quota.Name = m.ClassName(c)
			groups.All = append(groups.All, quota)
		case isRoot(m, c):
			quota.Name = m.InstituteName(m.Owner(c))
			if m.Parent(c) != market.NoClass {
				quota.Remark = "in " + m.ClassName(m.Parent(c))
			}
			institutes.All = append(institutes.All, quota)
		default:
			quota.Name = m.InstituteName(m.Owner(c))
			quota.Remark = m.ClassName(c)
			classes.All = append(classes.All, quota)
		}
	}
	isEmpty := func(q page.Quotas) bool { return len(q.All) == 0 }
	return slices.DeleteFunc([]page.Quotas{institutes, groups, classes}, isEmpty)
}

// These keep the data for the search to about ten megabytes.
const (
	mostPeople  = 50_000
	mostReasons = 200_000
)

// askTheAuthor follows each sentence that says what the search leaves out.
const askTheAuthor = "Whoever made this page can ask the command csm explain about any applicant."

// people gives each applicant's places, and the reasons that explain would give.
func (v allocationView) people(ctx context.Context, spec *market.Spec) (*page.People, error) {
	people := &page.People{}
	for a := range market.Applicant(min(v.m.NumApplicants(), mostPeople)) {
		people.All = append(people.All, v.person(a))
	}
	if v.m.NumApplicants() > mostPeople {
		people.Notes = append(people.Notes, fmt.Sprintf("Only the first %s applicants can be looked up here. %s",
			page.Number(mostPeople), askTheAuthor))
	}

	explained := 0
	reasons := 0
	undecided := false
	for refusals, err := range csm.AllRefusals(ctx, v.m, spec, v.mu) {
		if err != nil {
			return nil, err
		}
		reasons += len(refusals)
		if explained == len(people.All) || reasons > mostReasons {
			break
		}
		v.explain(&people.All[explained], refusals)
		explained++
		undecided = undecided || slices.ContainsFunc(refusals, isUndecided)
	}

	if explained < len(people.All) {
		people.Notes = append(people.Notes, fmt.Sprintf("A page holds at most %s reasons, so they are left out "+
			"after the first %s applicants.", page.Number(mostReasons), page.Number(explained)))
	}
	if undecided {
		people.Notes = append(people.Notes, "Whether another stable allocation would give someone a better place "+
			"is left out, as here that takes a search for each. "+askTheAuthor)
	}
	return people, nil
}

func isUndecided(refusal csm.Refusal) bool { return refusal.Attainable == csm.Undecided }

func isNotListed(refusal csm.Refusal) bool { return refusal.Reason == csm.ReasonNotListed }

// person returns an applicant's result, as yet without the reasons.
func (v allocationView) person(a market.Applicant) page.Person {
	person := page.Person{
		Name:   v.m.ApplicantName(a),
		Remark: "The reasons are left out. " + askTheAuthor,
	}
	for _, p := range v.m.Places(v.mu, a) {
		place := page.Place{Institute: instituteName(v.m, p), Choice: choiceName(v.m.ApplicantRank(p))}
		person.Places = append(person.Places, place)
	}
	if len(person.Places) == 0 {
		person.Remark = "Has no place. " + person.Remark
	}
	return person
}

func (v allocationView) explain(person *page.Person, refusals []csm.Refusal) {
	for _, refusal := range refusals {
		person.Reasons = append(person.Reasons, page.Reason{
			Institute: v.m.InstituteName(refusal.Institute),
			Why:       refusal.Describe(v.m),
			Otherwise: v.describeAttainable(refusal),
		})
	}
	// Ranks pass over an institute that does not list the applicant, which would make a second choice a first.
	if slices.ContainsFunc(refusals, isNotListed) {
		for k := range person.Places {
			person.Places[k].Choice += " among the places that would accept them"
		}
	}
	placed := len(person.Places) > 0
	switch {
	case placed && len(refusals) > 0:
		person.Remark = ""
	case placed:
		person.Remark = "They ranked no other place higher."
	case len(refusals) > 0:
		person.Remark = "Has no place."
	default:
		person.Remark = "Has no place, and asked for none."
	}
}

// describeAttainable says whether some stable matching holds a refused pair, with what that answer rests on.
func (v allocationView) describeAttainable(refusal csm.Refusal) string {
	switch {
	case isNotListed(refusal) || isUndecided(refusal):
		return ""
	case refusal.Attainable == csm.Yes && v.constrained:
		return "Another stable allocation gives them this place, but it may not meet the extra conditions."
	case refusal.Attainable == csm.Yes:
		return "Another stable allocation gives them this place."
	case v.m.TiesBroken() > 0:
		return "With equal rankings put in order as they were, no stable allocation gives them this place."
	}
	return "No stable allocation gives them this place."
}
