package format

import (
	"fmt"
	"io"

	"github.com/csm-toolkit/csm/internal/text/textio"
	"github.com/csm-toolkit/csm/market"
)

// WriteSpec writes a market file, with one agent, class, group or weight a line.
// It has version 2 only if there are groups. The spec must be one that
// [market.New] accepts.
func WriteSpec(w io.Writer, spec *market.Spec) error {
	lines := specLines{spec: spec, grouped: make([]bool, len(spec.Institutes))}
	version := Version
	for _, group := range spec.Groups {
		version = groupsVersion
		for _, i := range group.Institutes {
			lines.grouped[i] = true
		}
	}
	out := newWriter(w)
	out.put(fmt.Sprintf(`{"version": %d`, version))
	out.put(",\n \"applicants\": ")
	out.array(len(spec.Applicants), lines.appendApplicant)
	out.put(",\n \"institutes\": ")
	out.array(len(spec.Institutes), lines.appendInstitute)
	if len(spec.Groups) > 0 {
		out.put(",\n \"groups\": ")
		out.array(len(spec.Groups), lines.appendGroup)
	}
	if len(spec.Weights) > 0 {
		out.put(",\n \"weights\": ")
		out.array(len(spec.Weights), lines.appendWeight)
	}
	out.put("}\n")
	return out.flush()
}

// specLines makes the lines of a market file.
type specLines struct {
	spec    *market.Spec
	grouped []bool // by institute: it is in a group
}

func (s specLines) applicantName(a market.Applicant) string { return s.spec.Applicants[a].Name }

func (s specLines) instituteName(i market.Institute) string { return s.spec.Institutes[i].Name }

func (s specLines) appendApplicant(line []byte, k int) []byte {
	applicant := s.spec.Applicants[k]
	line = openNamed(line, applicant.Name)
	if applicant.Capacity != 1 {
		line = fmt.Appendf(line, `, "capacity": %d`, applicant.Capacity)
	}
	line = append(line, `, "prefs": `...)
	line = appendList(line, applicant.Prefs, applicant.Tied, s.instituteName)
	return append(line, '}')
}

func (s specLines) appendInstitute(line []byte, k int) []byte {
	institute := s.spec.Institutes[k]
	line = openNamed(line, institute.Name)
	line = appendBounds(line, institute.Min, "capacity", institute.Capacity)
	// In a group, no list is not the same as an empty one.
	if institute.Prefs != nil || !s.grouped[k] {
		line = append(line, `, "prefs": `...)
		line = appendList(line, institute.Prefs, institute.Tied, s.applicantName)
	}
	if len(institute.Classes) > 0 {
		line = append(line, `, "classes": `...)
		line = s.appendClasses(line, institute.Classes)
	}
	return append(line, '}')
}

func (s specLines) appendClasses(line []byte, classes []market.ClassSpec) []byte {
	line = append(line, '[')
	for k, class := range classes {
		if k > 0 {
			line = append(line, ',')
		}
		line = append(line, "\n    "...)
		line = openNamed(line, class.Name)
		line = appendBounds(line, class.Min, "max", class.Max)
		line = append(line, `, "members": `...)
		line = appendList(line, class.Members, nil, s.applicantName)
		line = append(line, '}')
	}
	return append(line, ']')
}

func (s specLines) appendGroup(line []byte, k int) []byte {
	group := s.spec.Groups[k]
	line = openNamed(line, group.Name)
	line = append(line, `, "institutes": `...)
	line = appendList(line, group.Institutes, nil, s.instituteName)
	line = appendBounds(line, group.Min, "capacity", group.Capacity)
	if group.Prefs != nil {
		line = append(line, `, "prefs": `...)
		line = appendList(line, group.Prefs, group.Tied, s.applicantName)
	}
	return append(line, '}')
}

func (s specLines) appendWeight(line []byte, k int) []byte {
	weight := s.spec.Weights[k]
	line = openPair(line, s.applicantName(weight.Applicant), s.instituteName(weight.Institute))
	line = append(line, `, "weight": `...)
	line = textio.AppendNumber(line, weight.Weight)
	return append(line, '}')
}

// openNamed appends the start of the object of an agent or a class. The caller closes it.
func openNamed(line []byte, name string) []byte {
	line = append(line, `{"name": `...)
	return textio.AppendQuoted(line, name)
}

// appendBounds appends the bounds of an institute or a class. A lower bound of 0 is the default, and is left out.
func appendBounds(line []byte, lower int, upperKey string, upper int) []byte {
	if lower > 0 {
		line = fmt.Appendf(line, `, "min": %d`, lower)
	}
	return fmt.Appendf(line, `, %q: %d`, upperKey, upper)
}

// appendList appends the names of a list, with each tie as an inner list. tied may be nil.
func appendList[T any](line []byte, list []T, tied []bool, name func(T) string) []byte {
	line = append(line, '[')
	for position, agent := range list {
		withPrevious := tiesWithPrevious(tied, position)
		withNext := tiesWithPrevious(tied, position+1)
		if position > 0 {
			line = append(line, ", "...)
		}
		if withNext && !withPrevious {
			line = append(line, '[')
		}
		line = textio.AppendQuoted(line, name(agent))
		if withPrevious && !withNext {
			line = append(line, ']')
		}
	}
	return append(line, ']')
}

func tiesWithPrevious(tied []bool, position int) bool {
	return 0 < position && position < len(tied) && tied[position]
}
