package market

import (
	"cmp"
	"fmt"
	"slices"
)

type class struct {
	name      string
	members   []Pair // in the order of the institute's list
	min, max  int
	institute Institute
	parent    Class
	end       Class // the first class after this one's descendants
	tree      Class // the highest class above it
}

// NumClasses counts the classes, the institutes' roots and the groups included.
func (m *Market) NumClasses() int { return len(m.classes) }

// Root returns the class of all pairs of i.
func (m *Market) Root(i Institute) Class { return m.roots[i] }

// Classes returns the classes of i: they are root, root+1, ..., end-1.
func (m *Market) Classes(i Institute) (root, end Class) { return m.roots[i], m.End(m.roots[i]) }

// ClassName returns the name of c, which is empty for a root.
func (m *Market) ClassName(c Class) string { return m.classes[c].name }

// Owner returns the institute that defines c, or NoInstitute if c is a group.
func (m *Market) Owner(c Class) Institute { return m.classes[c].institute }

// Min returns the lower bound of c.
func (m *Market) Min(c Class) int { return m.classes[c].min }

// Max returns the upper bound of c.
func (m *Market) Max(c Class) int { return m.classes[c].max }

// Members returns the pairs in c, in the order of the list of its tree.
func (m *Market) Members(c Class) []Pair { return m.classes[c].members }

// Parent returns the class directly above c, or NoClass for an outermost group and
// for the root of an institute in no group. At an institute whose classes cross,
// every class hangs from the root.
func (m *Market) Parent(c Class) Class { return m.classes[c].parent }

// Within reports whether c is ancestor or lies below it in the class tree.
func (m *Market) Within(c, ancestor Class) bool {
	return ancestor <= c && c < m.classes[ancestor].end
}

// Class returns the lowest class that holds p. At an institute whose classes
// cross there is no such class, and it returns the root.
func (m *Market) Class(p Pair) Class { return m.pairs[p].class }

// Describe names c for a message.
func (m *Market) Describe(c Class) string {
	if m.IsGroup(c) {
		return fmt.Sprintf("group %q", m.ClassName(c))
	}
	institute := m.InstituteName(m.Owner(c))
	if c == m.Root(m.Owner(c)) {
		return fmt.Sprintf("institute %q", institute)
	}
	return fmt.Sprintf("class %q of institute %q", m.ClassName(c), institute)
}

// A Crossing witnesses that an institute's classes do not nest: two classes
// share a pair, and neither holds the other.
type Crossing struct {
	First, Second Class
	Shared        Pair
}

// Laminar reports whether the classes nest at every institute.
func (m *Market) Laminar() bool { return len(m.crossings) == 0 }

// Crossing returns a witness if the classes of i cross. If there is none, the
// class inclusion poset of i is a downward forest.
func (m *Market) Crossing(i Institute) (witness Crossing, found bool) {
	k, found := slices.BinarySearchFunc(m.crossings, i, func(x Crossing, i Institute) int {
		return cmp.Compare(m.Owner(x.First), i)
	})
	if !found {
		return Crossing{}, false
	}
	return m.crossings[k], true
}

// An UnsupportedError says why a method cannot take a valid market.
type UnsupportedError struct {
	Reason string
}

// Unsupportedf returns an [*UnsupportedError] with a formatted reason.
func Unsupportedf(format string, args ...any) error {
	return &UnsupportedError{fmt.Sprintf(format, args...)}
}

func (e *UnsupportedError) Error() string { return e.Reason }

// RequireLaminar returns an [UnsupportedError] with a witness if some classes cross.
func (m *Market) RequireLaminar() error {
	if m.Laminar() {
		return nil
	}
	x := m.crossings[0]
	applicant, institute := m.Names(x.Shared)
	return Unsupportedf(
		"classes %q and %q of institute %q cross: both hold %q, and neither holds the other",
		m.ClassName(x.First), m.ClassName(x.Second), institute, applicant)
}

// RequireNoLowerBounds returns an [UnsupportedError] that names a lower bound, if there is one.
func (m *Market) RequireNoLowerBounds() error {
	for c := range Class(m.NumClasses()) {
		if m.Min(c) > 0 {
			return Unsupportedf(
				"%s has a lower bound of %d, and the paper's rows hold only without lower bounds",
				m.Describe(c), m.Min(c))
		}
	}
	return nil
}
