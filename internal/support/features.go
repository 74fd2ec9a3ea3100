package support

import "github.com/csm-toolkit/csm/market"

// A feature is something that a market has beyond the paper's basic one. Each
// is one bit, so that a union of them is a set.
type feature uint

const (
	crossingClasses feature = 1 << iota
	lowerBounds
	manyToMany
	keptTies
	groups
	// These are features together that methods may take only apart.
	tiesWithCrossing
	groupsWithCrossing
	groupsBeyondWeak // strong stability, or super-stability with applicants who want several places
)

// A detector finds one feature in a market, and has the words to refuse it.
type detector struct {
	feature feature
	// witness returns a [*market.UnsupportedError] that shows the feature in a
	// market, or nil if the market does not have it.
	witness func(*market.Market) error
	// complaint stands between the method's name and the witness.
	complaint string
	// otherEngines and otherCommands tell the user what to run in its place.
	otherEngines, otherCommands string
}

// features lists every feature. Of several that a method lacks, the first is reported.
func features() []detector {
	return []detector{
		{
			feature:       groupsWithCrossing,
			witness:       requireNestedWithGroups,
			complaint:     "cannot take groups together with crossing classes, and",
			otherEngines:  "info shows all that cross",
			otherCommands: "info shows all that cross",
		},
		{
			feature:       groupsBeyondWeak,
			witness:       requireStabilityForGroups,
			complaint:     "cannot take this market:",
			otherEngines:  "engine cells takes it with --stability weak",
			otherCommands: "solve, verify, explain, compare and info take it with --stability weak",
		},
		{
			feature:       tiesWithCrossing,
			witness:       requireNestedUnderTies,
			complaint:     "cannot keep ties where classes cross, and",
			otherEngines:  "engine search can take this market with --ties order or --ties lottery",
			otherCommands: "solve, verify and explain can take this market with --ties order or --ties lottery",
		},
		{
			feature:       keptTies,
			witness:       requireStrictLists,
			complaint:     "needs strict lists, but",
			otherEngines:  "engine cells takes ties, and --ties order or --ties lottery breaks them",
			otherCommands: "solve, verify, explain, compare and info take ties, and --ties order or --ties lottery breaks them",
		},
		{
			feature:       crossingClasses,
			witness:       (*market.Market).RequireLaminar,
			complaint:     "needs nested classes, but",
			otherEngines:  "engine search can take this market",
			otherCommands: "solve (engine search), verify and explain can take this market",
		},
		{
			feature:       groups,
			witness:       requireNoGroups,
			complaint:     "cannot take this market:",
			otherEngines:  "engines compact and combinatorial can",
			otherCommands: "solve and verify can",
		},
		{
			feature:       lowerBounds,
			witness:       (*market.Market).RequireNoLowerBounds,
			complaint:     "cannot take this market:",
			otherEngines:  "engines compact and combinatorial can",
			otherCommands: "decompose and solve (engine compact) can",
		},
		{
			feature:       manyToMany,
			witness:       requireManyToOne,
			complaint:     "cannot take this market:",
			otherEngines:  "engine combinatorial can",
			otherCommands: "solve can",
		},
	}
}

func requireManyToOne(m *market.Market) error {
	if m.ManyToOne() {
		return nil
	}
	return market.Unsupportedf("the paper's rows need applicants of capacity 1: clone the market first")
}

func requireStrictLists(m *market.Market) error {
	if !m.KeepsTies() {
		return nil
	}
	return market.Unsupportedf("this market keeps its ties")
}

func requireNestedUnderTies(m *market.Market) error {
	if !m.KeepsTies() {
		return nil
	}
	return m.RequireLaminar()
}

func requireNoGroups(m *market.Market) error {
	if m.NumGroups() == 0 {
		return nil
	}
	return market.Unsupportedf("it has groups of institutes")
}

func requireNestedWithGroups(m *market.Market) error {
	if m.NumGroups() == 0 {
		return nil
	}
	return m.RequireLaminar()
}

// requireStabilityForGroups refuses the kinds of stability that would have to
// say when a group is indifferent between two pairs of one applicant who is not.
func requireStabilityForGroups(m *market.Market) error {
	switch {
	case m.NumGroups() == 0:
		return nil
	case m.Stability() == market.Strong:
		return market.Unsupportedf("strong stability is not defined here for groups")
	case m.Stability() != market.Super:
		return nil
	}
	for a := range m.Applicants() {
		if m.Capacity(a) > 1 {
			return market.Unsupportedf("super-stability with groups needs applicants of capacity 1 or 0, and %q has %d",
				m.ApplicantName(a), m.Capacity(a))
		}
	}
	return nil
}
