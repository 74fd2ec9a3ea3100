package format

import (
	"bufio"
	"fmt"
	"io"

	"github.com/csm-toolkit/csm/internal/text/textio"
	"github.com/csm-toolkit/csm/market"
)

// WriteSpec writes a market file, with one agent, class or weight a line. The
// spec must be one that [market.New] accepts.
func WriteSpec(w io.Writer, spec *market.Spec) error {
	out := specWriter{bufio.NewWriterSize(w, bufferSize), spec}
	out.put(fmt.Appendf(nil, `{"version": %d`, Version))
	out.section("applicants", len(spec.Applicants), out.applicant)
	out.section("institutes", len(spec.Institutes), out.institute)
	if len(spec.Weights) > 0 {
		out.section("weights", len(spec.Weights), out.weight)
	}
	out.put([]byte("}\n"))
	return out.Flush()
}

type specWriter struct {
	*bufio.Writer
	spec *market.Spec
}

func (w specWriter) put(text []byte) { _, _ = w.Write(text) } // Flush reports the first error

func (w specWriter) section(key string, n int, appendItem func(line []byte, k int) []byte) {
	line := fmt.Appendf(nil, ",\n %q: [", key)
	for k := range n {
		if k > 0 {
			line = append(line, ',')
		}
		line = appendItem(append(line, "\n  "...), k)
		w.put(line)
		line = line[:0]
	}
	w.put(append(line, ']'))
}

func (w specWriter) applicantName(a market.Applicant) string { return w.spec.Applicants[a].Name }

func (w specWriter) instituteName(i market.Institute) string { return w.spec.Institutes[i].Name }

func (w specWriter) applicant(line []byte, k int) []byte {
	applicant := w.spec.Applicants[k]
	line = textio.AppendQuoted(append(line, `{"name": `...), applicant.Name)
	if applicant.Capacity != 1 {
		line = fmt.Appendf(line, `, "capacity": %d`, applicant.Capacity)
	}
	line = appendList(append(line, `, "prefs": `...), applicant.Prefs, applicant.Tied, w.instituteName)
	return append(line, '}')
}

func (w specWriter) institute(line []byte, k int) []byte {
	institute := w.spec.Institutes[k]
	line = appendBounded(line, institute.Name, institute.Min, "capacity", institute.Capacity)
	line = appendList(append(line, `, "prefs": `...), institute.Prefs, institute.Tied, w.applicantName)
	separator := `, "classes": [`
	for _, class := range institute.Classes {
		line = appendBounded(append(append(line, separator...), "\n    "...), class.Name, class.Min, "max", class.Max)
		line = appendList(append(line, `, "members": `...), class.Members, nil, w.applicantName)
		line, separator = append(line, '}'), ","
	}
	if len(institute.Classes) > 0 {
		line = append(line, ']')
	}
	return append(line, '}')
}

// appendBounded opens the object of an institute or a class.
func appendBounded(line []byte, name string, lower int, upperKey string, upper int) []byte {
	line = textio.AppendQuoted(append(line, `{"name": `...), name)
	if lower > 0 {
		line = fmt.Appendf(line, `, "min": %d`, lower)
	}
	return fmt.Appendf(line, `, %q: %d`, upperKey, upper)
}

func (w specWriter) weight(line []byte, k int) []byte {
	weight := w.spec.Weights[k]
	line = textio.AppendQuoted(append(line, `{"applicant": `...), w.applicantName(weight.Applicant))
	line = textio.AppendQuoted(append(line, `, "institute": `...), w.instituteName(weight.Institute))
	return append(textio.AppendNumber(append(line, `, "weight": `...), weight.Weight), '}')
}

func appendList[T any](line []byte, list []T, tied []bool, name func(T) string) []byte {
	joined := func(k int) bool { return 0 < k && k < len(tied) && tied[k] }
	line = append(line, '[')
	for k, agent := range list {
		if k > 0 {
			line = append(line, ", "...)
		}
		if !joined(k) && joined(k+1) {
			line = append(line, '[')
		}
		line = textio.AppendQuoted(line, name(agent))
		if joined(k) && !joined(k+1) {
			line = append(line, ']')
		}
	}
	return append(line, ']')
}
