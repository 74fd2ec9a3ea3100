package format

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/text/textio"
	linear "github.com/csm-toolkit/csm/side"
)

// WriteConstraints writes side constraints, one to a line, so that
// [ReadConstraints] gives them back. It does not check them against a market.
// If one has no form in the file, it returns an error and writes nothing.
func WriteConstraints(w io.Writer, constraints []linear.Constraint) error {
	for _, c := range constraints {
		if err := checkWritable(c); err != nil {
			return fmt.Errorf("constraint %.60q: %w", c.Name, err)
		}
	}
	out := newWriter(w)
	out.put(fmt.Sprintf(`{"version": %d, "constraints": `, constraintsVersion))
	out.array(len(constraints), func(line []byte, k int) []byte {
		return appendConstraint(line, constraints[k])
	})
	out.put("}\n")
	return out.flush()
}

// checkWritable refuses what would not be JSON, would lose a part, or would be too long to read again.
func checkWritable(c linear.Constraint) error {
	names := []string{c.Name}
	numbers := []*float64{c.Min, c.Max}
	for _, term := range c.Terms {
		if term.Of != "" && term.Coefficient != nil {
			return fmt.Errorf("a coefficient is both a number and %s", term.Of)
		}
		names = append(names, term.Applicant, term.Institute, term.Group, term.Class)
		numbers = append(numbers, term.Coefficient)
	}
	for _, name := range names {
		if len(textio.AppendQuoted(nil, name)) > MaxNameLength+len(`""`) {
			return failure.Limitf("a name exceeds the limit of %d bytes", MaxNameLength)
		}
	}
	for _, v := range numbers {
		if v != nil && (math.IsNaN(*v) || math.IsInf(*v, 0)) {
			return errors.New("a number is not finite")
		}
	}
	return nil
}

func appendConstraint(line []byte, c linear.Constraint) []byte {
	line = openNamed(line, c.Name)
	line = appendNumberField(line, "min", c.Min)
	line = appendNumberField(line, "max", c.Max)
	line = append(line, `, "terms": [`...)
	for k, term := range c.Terms {
		if k > 0 {
			line = append(line, ", "...)
		}
		line = appendTerm(line, term)
	}
	return append(line, "]}"...)
}

func appendTerm(line []byte, term linear.Term) []byte {
	line = append(line, '{')
	line = appendTextField(line, "applicant", term.Applicant)
	line = appendTextField(line, "institute", term.Institute)
	line = appendTextField(line, "group", term.Group)
	line = appendTextField(line, "class", term.Class)
	if term.Top != 0 {
		line = appendFieldKey(line, "top")
		line = fmt.Append(line, term.Top)
	}
	line = appendNumberField(line, "coefficient", term.Coefficient)
	line = appendTextField(line, "coefficient", string(term.Of))
	return append(line, '}')
}

// appendFieldKey appends a key to an open object, after a comma unless it is the first.
func appendFieldKey(line []byte, key string) []byte {
	if line[len(line)-1] != '{' {
		line = append(line, ", "...)
	}
	return fmt.Appendf(line, "%q: ", key)
}

// appendTextField appends a key and its text, unless that is empty.
func appendTextField(line []byte, key, text string) []byte {
	if text == "" {
		return line
	}
	return textio.AppendQuoted(appendFieldKey(line, key), text)
}

// appendNumberField appends a key and its number, unless that is nil.
func appendNumberField(line []byte, key string, v *float64) []byte {
	if v == nil {
		return line
	}
	return textio.AppendNumber(appendFieldKey(line, key), *v)
}
