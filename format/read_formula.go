package format

import (
	"bufio"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/text/textio"
)

// maxClauses bounds a formula, far beyond what the search can decide.
const maxClauses = 100_000

// negationSigns are the usual ways to negate a variable. A name may not start with one.
const negationSigns = "-!~¬"

// ReadFormula reads a one-in-three formula: one clause a line, as three
// variable names apart by spaces or commas. A "#" starts a comment.
func ReadFormula(src Source) ([][3]string, error) {
	lines := bufio.NewScanner(textio.NewReader(src.Reader, src.Encoding))
	lines.Buffer(nil, MaxNameLength)

	var clauses [][3]string
	var repair textio.Repair
	at := location{line: 1, column: 1}
	for lines.Scan() {
		line, err := repair.Text(lines.Bytes())
		if err != nil {
			return nil, src.errorAt(at, err)
		}
		clauses, err = appendClause(clauses, string(line))
		if err != nil {
			return nil, src.errorAt(at, err)
		}
		at.line++
	}

	err := lines.Err()
	switch {
	case errors.Is(err, bufio.ErrTooLong):
		return nil, src.errorAt(at, failure.Limitf("the line exceeds the limit of %d bytes", MaxNameLength))
	case err != nil:
		return nil, &Error{File: src.Name, Err: err}
	case len(clauses) == 0:
		return nil, &Error{File: src.Name, Err: errors.New("the formula has no clause")}
	}
	src.warn(repair.Warning())
	return clauses, nil
}

// appendClause appends the clause on a line, unless the line is blank or only a comment.
func appendClause(clauses [][3]string, line string) ([][3]string, error) {
	line, _, _ = strings.Cut(line, "#")
	names := strings.FieldsFunc(line, func(c rune) bool { return c == ',' || unicode.IsSpace(c) })
	switch {
	case len(names) == 0:
		return clauses, nil
	case len(names) != 3:
		return nil, fmt.Errorf("a clause is three variable names, and this line has %d", len(names))
	case names[0] == names[1] || names[0] == names[2] || names[1] == names[2]:
		return nil, errors.New("the clause repeats a variable, and the reduction needs three different ones")
	case len(clauses) == maxClauses:
		return nil, failure.Limitf("the formula exceeds the limit of %d clauses", maxClauses)
	}
	for _, name := range names {
		if strings.IndexAny(name, negationSigns) == 0 {
			return nil, fmt.Errorf("%q looks negated, and the reduction takes no negations", name)
		}
	}
	return append(clauses, [3]string(names)), nil
}
