package format

import (
	"context"
	"math/big"
	"regexp"

	"github.com/csm-toolkit/csm/certificate"
)

// certificateVersion is the version of the certificate file.
const certificateVersion = 1

// ReadCertificate reads a certificate file. It judges only the form: whether the
// names are a market's, and the rows the paper's, is for [certificate.Check] to say.
// Unknown keys in a row are passed over, so a row that `csm separate` prints needs only a multiplier.
func ReadCertificate(ctx context.Context, src Source) (*certificate.Certificate, error) {
	r := certificateReader{entryReader{scanner: newScanner(ctx, src), fraction: regexp.MustCompile(fractionPattern)}}
	c := &certificate.Certificate{}
	o := object{keys: []string{"version", "rows", "objective", "minimize"}, required: 2}
	for more := r.beginObject(); more; more = r.next('}') {
		key := r.key(&o)
		switch key {
		case "version":
			r.readVersion()
		case "rows":
			c.Rows = r.readRows()
		case "objective":
			c.Objective.Name = r.nameOrNull()
		case "minimize":
			c.Objective.Minimize = r.readTruth()
		}
	}
	r.endObject(&o)
	if err := r.finish(); err != nil {
		return nil, err
	}
	return c, nil
}

// A certificateReader reads fractions as the reader of a point does.
type certificateReader struct {
	entryReader
}

func (r *certificateReader) readVersion() {
	version, text := r.number("version")
	if version != certificateVersion {
		r.failf("this csm reads certificates of version %d, not %s", certificateVersion, text)
	}
}

func (r *certificateReader) readTruth() bool {
	if r.acceptWord("true") {
		return true
	}
	if !r.acceptWord("false") {
		r.unexpected("true or false")
	}
	return false
}

func (r *certificateReader) readRows() []certificate.Row {
	var rows []certificate.Row
	for more := r.beginArray(); more; more = r.next(']') {
		rows = append(rows, r.readRow())
		r.blame("row", "", len(rows))
	}
	return rows
}

func (r *certificateReader) readRow() certificate.Row {
	var row certificate.Row
	o := object{
		keys:       []string{"kind", "multiplier", "institute", "class", "group", "applicants", "institutes"},
		required:   2,
		skipOthers: true,
	}
	for more := r.beginObject(); more; more = r.next('}') {
		key := r.key(&o)
		switch key {
		case "kind":
			row.Kind = string(r.text("a kind of row"))
		case "multiplier":
			row.Multiplier = r.readMultiplier()
		case "institute":
			row.Institute = r.nameOrNull()
		case "class":
			row.Class = r.nameOrNull()
		case "group":
			row.Group = r.nameOrNull()
		case "applicants":
			row.Applicants = r.readNames()
		case "institutes":
			row.Institutes = r.readNames()
		}
	}
	r.endObject(&o)
	return row
}

// nameOrNull reads null as the empty name.
func (r *certificateReader) nameOrNull() string {
	if r.acceptWord("null") {
		return ""
	}
	return string(r.text("a name"))
}

func (r *certificateReader) readNames() []string {
	var names []string
	for more := r.beginArray(); more; more = r.next(']') {
		names = append(names, string(r.text("a name")))
	}
	return names
}

// readMultiplier reads a fraction in a string, or a number, which is exactly the decimal that is written.
func (r *certificateReader) readMultiplier() *big.Rat {
	var text string
	if r.peek() == '"' {
		text = string(r.text("a multiplier"))
	} else {
		text = string(r.numeral(`a multiplier such as "3/2"`))
	}
	multiplier, ok := r.parseFraction(text)
	if !ok {
		r.failf(`the multiplier must be a fraction such as "3/2", not %.40q`, text)
	}
	return multiplier
}
