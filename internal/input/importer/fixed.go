package importer

// A fixed pair stands first on its applicant's list, so the applicant is always
// willing. Where classes nest, a stable matching gives an institute the best
// feasible set of the willing, which it finds by going down its list. So it holds
// the fixed pairs at the front, provided that they keep each max and leave room
// for each min. No tie touches them, so this holds however ties are broken.
//
// In two cases it is not enough to stand first:
//
//   - Classes cross. If ana shares one class of max 1 with bo and another with
//     cy, then {bo, cy} is stable although ana is first, as {ana} is smaller.
//   - A group ranks applicants and not pairs. If ana and bo each have one fixed
//     place in it and want the other's too, whoever is ranked first could take both.
//
// There the pair also gets a class of its own with a min of 1, so that every
// feasible matching has it. That is kept for these cases, as the engine lp takes no lower bounds.
//
// The checks take one pass over the members of all classes, and one run of the combinatorial solver.

import (
	"errors"
	"fmt"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/market"
)

// secureFixedPairs sees to it that every stable matching has the fixed pairs, or records why that cannot be.
func (im *importer) secureFixedPairs(fixed coupleTable) {
	if len(fixed.list) == 0 || im.hasFaults() {
		return
	}
	m := im.marketSoFar()
	if m == nil {
		return
	}
	im.checkRoomForFixed(m, fixed)
	if im.hasFaults() {
		return
	}
	if exposed := exposedCouples(m, fixed); len(exposed) > 0 {
		im.reserveSeats(exposed)
		m = im.marketSoFar()
	}
	if m != nil {
		im.solveWithFixed(m, fixed)
	}
}

// marketSoFar builds the market with its ties broken as written, or records a fault and returns nil.
func (im *importer) marketSoFar() *market.Market {
	spec := im.spec
	spec.Groups = im.outerGroupsFirst()
	m, err := market.New(&spec, market.Options{})
	if err != nil {
		im.addFault(err)
		return nil
	}
	return m
}

func coupleOf(m *market.Market, p market.Pair) couple {
	return couple{m.Applicant(p), m.Institute(p)}
}

// checkRoomForFixed refuses fixed pairs that break a capacity or a max, alone or with the seats that the mins need.
func (im *importer) checkRoomForFixed(m *market.Market, fixed coupleTable) {
	counts := make([]int, m.NumClasses())
	last := make([]couple, m.NumClasses()) // by class: the fixed member that is lowest in the table
	for c := range market.Class(m.NumClasses()) {
		for _, p := range m.Members(c) {
			member := coupleOf(m, p)
			if !fixed.has(member) {
				continue
			}
			counts[c]++
			if fixed.cellOf[member].Row >= fixed.cellOf[last[c]].Row || counts[c] == 1 {
				last[c] = member
			}
		}
	}

	needs := seatsNeeded(m, counts)
	needsOfMins := seatsNeeded(m, make([]int, m.NumClasses()))
	for c := range market.Class(m.NumClasses()) {
		cell := fixed.cellOf[last[c]]
		switch {
		case counts[c] > m.Max(c):
			im.failf(im.tables.Fixed, cell, "%d pair(s) are fixed in %s, which takes at most %d",
				counts[c], m.Describe(c), m.Max(c))
		case needs[c] > m.Max(c) && needsOfMins[c] <= m.Max(c):
			im.failf(im.tables.Fixed, cell, "%d pair(s) are fixed in %s, and the mins inside it need %d more seat(s), "+
				"but it takes at most %d", counts[c], m.Describe(c), needs[c]-counts[c], m.Max(c))
		}
	}
}

// seatsNeeded returns the least that each class holds if every min is met, given
// how many fixed pairs each has. Where classes cross, the truth may be more.
func seatsNeeded(m *market.Market, counts []int) []int {
	crosses := make([]bool, m.NumClasses())
	for i := range m.Institutes() {
		if _, found := m.Crossing(i); found {
			root, end := m.Classes(i)
			for c := root + 1; c < end; c++ {
				crosses[c] = true
			}
		}
	}

	// A class comes before those inside it, so going backwards finishes them first.
	needs := make([]int, m.NumClasses())
	further := make([]int, m.NumClasses()) // what the classes inside need beyond their fixed pairs
	for c := market.Class(m.NumClasses()) - 1; c >= 0; c-- {
		needs[c] = max(m.Min(c), counts[c]+further[c])
		parent := m.Parent(c)
		switch {
		case parent == market.NoClass:
		case crosses[c]:
			// One applicant may count towards several of these.
			further[parent] = max(further[parent], needs[c]-counts[c])
		default:
			further[parent] += needs[c] - counts[c]
		}
	}
	return needs
}

