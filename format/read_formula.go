package format

import (
	"bufio"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/csm-toolkit/csm/internal/text/textio"
)

// maxClauses bounds a formula, far beyond what the search can decide.
const maxClauses = 100_000

// ReadFormula reads a one-in-three formula: one clause a line, as three
// variable names apart by spaces or commas. A "#" starts a comment.
func ReadFormula(src Source) ([][3]string, error) {
	var clauses [][3]string
	var repair textio.Repair
	lines := bufio.NewScanner(textio.NewReader(src.Reader, src.Encoding))
	lines.Buffer(nil, MaxNameLength)
	number := 1
	for ; lines.Scan(); number++ {
		line, err := repair.Text(lines.Bytes())
		if err == nil {
			clauses, err = appendClause(clauses, string(line))
		}
		if err != nil {
			return nil, &Error{File: src.Name, Line: number, Column: 1, Err: err}
		}
	}
	if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		return nil, &Error{File: src.Name, Line: number, Column: 1, Err: fmt.Errorf("the line exceeds the limit of %d bytes", MaxNameLength)}
	} else if err != nil {
		return nil, &Error{File: src.Name, Err: err}
	}
	if len(clauses) == 0 {
		return nil, &Error{File: src.Name, Err: errors.New("the formula has no clause")}
	}
	src.warn(repair.Warning())
	return clauses, nil
}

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
		return nil, fmt.Errorf("the formula exceeds the limit of %d clauses", maxClauses)
	}
	for _, name := range names {
		if strings.IndexAny(name, "-!~¬") == 0 {
			return nil, fmt.Errorf("%q looks negated, and the reduction takes no negations", name)
		}
	}
	return append(clauses, [3]string(names)), nil
}
