package format

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/system/large"
	"github.com/csm-toolkit/csm/market"
)

// ReadMarket is [ReadSpec] and then [Build]. Its errors are of type [*Error].
func ReadMarket(ctx context.Context, src Source, opts market.Options) (*market.Market, error) {
	spec, err := ReadSpec(ctx, src)
	if err != nil {
		return nil, err
	}
	return Build(src, spec, opts)
}

// Build is [market.New] for a spec that came from src: an error names the file,
// and one warning counts the listings that were dropped.
func Build(src Source, spec *market.Spec, opts market.Options) (*market.Market, error) {
	m, err := market.New(spec, opts)
	if err != nil {
		return nil, &Error{File: src.Name, Err: err}
	}
	if m.Dropped() > 0 {
		src.warn(fmt.Sprintf("dropped %d listing(s) that the other side does not return", m.Dropped()))
	}
	return m, nil
}

// ReadSpec reads a market file as it is written, ties included. It checks the
// syntax, the keys and the names, and leaves the rest to [market.New].
// It reads the file once, in O(n) expected time for n bytes.
func ReadSpec(ctx context.Context, src Source) (*market.Spec, error) {
	r := newSpecReader(ctx, src)
	r.readMarket()
	r.institutes.checkDefined(r)
	r.applicants.checkDefined(r)
	if err := r.finish(); err != nil {
		return nil, err
	}
	if r.rounded > 0 {
		src.warn(fmt.Sprintf("rounded %d weight(s) with more digits than a 64-bit float holds", r.rounded))
	}
	return r.resolve(), nil
}

// A specReader reads a market file. Until resolve, its spec has no names of
// agents, and holds ids where indices belong; side.go explains why.
type specReader struct {
	*scanner
	spec       market.Spec
	applicants *side[market.Applicant]
	institutes *side[market.Institute]
	version    float64
	groupsAt   *location // where the groups begin, if the file has any
	current    item      // the one being read
	rounded    int       // how many weights have lost digits
}

// A section is one of the arrays of a market file.
type section byte

const (
	applicantSection section = iota
	instituteSection
	weightSection
	groupSection
)

// An item identifies one applicant, institute, group or weight of the file, for messages.
type item struct {
	section section
	index   int32
}

func newSpecReader(ctx context.Context, src Source) *specReader {
	return &specReader{
		scanner:    newScanner(ctx, src),
		applicants: newSide[market.Applicant]("applicant"),
		institutes: newSide[market.Institute]("institute"),
	}
}

func (r *specReader) readMarket() {
	o := object{keys: []string{"version", "applicants", "institutes", "weights", "groups"}, required: 3}
	for more := r.beginObject(); more; more = r.next('}') {
		key := r.key(&o)
		switch key {
		case "version":
			r.readVersion()
		case "applicants":
			r.readSection(applicantSection, r.readApplicant)
		case "institutes":
			r.readSection(instituteSection, r.readInstitute)
		case "weights":
			r.readSection(weightSection, r.readWeight)
		case "groups":
			at := r.location()
			r.groupsAt = &at
			r.readSection(groupSection, r.readGroup)
		}
	}
	r.endObject(&o)
	// The version may come after the groups.
	if r.groupsAt != nil && r.version != groupsVersion {
		r.failAt(*r.groupsAt, fmt.Errorf(`groups need "version": %d`, groupsVersion))
	}
}

func (r *specReader) readVersion() {
	version, text := r.number("version")
	if version != Version && version != groupsVersion {
		r.failf("this csm reads versions %d and %d of the market file, not version %s", Version, groupsVersion, text)
	}
	r.version = version
}

// readSection reads an array, and calls readItem for each of its elements.
func (r *specReader) readSection(which section, readItem func()) {
	r.current = item{section: which}
	for more := r.beginArray(); more; more = r.next(']') {
		readItem()
		if r.err != nil {
			r.blameItem(r.current)
		}
		r.current.index++
		if r.current.index > market.MaxPairs {
			r.fail(failure.Limitf("the list exceeds the limit of %d entries", market.MaxPairs))
		}
	}
}

// blameItem adds to the error the item in which it arose.
func (r *specReader) blameItem(in item) {
	k := int(in.index)
	switch in.section {
	case applicantSection:
		r.blame("applicant", r.applicants.definedName(k), k+1)
	case instituteSection:
		r.blame("institute", r.institutes.definedName(k), k+1)
	case weightSection:
		r.blame("weight", "", k+1)
	case groupSection:
		r.blame("group", r.spec.Groups[k].Name, k+1)
	}
}

func (r *specReader) readApplicant() {
	applicant := market.ApplicantSpec{Capacity: 1}
	o := object{keys: []string{"name", "prefs", "capacity"}, required: 1}
	for more := r.beginObject(); more; more = r.next('}') {
		key := r.key(&o)
		switch key {
		case "name":
			r.applicants.readDefinition(r)
		case "prefs":
			applicant.Prefs, applicant.Tied = r.institutes.readPrefs(r)
		case "capacity":
			applicant.Capacity = r.quota(key)
		}
	}
	r.endObject(&o)
	r.spec.Applicants = appendDoubling(r.spec.Applicants, applicant)
}

// defaultMax stands for the institute's capacity, which the file may give after the classes.
const defaultMax = -1

