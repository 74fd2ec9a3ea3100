package main

import (
	"io"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/market"
)

// marketReport returns a report whose whole output is a market file.
func marketReport(spec *market.Spec) *report {
	return &report{raw: func(w io.Writer) error { return format.WriteSpec(w, spec) }}
}

func (r *report) saySize(spec *market.Spec) {
	r.say("Wrote a market of %s and %s.",
		count(len(spec.Applicants), "applicant", "applicants"),
		count(len(spec.Institutes), "institute", "institutes"))
}
