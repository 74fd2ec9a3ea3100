package crossing

// This file writes the gadgets of reduce.go. Their lists and classes are those
// of the tables in the paper's appendix, but for the slips noted below.

import (
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/internal/input/sketch"
)

// A gadget is the prefix of its agents' names: "c2." for the gadget of the
// second clause, and "c2.p13." for that of its first and third literals.
type gadget string

func clauseGadget(j int) gadget { return gadget(fmt.Sprintf("c%d.", j+1)) }

func pairGadget(j int, pair literalPair) gadget {
	return gadget(fmt.Sprintf("%sp%d%d.", clauseGadget(j), pair.first+1, pair.second+1))
}

// name returns the full name of one of the gadget's agents, such as "a1".
func (g gadget) name(agent string) string { return string(g) + agent }

// agents returns a shorthand for lists of the agents whose names start with
// letter. With a := g.agents("a"), the list a("531") is a5, a3 and a1.
func (g gadget) agents(letter string) func(digits string) []string {
	return func(digits string) []string {
		var names []string
		for _, digit := range digits {
			names = append(names, g.name(letter+string(digit)))
		}
		return names
	}
}

// A literalPair is two positions in a clause.
type literalPair struct {
	first, second int
}

func literalPairs() []literalPair { return []literalPair{{0, 1}, {0, 2}, {1, 2}} }

// A reduction is a market in the making, with the links between its gadgets.
type reduction struct {
	sketch sketch.Sketch

	// literalApplicants is the paper's Lambda. By variable, it has the first
	// applicant of each of its literals in each literal-pair gadget. The paper
	// defines it for a pair's first literal only, but both are meant.
	literalApplicants map[string][]string

	// clauseInstitutes is the paper's Gamma. By variable, it has the first
	// institute of each clause in which the variable occurs.
	clauseInstitutes map[string][]string
}

// newReduction finds the links of f. It writes no gadget yet.
func newReduction(f Formula) *reduction {
	applicants := map[string][]string{}
	institutes := map[string][]string{}
	for j, clause := range f {
		for _, variable := range clause {
			institutes[variable] = append(institutes[variable], clauseGadget(j).name("i1"))
		}
		for _, pair := range literalPairs() {
			g := pairGadget(j, pair)
			first := clause[pair.first]
			second := clause[pair.second]
			applicants[first] = append(applicants[first], g.name("a1"))
			applicants[second] = append(applicants[second], g.name("b1"))
		}
	}
	return &reduction{literalApplicants: applicants, clauseInstitutes: institutes}
}

// countLinks counts the pairs that join a literal-pair gadget to a clause gadget.
func (r *reduction) countLinks() int {
	links := 0
	for variable, institutes := range r.clauseInstitutes {
		links += len(institutes) * len(r.literalApplicants[variable])
	}
	return links
}

// addClauseGadget adds six applicants and two institutes. The paper's list of
// applicant 2 is garbled, and is taken to be that of applicants 4 and 6.
func (r *reduction) addClauseGadget(g gadget, clause [3]string) {
	a := g.agents("a")
	i := g.agents("i")
	r.sketch.Applicant(g.name("a1"), i("21")...)
	r.sketch.Applicant(g.name("a2"), i("12")...)
	r.sketch.Applicant(g.name("a3"), i("21")...)
	r.sketch.Applicant(g.name("a4"), i("12")...)
	r.sketch.Applicant(g.name("a5"), i("21")...)
	r.sketch.Applicant(g.name("a6"), i("12")...)

	x1 := r.literalApplicants[clause[0]]
	x2 := r.literalApplicants[clause[1]]
	x3 := r.literalApplicants[clause[2]]
	i1 := g.name("i1")
	r.sketch.Institute(i1, 3, slices.Concat(a("512"), x1, a("6"), x2, a("3"), x3, a("4"))...)
	r.sketch.Class(i1, "C1", 2, slices.Concat(a("1256"), x1)...)
	r.sketch.Class(i1, "C2", 2, slices.Concat(a("256"), x2)...)

	i2 := g.name("i2")
	r.sketch.Institute(i2, 3, a("621543")...)
	r.sketch.Class(i2, "C1", 2, a("1256")...)
	r.sketch.Class(i2, "C2", 2, a("146")...)
}

// addPairGadget adds four applicants and two institutes, and their guard. The
// first variable is true if a1 is at i1, and the second if b1 is. Class C2 of
// that institute lets in only one of the two.
func (r *reduction) addPairGadget(g gadget, first, second string) {
	a := g.agents("a")
	b := g.agents("b")
	i := g.agents("i")
	r.sketch.Applicant(g.name("a1"), slices.Concat(i("1"), r.clauseInstitutes[first], i("2"))...)
	r.sketch.Applicant(g.name("a2"), i("21")...)
	r.sketch.Applicant(g.name("b1"), slices.Concat(i("1"), r.clauseInstitutes[second], i("2"))...)
	r.sketch.Applicant(g.name("b2"), i("21")...)

	guardApplicants := r.addGuard(g)

	i1 := g.name("i1")
	r.sketch.Institute(i1, 2, slices.Concat(a("21"), b("21"), guardApplicants)...)
	r.sketch.Class(i1, "C1", 1, a("12")...)
	r.sketch.Class(i1, "C2", 1, g.name("a1"), g.name("b1"))

	i2 := g.name("i2")
	r.sketch.Institute(i2, 2, slices.Concat(a("12"), b("12"))...)
	r.sketch.Class(i2, "C1", 1, a("12")...)
}

// addGuard adds the applicants g1 to g6 and the institutes h2 to h4. Their
// institute 1 is i1 of the literal-pair gadget, and they have no stable matching
// unless that is full of the gadget's own applicants. It returns the end of i1's
// list, which is the paper's Psi.
func (r *reduction) addGuard(g gadget) []string {
	applicants := g.agents("g")
	institutes := func(digits string) []string {
		names := g.agents("h")(digits)
		first := slices.Index(names, g.name("h1"))
		names[first] = g.name("i1")
		return names
	}
	r.sketch.Applicant(g.name("g1"), institutes("4132")...)
	r.sketch.Applicant(g.name("g2"), institutes("3421")...)
	r.sketch.Applicant(g.name("g3"), institutes("4312")...)
	r.sketch.Applicant(g.name("g4"), institutes("4123")...)
	r.sketch.Applicant(g.name("g5"), institutes("2431")...)
	r.sketch.Applicant(g.name("g6"), institutes("2431")...)

	// The paper's list of institute 4 ends with applicant 4 again, where 5 is meant.
	r.sketch.Institute(g.name("h2"), 2, applicants("462315")...)
	r.sketch.Institute(g.name("h3"), 2, applicants("456312")...)
	r.sketch.Institute(g.name("h4"), 2, applicants("416235")...)
	for _, institute := range g.agents("h")("234") {
		r.sketch.Class(institute, "C1", 1, applicants("123")...)
		r.sketch.Class(institute, "C2", 1, applicants("345")...)
	}
	return applicants("524631")
}