// exposedCouples returns the fixed pairs that their position alone does not secure.
func exposedCouples(m *market.Market, fixed coupleTable) []couple {
	crossing := map[market.Class]bool{} // by tree
	for i := range m.Institutes() {
		if _, found := m.Crossing(i); found {
			crossing[m.Tree(m.Root(i))] = true
		}
	}
	var exposed []couple
	for _, tree := range m.Trees() {
		isSecure := !crossing[tree]
		for _, p := range m.Members(tree) {
			if !fixed.has(coupleOf(m, p)) {
				isSecure = false
			} else if !isSecure {
				exposed = append(exposed, coupleOf(m, p))
			}
		}
	}
	return exposed
}

// reserveSeats gives each of some pairs a class that only it can fill.
func (im *importer) reserveSeats(couples []couple) {
	for _, c := range couples {
		institute := &im.spec.Institutes[c.institute]
		institute.Classes = append(institute.Classes, market.ClassSpec{
			Name:    "fixed: " + im.applicants.list[c.applicant],
			Members: []market.Applicant{c.applicant},
			Min:     1,
			Max:     1,
		})
	}
	im.notef("%d fixed pair(s), such as %q at %q, also get a class of their own with a min of 1, "+
		"as crossing classes or a group's one ranking could otherwise displace them.",
		len(couples), im.applicants.list[couples[0].applicant], im.institutes.list[couples[0].institute])
}

// solveWithFixed checks the promise with the solver. An applicant who holds one of
// their first choices in the bottom holds it in every stable matching, so that one is enough.
func (im *importer) solveWithFixed(m *market.Market, fixed coupleTable) {
	if !m.Laminar() {
		im.notef("Every stable matching has the fixed pairs, but as classes cross, only solving shows if there is one.")
		return
	}
	lattice, err := combinatorial.NewLattice(im.ctx, m)
	var none *combinatorial.NoStableError
	if errors.As(err, &none) {
		im.reportNoStable(m, none)
		return
	}
	if err != nil {
		im.addFault(fmt.Errorf("checking the fixed pairs: %w", err))
		return
	}
	held := m.Held(lattice.Bottom())
	for _, c := range fixed.list {
		p := m.Find(c.applicant, c.institute)
		if p == market.NoPair || !held[p] {
			im.addFault(failure.Checkf("a stable matching lacks the fixed pair of %q at %q",
				m.ApplicantName(c.applicant), m.InstituteName(c.institute)))
			return
		}
	}
}

// reportNoStable stops the import if the fixed pairs are surely why there is no stable matching. Otherwise it
// warns, as another tie-break may give one, or the market had none before and is meant for --floors soft.
func (im *importer) reportNoStable(m *market.Market, none *combinatorial.NoStableError) {
	s := im.tables.Fixed
	switch {
	case !im.solvableWithoutFixed():
		im.warnf(s, "with or without the fixed pairs, and with any ties broken as written, %v; "+
			"--floors soft keeps the fixed pairs", none)
	case m.TiesBroken() == 0 || lacksMembers(m):
		im.refusef(s, "the fixed pairs cannot be kept: without them there is a stable matching, but with them %w; "+
			"free a pair or lower that min", none)
	default:
		im.warnf(s, "with the fixed pairs, and with ties broken as written, %v; "+
			"another tie-break may do, and --floors soft keeps the fixed pairs", none)
	}
}

// lacksMembers reports whether some class has fewer applicants than its min, which no tie-break can mend.
func lacksMembers(m *market.Market) bool {
	for c := range market.Class(m.NumClasses()) {
		if len(m.Members(c)) < m.Min(c) {
			return true
		}
	}
	return false
}

// solvableWithoutFixed imports the other tables again, and reports whether the solver then finds a stable matching.
func (im *importer) solvableWithoutFixed() bool {
	tables := im.tables
	tables.Fixed = nil
	opts := im.Options
	opts.Warn = nil
	spec, _, err := FromTables(im.ctx, tables, opts)
	if err != nil {
		return false
	}
	m, err := market.New(spec, market.Options{})
	if err != nil {
		return false
	}
	_, err = combinatorial.ApplicantOptimal(im.ctx, m)
	return err == nil
}