func (r *specReader) readInstitute() {
	var institute market.InstituteSpec
	o := object{keys: []string{"name", "capacity", "prefs", "min", "classes"}, required: 2}
	for more := r.beginObject(); more; more = r.next('}') {
		key := r.key(&o)
		switch key {
		case "name":
			r.institutes.readDefinition(r)
		case "capacity":
			institute.Capacity = r.quota(key)
		case "prefs":
			institute.Prefs, institute.Tied = r.readRanking()
		case "min":
			institute.Min = r.quota(key)
		case "classes":
			institute.Classes = r.readClasses()
		}
	}
	r.endObject(&o)
	for k, class := range institute.Classes {
		if class.Max == defaultMax {
			institute.Classes[k].Max = institute.Capacity
		}
	}
	r.spec.Institutes = append(r.spec.Institutes, institute)
}

func (r *specReader) readClasses() []market.ClassSpec {
	var classes []market.ClassSpec
	for more := r.beginArray(); more; more = r.next(']') {
		classes = append(classes, r.readClass())
	}
	return classes
}

func (r *specReader) readClass() market.ClassSpec {
	class := market.ClassSpec{Max: defaultMax}
	o := object{keys: []string{"name", "members", "min", "max"}, required: 2}
	for more := r.beginObject(); more; more = r.next('}') {
		key := r.key(&o)
		switch key {
		case "name":
			class.Name = string(r.text("a name"))
		case "members":
			class.Members = r.applicants.readMembers(r)
		case "min":
			class.Min = r.quota(key)
		case "max":
			class.Max = r.quota(key)
		}
	}
	r.endObject(&o)
	return class
}

// readRanking reads the list of an institute or a group. An empty one is not
// nil, as within a group a nil list accepts everybody.
func (r *specReader) readRanking() ([]market.Applicant, []bool) {
	prefs, tied := r.applicants.readPrefs(r)
	if prefs == nil {
		prefs = []market.Applicant{}
	}
	return prefs, tied
}

func (r *specReader) readGroup() {
	var group market.GroupSpec
	o := object{keys: []string{"name", "institutes", "capacity", "min", "prefs"}, required: 3}
	for more := r.beginObject(); more; more = r.next('}') {
		key := r.key(&o)
		switch key {
		case "name":
			group.Name = string(r.text("a name"))
		case "institutes":
			group.Institutes = r.institutes.readMembers(r)
		case "capacity":
			group.Capacity = r.quota(key)
		case "min":
			group.Min = r.quota(key)
		case "prefs":
			group.Prefs, group.Tied = r.readRanking()
		}
	}
	r.endObject(&o)
	r.spec.Groups = append(r.spec.Groups, group)
}

// isGroup reports whether one of the groups read so far has the name.
func (r *specReader) isGroup(name string) bool {
	return slices.ContainsFunc(r.spec.Groups, func(group market.GroupSpec) bool { return group.Name == name })
}

func (r *specReader) readWeight() {
	var w market.WeightSpec
	o := object{keys: []string{"applicant", "institute", "weight"}, required: 3}
	for more := r.beginObject(); more; more = r.next('}') {
		key := r.key(&o)
		switch key {
		case "applicant":
			w.Applicant = r.applicants.readName(r)
		case "institute":
			w.Institute = r.institutes.readName(r)
		case "weight":
			w.Weight = r.readWeightValue()
		}
	}
	r.endObject(&o)
	if r.spec.Weights == nil {
		// Most files that weigh one pair weigh all, and pages that stay unused cost no memory.
		r.spec.Weights = large.Make[market.WeightSpec](r.institutes.listings)[:0]
	}
	r.spec.Weights = appendDoubling(r.spec.Weights, w)
}

// readWeightValue refuses to round an integer, whose last digit is surely
// meant. A fraction is rounded, and counted for the warning.
func (r *specReader) readWeightValue() float64 {
	v, text := r.number("weight")
	if surelySurvives(text, v) || decimal.Survives(string(text), v) {
		return v
	}
	if !bytes.ContainsAny(text, ".eE") {
		rounded := strconv.FormatFloat(v, 'f', -1, 64)
		r.failf("weight %s has more digits than a 64-bit float holds, and would become %s", text, rounded)
	}
	r.rounded++
	return v
}

// safeDigits is how many significant decimal digits a float64 always keeps.
const safeDigits = 15

// surelySurvives spares most weights the full test of [decimal.Survives]. A short
// numeral keeps its digits, unless it is so small that it has become 0, as 1e-999 does.
func surelySurvives(text []byte, v float64) bool {
	mayHaveVanished := v == 0 && len(text) != 1
	return len(text) <= safeDigits && !mayHaveVanished
}

// resolve returns the finished spec. It fills in the names and turns ids into indices.
func (r *specReader) resolve() *market.Spec {
	spec := r.spec // A copy does not keep the reader and its tables alive.
	for k, name := range r.applicants.definedNames() {
		applicant := &spec.Applicants[k]
		applicant.Name = name
		r.institutes.renumber(applicant.Prefs)
	}
	for k, name := range r.institutes.definedNames() {
		institute := &spec.Institutes[k]
		institute.Name = name
		r.applicants.renumber(institute.Prefs)
		for _, class := range institute.Classes {
			r.applicants.renumber(class.Members)
		}
	}
	for _, group := range spec.Groups {
		r.institutes.renumber(group.Institutes)
		r.applicants.renumber(group.Prefs)
	}
	for k := range spec.Weights {
		w := &spec.Weights[k]
		w.Applicant = r.applicants.index[w.Applicant]
		w.Institute = r.institutes.index[w.Institute]
	}
	return &spec
}
