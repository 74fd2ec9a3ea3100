package format

import (
	"fmt"
	"io"
	"slices"

	"github.com/csm-toolkit/csm/certificate"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/text/textio"
)

// WriteCertificate writes a certificate file, with one row a line, for
// [ReadCertificate]. The objective is left out if it is weight, which is the default.
//
// It writes nothing and returns an error if a row has no multiplier, or if a name
// or a fraction would pass [MaxNameLength]. The latter matches csm.ErrLimit.
func WriteCertificate(w io.Writer, c *certificate.Certificate) error {
	if err := checkCertificate(c); err != nil {
		return err
	}
	head := fmt.Appendf(nil, `{"version": %d`, certificateVersion)
	if c.Objective.Name != "weight" {
		head = appendNameField(head, "objective", c.Objective.Name)
	}
	if c.Objective.Minimize {
		head = append(head, `, "minimize": true`...)
	}
	out := newWriter(w)
	out.put(string(head) + `, "rows": `)
	out.array(len(c.Rows), func(line []byte, k int) []byte { return appendCertificateRow(line, c.Rows[k]) })
	out.put("}\n")
	return out.flush()
}

func appendCertificateRow(line []byte, row certificate.Row) []byte {
	line = append(line, `{"kind": `...)
	line = textio.AppendQuoted(line, row.Kind)
	line = appendNameField(line, "group", row.Group)
	line = appendNameField(line, "institute", row.Institute)
	line = appendNameField(line, "class", row.Class)
	if row.Class == "" && row.Institute != "" && (row.Kind == "class" || row.Kind == "tuple") {
		line = append(line, `, "class": null`...)
	}
	line = appendNamesField(line, "applicants", row.Applicants)
	line = appendNamesField(line, "institutes", row.Institutes)
	line = appendNameField(line, "multiplier", row.Multiplier.RatString())
	return append(line, '}')
}

// appendNameField appends a comma, a key and a name, unless the name is empty.
func appendNameField(line []byte, key, name string) []byte {
	if name == "" {
		return line
	}
	line = fmt.Appendf(line, `, "%s": `, key)
	return textio.AppendQuoted(line, name)
}

// appendNamesField is appendNameField for a list.
func appendNamesField(line []byte, key string, names []string) []byte {
	if len(names) == 0 {
		return line
	}
	line = fmt.Appendf(line, `, "%s": [`, key)
	for k, name := range names {
		if k > 0 {
			line = append(line, ", "...)
		}
		line = textio.AppendQuoted(line, name)
	}
	return append(line, ']')
}

// checkCertificate refuses what ReadCertificate would refuse.
func checkCertificate(c *certificate.Certificate) error {
	if err := checkStringLengths([]string{c.Objective.Name}); err != nil {
		return fmt.Errorf("the objective of the certificate: %w", err)
	}
	for k, row := range c.Rows {
		if row.Multiplier == nil {
			return fmt.Errorf("row %d of the certificate has no multiplier", k+1)
		}
		single := []string{row.Kind, row.Group, row.Institute, row.Class, row.Multiplier.RatString()}
		if err := checkStringLengths(slices.Concat(single, row.Applicants, row.Institutes)); err != nil {
			return fmt.Errorf("row %d of the certificate: %w", k+1, err)
		}
	}
	return nil
}

func checkStringLengths(texts []string) error {
	var quoted []byte
	for _, text := range texts {
		quoted = textio.AppendQuoted(quoted[:0], text)
		if len(quoted)-len(`""`) > MaxNameLength {
			return failure.Limitf("the text that starts %.40q exceeds the limit of %d bytes", text, MaxNameLength)
		}
	}
	return nil
}
