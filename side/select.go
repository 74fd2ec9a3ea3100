package side

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/csm-toolkit/csm/internal/text/suggest"
	"github.com/csm-toolkit/csm/market"
)

// A selector finds the pairs that a term covers.
type selector struct {
	m         *market.Market
	directory *market.Directory
	groups    map[string]market.Class
	classes   map[string][]market.Class // by name: those of all institutes, in rising order
}

func newSelector(m *market.Market) *selector {
	s := &selector{m: m, directory: m.Directory(), groups: map[string]market.Class{}, classes: map[string][]market.Class{}}
	for c := range market.Class(m.NumClasses()) {
		if name := m.ClassName(c); m.IsGroup(c) {
			s.groups[name] = c
		} else if name != "" {
			s.classes[name] = append(s.classes[name], c)
		}
	}
	return s
}

// A key is one condition of a term: the pairs that meet it, and a quick test for one pair.
type key struct {
	size  int
	pairs func() []market.Pair
	meets func(market.Pair) bool
}

// entries returns the pairs that a term covers, with their coefficients.
func (s *selector) entries(term Term) ([]Entry, error) {
	coefficient, err := s.coefficient(term)
	if err != nil {
		return nil, err
	}
	keys, err := s.keys(term)
	if err != nil {
		return nil, err
	}
	var entries []Entry
	narrowest := slices.MinFunc(keys, func(a, b key) int { return a.size - b.size })
	for _, p := range narrowest.pairs() {
		if !slices.ContainsFunc(keys, func(k key) bool { return !k.meets(p) }) {
			entries = append(entries, Entry{Pair: p, Coefficient: coefficient(p)})
		}
	}
	return entries, nil
}

func (s *selector) coefficient(term Term) (func(market.Pair) float64, error) {
	m := s.m
	if term.Of != "" && term.Coefficient != nil {
		return nil, fmt.Errorf("its coefficient is both a number and %s", term.Of)
	}
	switch term.Of {
	case Weight:
		if !m.HasWeights() {
			return nil, errors.New("its coefficient is the weight, and the market has no weights")
		}
		return m.Weight, nil
	case ApplicantRank:
		return func(p market.Pair) float64 { return float64(m.ApplicantRank(p)) }, nil
	case InstituteRank:
		return func(p market.Pair) float64 { return float64(m.InstituteRank(p)) }, nil
	case "":
		number := 1.0
		if term.Coefficient != nil {
			number = *term.Coefficient
		}
		return func(market.Pair) float64 { return number }, checkNumber("coefficient", term.Coefficient)
	default:
		return nil, fmt.Errorf("unknown coefficient %q: give a number, weight, applicant_rank or institute_rank", term.Of)
	}
}

// keys returns the conditions of a term. There is always one, as Top may stand for all pairs.
func (s *selector) keys(term Term) ([]key, error) {
	m := s.m
	if term.Top < 0 {
		return nil, fmt.Errorf("top %d is not a rank", term.Top)
	}
	keys := []key{{
		size:  m.NumPairs(),
		pairs: func() []market.Pair { return slices.Collect(m.Pairs()) },
		meets: func(p market.Pair) bool { return term.Top == 0 || m.ApplicantRank(p) <= term.Top },
	}}
	for _, named := range []struct {
		name string
		find func(Term) (key, error)
	}{
		{term.Applicant, s.applicantKey},
		{term.Institute, s.instituteKey},
		{term.Group, s.groupKey},
		{term.Class, s.classKey},
	} {
		if named.name == "" {
			continue
		}
		k, err := named.find(term)
		if err != nil {
			return nil, err
		}
		keys = append(keys, k)
	}
	return keys, nil
}

func (s *selector) applicantKey(term Term) (key, error) {
	a, err := s.directory.Applicant(term.Applicant)
	if err != nil {
		return key{}, err
	}
	var pairs []market.Pair
	first, end := s.m.Choices(a)
	for p := first; p < end; p++ {
		pairs = append(pairs, p)
	}
	return key{
		size:  len(pairs),
		pairs: func() []market.Pair { return pairs },
		meets: func(p market.Pair) bool { return s.m.Applicant(p) == a },
	}, nil
}

func (s *selector) instituteKey(term Term) (key, error) {
	i, err := s.directory.Institute(term.Institute)
	if _, isGroup := s.groups[term.Institute]; err != nil && isGroup {
		return key{}, fmt.Errorf("%q is a group and no institute, so its key is \"group\"", term.Institute)
	}
	if err != nil {
		return key{}, err
	}
	return s.membersKey(s.m.Root(i)), nil
}

func (s *selector) groupKey(term Term) (key, error) {
	group, found := s.groups[term.Group]
	if !found {
		return key{}, fmt.Errorf("unknown group %q%s", term.Group, hint(term.Group, s.groups))
	}
	return s.membersKey(group), nil
}

func (s *selector) classKey(term Term) (key, error) {
	classes, found := s.classes[term.Class]
	if !found {
		return key{}, fmt.Errorf("unknown class %q%s", term.Class, hint(term.Class, s.classes))
	}
	if term.Institute == "" {
		return s.membersKey(classes...), nil
	}
	// The institute's key came first, so its name is known.
	k := slices.IndexFunc(classes, func(c market.Class) bool { return s.m.InstituteName(s.m.Owner(c)) == term.Institute })
	if k < 0 {
		return key{}, fmt.Errorf("institute %q has no class %q", term.Institute, term.Class)
	}
	return s.membersKey(classes[k]), nil
}

// membersKey is met by the members of some classes, no two of which share one.
func (s *selector) membersKey(classes ...market.Class) key {
	var members []market.Pair
	for _, c := range classes {
		members = append(members, s.m.Members(c)...)
	}
	slices.Sort(members)
	return key{
		size:  len(members),
		pairs: func() []market.Pair { return members },
		meets: market.Matching(members).Holds,
	}
}

func hint[T any](name string, known map[string]T) string {
	return suggest.Hint(name, slices.Values(slices.Sorted(maps.Keys(known))))
}
