package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/internal/text/suggest"
	"github.com/csm-toolkit/csm/market"
)

// An agentKind is what a name may stand for. It is a value of --as, and the JSON field that holds the name.
type agentKind string

const (
	kindApplicant agentKind = "applicant"
	kindInstitute agentKind = "institute"
	kindGroup     agentKind = "group"
)

func (k agentKind) withArticle() string {
	if k == kindGroup {
		return "a group"
	}
	return "an " + string(k)
}

// A subject is the applicant, institute or group to explain, in its market.
type subject struct {
	m       *market.Market
	spec    *market.Spec // with the ties, and the listings that were dropped
	lowered []csm.Lowering

	name      string // as the user typed it
	kind      agentKind
	applicant market.Applicant // if that is the kind
	class     market.Class     // otherwise: the institute's root, or the group
	namesakes []agentKind      // what else has the name, unless --as has chosen
}

// readSubject stands in for onMarket, which does not keep the Spec.
func (c *explainCmd) readSubject(ctx context.Context, path, name string) (subject, error) {
	s := subject{name: name}
	err := c.app.openMarket(ctx, path, func(file marketFile) (err error) {
		s.spec = file.spec
		s.m = file.m
		if err := s.find(c.kind); err != nil {
			return badInputf("%s: %w", file.name, err)
		}
		s.m, s.lowered, err = c.app.admit(ctx, support.Explain, s.m)
		return err
	})
	return s, err
}

// find looks up the name. If no kind is asked for, an applicant comes before an institute, and that before a group.
func (s *subject) find(asked agentKind) error {
	var kinds []agentKind
	var allNames []string
	for _, kind := range []agentKind{kindApplicant, kindInstitute, kindGroup} {
		names := s.namesOf(kind)
		if slices.Contains(names, s.name) {
			kinds = append(kinds, kind)
		}
		if asked == "" || asked == kind {
			allNames = append(allNames, names...)
		}
	}
	switch {
	case len(kinds) == 0:
		hint := suggest.Hint(s.name, slices.Values(allNames))
		if asked != "" {
			return fmt.Errorf("unknown %s %q%s", asked, s.name, hint)
		}
		return fmt.Errorf("unknown applicant %q, and no institute or group has that name%s", s.name, hint)
	case asked == "":
		s.kind = kinds[0]
		s.namesakes = kinds[1:]
	case slices.Contains(kinds, asked):
		s.kind = asked
	default:
		return fmt.Errorf("%q is %s, and --as asks for %s", s.name, kinds[0].withArticle(), asked.withArticle())
	}

	index := slices.Index(s.namesOf(s.kind), s.name)
	switch s.kind {
	case kindApplicant:
		s.applicant = market.Applicant(index)
	case kindInstitute:
		s.class = s.m.Root(market.Institute(index))
	case kindGroup:
		s.class = groupsOf(s.m)[index]
	}
	return nil
}

// namesOf lists the agents of one kind, in the order of the market.
func (s *subject) namesOf(kind agentKind) []string {
	switch kind {
	case kindApplicant:
		return slices.Collect(mapped(slices.Collect(s.m.Applicants()), s.m.ApplicantName))
	case kindInstitute:
		return slices.Collect(mapped(slices.Collect(s.m.Institutes()), s.m.InstituteName))
	default:
		return slices.Collect(mapped(groupsOf(s.m), s.m.ClassName))
	}
}

func groupsOf(m *market.Market) []market.Class {
	var groups []market.Class
	for c := range market.Class(m.NumClasses()) {
		if m.IsGroup(c) {
			groups = append(groups, c)
		}
	}
	return groups
}

// explain calls whichever function of the library takes the subject.
func (s *subject) explain(ctx context.Context, opts csm.ExplainOptions) (*csm.Explanation, error) {
	opts.Spec = s.spec
	opts.Lowered = s.lowered
	if s.kind == kindApplicant {
		return csm.Explain(ctx, s.m, s.applicant, opts)
	}
	return csm.ExplainIntake(ctx, s.m, s.class, opts)
}

// noteNamesakes says how to ask for the others who have the subject's name.
func (r *report) noteNamesakes(s subject) {
	if len(s.namesakes) == 0 {
		return
	}
	r.add("also_names", listOf(s.namesakes, func(kind agentKind) string { return string(kind) }))
	for _, kind := range s.namesakes {
		r.say("This is about the %s %q. That is also the name of %s, which --as %s explains.",
			s.kind, s.name, kind.withArticle(), kind)
	}
}
