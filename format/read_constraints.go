package format

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/market"
	linear "github.com/csm-toolkit/csm/side" // In this package, a side is one of the market's two.
)

// constraintsVersion is the version of the file of side constraints. A file may leave it out.
const constraintsVersion = 1

// ReadConstraints reads side constraints, and checks them against m as
// [linear.Compile] does. Its errors are of type [*Error].
//
// As with weights, a whole number that a float64 cannot hold is refused, and
// any other number is rounded with a warning.
func ReadConstraints(ctx context.Context, src Source, m *market.Market) ([]linear.Constraint, error) {
	r := &constraintReader{scanner: newScanner(ctx, src)}
	r.readFile()
	if err := r.finish(); err != nil {
		return nil, err
	}
	if _, err := linear.Compile(m, r.constraints); err != nil {
		return nil, r.locate(err)
	}
	if r.rounded > 0 {
		src.warn(fmt.Sprintf("rounded %d number(s) with more digits than a 64-bit float holds", r.rounded))
	}
	return r.constraints, nil
}

// A constraintReader reads a file of side constraints.
type constraintReader struct {
	*scanner
	constraints []linear.Constraint
	starts      []constraintStart // one for each constraint
	rounded     int               // how many numbers have lost digits
}

// A constraintStart says where a constraint and each of its terms begin.
type constraintStart struct {
	whole location
	terms []location
}

func (r *constraintReader) readFile() {
	if r.peek() == '[' {
		r.failAt(r.location(), errors.New(`this is a bare list; write {"constraints": [...]} around it`))
		return
	}
	o := object{keys: []string{"constraints", "version"}, required: 1}
	for more := r.beginObject(); more; more = r.next('}') {
		key := r.key(&o)
		switch key {
		case "constraints":
			for another := r.beginArray(); another; another = r.next(']') {
				r.readConstraint()
			}
		case "version":
			version, text := r.number(key)
			if version != constraintsVersion {
				r.failf("this csm reads version %d of the constraints file, not version %s", constraintsVersion, text)
			}
		}
	}
	r.endObject(&o)
}

func (r *constraintReader) readConstraint() {
	var c linear.Constraint
	start := constraintStart{whole: r.nextLocation()}
	faultyTerm := -1
	o := object{keys: []string{"name", "terms", "min", "max"}, required: 2}
	o.misplaced = misplacedInConstraint
	for more := r.beginObject(); more; more = r.next('}') {
		key := r.key(&o)
		switch key {
		case "name":
			c.Name = string(r.text("a name"))
		case "min":
			c.Min = r.readDecimal(key)
		case "max":
			c.Max = r.readDecimal(key)
		case "terms":
			c.Terms, start.terms, faultyTerm = r.readTerms()
		}
	}
	r.endObject(&o)
	r.constraints = append(r.constraints, c)
	r.starts = append(r.starts, start)
	r.blameConstraint(len(r.constraints)-1, faultyTerm)
}

func termKeys() []string {
	return []string{"applicant", "institute", "group", "class", "top", "coefficient"}
}

// misplacedInConstraint says where a key belongs, if it is one of a term.
func misplacedInConstraint(key string) string {
	if !slices.Contains(termKeys(), key) {
		return ""
	}
	return fmt.Sprintf(`a term, as in "terms": [{%q: ...}]`, key)
}

// readTerms returns the terms, where each begins, and the index of the one that has a fault, or -1.
func (r *constraintReader) readTerms() (terms []linear.Term, starts []location, faulty int) {
	for more := r.beginArray(); more; more = r.next(']') {
		starts = append(starts, r.nextLocation())
		terms = append(terms, r.readTerm())
		if r.err != nil {
			return terms, starts, len(terms) - 1
		}
	}
	return terms, starts, -1
}

func (r *constraintReader) readTerm() linear.Term {
	var term linear.Term
	o := object{keys: termKeys()}
	for more := r.beginObject(); more; more = r.next('}') {
		key := r.key(&o)
		switch key {
		case "applicant":
			term.Applicant = r.readTermName(key)
		case "institute":
			term.Institute = r.readTermName(key)
		case "group":
			term.Group = r.readTermName(key)
		case "class":
			term.Class = r.readTermName(key)
		case "top":
			term.Top = r.readTop()
		case "coefficient":
			if r.peek() == '"' {
				term.Of = linear.Quantity(r.readTermName(key))
			} else {
				term.Coefficient = r.readDecimal(key)
			}
		}
	}
	return term
}

// readTermName refuses an empty name, which a term would take for no condition at all.
func (r *constraintReader) readTermName(key string) string {
	name := string(r.text("a name"))
	if name == "" {
		r.failf("%q is empty; fill it in, or leave the key out", key)
	}
	return name
}

func (r *constraintReader) readTop() int {
	v, text := r.number("top")
	// No list is longer than the market has pairs.
	if v != math.Trunc(v) || v < 1 || v > market.MaxPairs {
		r.failf("top must be a whole number from 1 to %d, not %s", market.MaxPairs, text)
		return 0
	}
	return int(v)
}

// readDecimal reads a bound or a coefficient.
func (r *constraintReader) readDecimal(key string) *float64 {
	v, text := r.number(key)
	if r.err != nil || decimal.Survives(string(text), v) {
		return &v
	}
	if !bytes.ContainsAny(text, ".eE") {
		rounded := strconv.FormatFloat(v, 'f', -1, 64)
		r.failf("%s %s has more digits than a 64-bit float holds, and would become %s", key, text, rounded)
	}
	r.rounded++
	return &v
}

// nextLocation returns where the next token starts.
func (r *constraintReader) nextLocation() location {
	r.peek()
	return r.location()
}

// blameConstraint adds to the error, if there is one, the constraint with index k and its term, unless that is -1.
func (r *constraintReader) blameConstraint(k, term int) {
	if r.err == nil || r.err.Place != "" {
		return
	}
	r.blame("constraint", r.constraints[k].Name, k+1)
	if term >= 0 {
		r.err.Place += fmt.Sprintf(", term %d", term+1)
	}
}

// locate turns a refusal by the market into an error at the constraint or the term that it concerns.
func (r *constraintReader) locate(err error) error {
	var fault *linear.Error
	if !errors.As(err, &fault) {
		return r.src.errorAt(location{}, err)
	}
	start := r.starts[fault.Constraint]
	at := start.whole
	if fault.Term >= 0 {
		at = start.terms[fault.Term]
	}
	r.failAt(at, fault.Err)
	r.blameConstraint(fault.Constraint, fault.Term)
	return r.err
}
