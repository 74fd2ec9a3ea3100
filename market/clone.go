package market

import (
	"slices"
	"strconv"
	"strings"

	"github.com/csm-toolkit/csm/internal/failure"
)

// A Cloning is the paper's reduction from many-to-many to many-to-one. An
// applicant of capacity k becomes k clones with the same list, who stand next
// to each other on each institute's list inside a class with max 1. The stable
// matchings of the two markets correspond one to one: the j-th clone holds the
// applicant's j-th best place.
type Cloning struct {
	Market *Market // the market of the clones

	source     *Market
	firstClone []Applicant // by applicant of source, with one more to end the last run
	original   []Pair      // by pair of Market
}

// Clone builds the market of the clones, in time linear in its size. Clones of
// "ana" are named "ana#1", "ana#2" and so on, and an applicant of capacity 1
// keeps the name. No applicant gets more clones than their list has entries,
// as the rest could never be matched.
func (m *Market) Clone() (*Cloning, error) {
	if m.KeepsTies() {
		return nil, Unsupportedf("cloning needs strict lists, but this market keeps its ties")
	}
	c := &Cloning{source: m}
	if err := c.numberClones(); err != nil {
		return nil, err
	}
	mark := m.unusedMark()
	spec := m.Spec()
	spec.Applicants = c.cloneApplicants(spec.Applicants, mark)
	for i := range spec.Institutes {
		c.cloneInstitute(&spec.Institutes[i], mark)
	}
	for g, group := range spec.Groups {
		spec.Groups[g].Prefs = c.expand(group.Prefs)
	}
	spec.Weights = nil
	for a := range m.Applicants() {
		c.clonePairs(spec, a)
	}
	cloned, err := New(spec, Options{})
	if err != nil {
		return nil, Unsupportedf("the cloned market: %v", err)
	}
	c.Market = cloned
	return c, nil
}

// numberClones decides how many clones each applicant gets.
func (c *Cloning) numberClones() error {
	m := c.source
	c.firstClone = make([]Applicant, m.NumApplicants()+1)
	pairs := 0
	for a := range m.Applicants() {
		first, end := m.Choices(a)
		length := int(end - first)
		clones := min(m.Capacity(a), max(1, length))
		pairs += clones * length
		if pairs > MaxPairs {
			tooMany := Unsupportedf("the cloned market would exceed the limit of %d pairs", MaxPairs)
			return failure.Mark(failure.ErrLimit, tooMany)
		}
		c.firstClone[a+1] = c.firstClone[a] + Applicant(clones)
	}
	return nil
}

// unusedMark returns a run of "#" that no name contains, so that new names cannot collide.
func (m *Market) unusedMark() string {
	mark := "#"
	outgrow := func(name string) {
		for strings.Contains(name, mark) {
			mark += "#"
		}
	}
	for _, name := range m.applicantNames {
		outgrow(name)
	}
	for _, class := range m.classes {
		outgrow(class.name)
	}
	return mark
}

func (c *Cloning) clonesOf(a Applicant) []Applicant {
	return slices.Collect(span(c.firstClone[a], c.firstClone[a+1]))
}

// expand replaces each applicant on a list by their clones. Only a nil list stays nil.
func (c *Cloning) expand(applicants []Applicant) []Applicant {
	clones := applicants[:0:0]
	for _, a := range applicants {
		clones = append(clones, c.clonesOf(a)...)
	}
	return clones
}

func (c *Cloning) cloneApplicants(applicants []ApplicantSpec, mark string) []ApplicantSpec {
	var clones []ApplicantSpec
	for a, applicant := range applicants {
		for k := range c.clonesOf(Applicant(a)) {
			clone := ApplicantSpec{Name: applicant.Name, Capacity: 1, Prefs: applicant.Prefs}
			if applicant.Capacity > 1 {
				clone.Name += mark + strconv.Itoa(k+1)
			}
			clones = append(clones, clone)
		}
	}
	return clones
}

// cloneInstitute puts the clones on the list and in the classes, and lets the
// institute hold only one clone of each applicant.
func (c *Cloning) cloneInstitute(institute *InstituteSpec, mark string) {
	for k, class := range institute.Classes {
		institute.Classes[k].Members = c.expand(class.Members)
	}
	for _, a := range institute.Prefs {
		if clones := c.clonesOf(a); len(clones) > 1 {
			name := c.source.ApplicantName(a) + mark + "clones"
			institute.Classes = append(institute.Classes, ClassSpec{Name: name, Members: clones, Max: 1})
		}
	}
	institute.Prefs = c.expand(institute.Prefs)
}

// clonePairs notes the original of each pair of the clones of a, and gives it the same weight.
func (c *Cloning) clonePairs(spec *Spec, a Applicant) {
	m := c.source
	for _, clone := range c.clonesOf(a) {
		for p := range span(m.Choices(a)) {
			c.original = append(c.original, p)
			if m.HasWeights() {
				weight := WeightSpec{Applicant: clone, Institute: m.Institute(p), Weight: m.Weight(p)}
				spec.Weights = append(spec.Weights, weight)
			}
		}
	}
}

// Original returns the pair that p, a pair of the clones' market, is a copy of.
func (c *Cloning) Original(p Pair) Pair { return c.original[p] }

// Copy returns the copy of p that belongs to its applicant's clone number k,
// counted from 0, or NoPair if there is no such clone.
func (c *Cloning) Copy(p Pair, k int) Pair {
	a := c.source.Applicant(p)
	if k >= int(c.firstClone[a+1]-c.firstClone[a]) {
		return NoPair
	}
	first, _ := c.Market.Choices(c.firstClone[a] + Applicant(k))
	return first + Pair(c.source.ApplicantRank(p)-1)
}
