package market

import (
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/internal/text/suggest"
)

// A Directory finds the agents of a market by name.
type Directory struct {
	m          *Market
	applicants map[string]Applicant
	institutes map[string]Institute
}

// Directory indexes the names of m. Keep the result: each call indexes them anew.
func (m *Market) Directory() *Directory {
	return &Directory{
		m:          m,
		applicants: indexNames[Applicant](m.applicantNames),
		institutes: indexNames[Institute](m.instituteNames),
	}
}

func indexNames[T ~int32](names []string) map[string]T {
	index := make(map[string]T, len(names))
	for k, name := range names {
		index[name] = T(k)
	}
	return index
}

func lookUp[T any](side, name string, index map[string]T, names []string) (T, error) {
	agent, found := index[name]
	if !found {
		return agent, fmt.Errorf("unknown %s %q%s", side, name, suggest.Hint(name, slices.Values(names)))
	}
	return agent, nil
}

// Applicant finds an applicant. The error for an unknown name suggests a known one that is alike.
func (d *Directory) Applicant(name string) (Applicant, error) {
	return lookUp("applicant", name, d.applicants, d.m.applicantNames)
}

// Institute finds an institute. The error for an unknown name suggests a known one that is alike.
func (d *Directory) Institute(name string) (Institute, error) {
	return lookUp("institute", name, d.institutes, d.m.instituteNames)
}

// Pair finds a pair. If both names are known but form none, the error is a [*NotAPairError].
func (d *Directory) Pair(applicant, institute string) (Pair, error) {
	a, err := d.Applicant(applicant)
	if err != nil {
		return NoPair, err
	}
	i, err := d.Institute(institute)
	if err != nil {
		return NoPair, err
	}
	p := d.m.Find(a, i)
	if p == NoPair {
		return NoPair, &NotAPairError{applicant, institute}
	}
	return p, nil
}

// A NotAPairError names an applicant and an institute that do not list each other.
type NotAPairError struct {
	Applicant, Institute string
}

func (e *NotAPairError) Error() string {
	return fmt.Sprintf("applicant %q and institute %q do not both list each other", e.Applicant, e.Institute)
}
