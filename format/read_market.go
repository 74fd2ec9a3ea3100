package format

import (
	"bytes"
	"context"
	"fmt"
	"strconv"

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
func ReadSpec(ctx context.Context, src Source) (*market.Spec, error) {
	r := &specReader{
		scanner:    newScanner(ctx, src),
		applicants: newSide[market.Applicant]("applicant"),
		institutes: newSide[market.Institute]("institute"),
	}
	r.readMarket()
	r.reportUnknown(r.institutes.unknown)
	r.reportUnknown(r.applicants.unknown)
	if err := r.finish(); err != nil {
		return nil, err
	}
	if r.rounded > 0 {
		src.warn(fmt.Sprintf("rounded %d weight(s) with more digits than a 64-bit float holds", r.rounded))
	}
	return r.resolve(), nil
}

type specReader struct {
	*scanner
	spec       market.Spec
	applicants *side[market.Applicant]
	institutes *side[market.Institute]
	holder     holder
	rounded    int
}

// The kinds of holder.
const (
	inApplicant = iota
	inInstitute
	inWeight
)

func (r *specReader) readMarket() {
	o := object{keys: []string{"version", "applicants", "institutes", "weights"}, required: 3}
	for more := r.beginObject(); more; more = r.next('}') {
		switch r.key(&o) {
		case "version":
			if v, text := r.number("version"); v != Version {
				r.failf("this csm reads version %d of the market file, not version %s", Version, text)
			}
		case "applicants":
			r.readEach(inApplicant, r.readApplicant)
		case "institutes":
			r.readEach(inInstitute, r.readInstitute)
		case "weights":
			r.readEach(inWeight, r.readWeight)
		}
	}
	r.endObject(&o)
}

func (r *specReader) readEach(kind byte, read func()) {
	r.holder = holder{kind, 0}
	for more := r.beginArray(); more; more = r.next(']') {
		if read(); r.err != nil {
			r.locate(r.holder)
		}
		if r.holder.number++; r.holder.number > market.MaxPairs {
			r.failf("the list exceeds the limit of %d entries", market.MaxPairs)
		}
	}
}

func (r *specReader) locate(h holder) {
	switch k := int(h.number); h.kind {
	case inApplicant:
		r.within("applicant", r.applicants.definedName(k), k+1)
	case inInstitute:
		r.within("institute", r.institutes.definedName(k), k+1)
	default:
		r.within("weight", "", k+1)
	}
}

func (r *specReader) reportUnknown(find func() (mention, error)) {
	if r.err != nil {
		return
	}
	if first, err := find(); err != nil {
		r.failAt(first.at, err)
		r.locate(first.holder)
	}
}

func (r *specReader) readApplicant() {
	applicant := market.ApplicantSpec{Capacity: 1}
	o := object{keys: []string{"name", "prefs", "capacity"}, required: 1}
	for more := r.beginObject(); more; more = r.next('}') {
		switch r.key(&o) {
		case "name":
			r.applicants.define(r)
		case "prefs":
			applicant.Prefs, applicant.Tied = r.institutes.prefs(r)
		case "capacity":
			applicant.Capacity = r.quota("capacity")
		}
	}
	r.endObject(&o)
	r.spec.Applicants = grow(r.spec.Applicants, applicant)
}

// defaultMax stands for the institute's capacity, which the file may give after the classes.
const defaultMax = -1

func (r *specReader) readInstitute() {
	var institute market.InstituteSpec
	o := object{keys: []string{"name", "capacity", "prefs", "min", "classes"}, required: 2}
	for more := r.beginObject(); more; more = r.next('}') {
		switch r.key(&o) {
		case "name":
			r.institutes.define(r)
		case "capacity":
			institute.Capacity = r.quota("capacity")
		case "prefs":
			institute.Prefs, institute.Tied = r.applicants.prefs(r)
		case "min":
			institute.Min = r.quota("min")
		case "classes":
			for more := r.beginArray(); more; more = r.next(']') {
				institute.Classes = append(institute.Classes, r.readClass())
			}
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

func (r *specReader) readClass() market.ClassSpec {
	class := market.ClassSpec{Max: defaultMax}
	o := object{keys: []string{"name", "members", "min", "max"}, required: 2}
	for more := r.beginObject(); more; more = r.next('}') {
		switch r.key(&o) {
		case "name":
			class.Name = string(r.text("a name"))
		case "members":
			class.Members = r.applicants.members(r)
		case "min":
			class.Min = r.quota("min")
		case "max":
			class.Max = r.quota("max")
		}
	}
	r.endObject(&o)
	return class
}

func (r *specReader) readWeight() {
	var w market.WeightSpec
	o := object{keys: []string{"applicant", "institute", "weight"}, required: 3}
	for more := r.beginObject(); more; more = r.next('}') {
		switch r.key(&o) {
		case "applicant":
			w.Applicant = r.applicants.mention(r)
		case "institute":
			w.Institute = r.institutes.mention(r)
		case "weight":
			w.Weight = r.weight()
		}
	}
	r.endObject(&o)
	if r.spec.Weights == nil {
		// Most files that weigh one pair weigh all; pages that stay unused cost no memory.
		r.spec.Weights = large.Make[market.WeightSpec](r.institutes.listings)[:0]
	}
	r.spec.Weights = grow(r.spec.Weights, w)
}

// safeDigits is the length up to which every numeral without an exponent survives as a float64.
const safeDigits = 15

// weight refuses to round an integer, whose last digit is surely meant, and counts the fractions that it rounds.
func (r *specReader) weight() float64 {
	v, text := r.number("weight")
	if len(text) <= safeDigits && (v != 0 || len(text) == 1) || decimal.Survives(string(text), v) {
		return v
	}
	if !bytes.ContainsAny(text, ".eE") {
		r.failf("weight %s has more digits than a 64-bit float holds, and would become %s", text, strconv.FormatFloat(v, 'f', -1, 64))
	}
	r.rounded++
	return v
}

// resolve fills in the names and turns numbers of first mention into indices.
func (r *specReader) resolve() *market.Spec {
	spec := r.spec
	for k, name := range r.applicants.definedNames() {
		spec.Applicants[k].Name = name
		r.institutes.renumber(spec.Applicants[k].Prefs)
	}
	for k, name := range r.institutes.definedNames() {
		spec.Institutes[k].Name = name
		r.applicants.renumber(spec.Institutes[k].Prefs)
		for _, class := range spec.Institutes[k].Classes {
			r.applicants.renumber(class.Members)
		}
	}
	for k, w := range spec.Weights {
		spec.Weights[k].Applicant, spec.Weights[k].Institute = r.applicants.index[w.Applicant], r.institutes.index[w.Institute]
	}
	return &spec
}
