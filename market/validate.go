package market

import (
	"errors"
	"fmt"
	"math"
	"sync"
	"unicode/utf8"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/system/large"
)

// Limits on a market. Each lies well above real use and keeps the arithmetic safe.
const (
	// MaxPairs bounds the listings of each side. That many take about 6 GB to solve.
	MaxPairs = 50_000_000
	// MaxDepth bounds the nesting of classes, which every proposal pays for.
	MaxDepth = 1000
	// MaxQuota bounds capacities and quotas, so that their sums fit 64 bits.
	MaxQuota = 100_000_000_000
	// MaxWeight bounds the size of a weight, so that sums stay finite as float64.
	MaxWeight = 1e100
)

// validator checks everything about a Spec that does not depend on its pairs.
type validator struct {
	spec       *Spec
	applicants sideChecker[Applicant]
	institutes sideChecker[Institute]
}

func validate(spec *Spec) error {
	applicantName := func(a Applicant) string { return spec.Applicants[a].Name }
	instituteName := func(i Institute) string { return spec.Institutes[i].Name }
	v := validator{
		spec:       spec,
		applicants: newSideChecker("applicant", len(spec.Applicants), applicantName),
		institutes: newSideChecker("institute", len(spec.Institutes), instituteName),
	}

	// The names take about as long as the lists, so the two are checked side by side.
	var namesErr error
	var names sync.WaitGroup
	names.Go(func() { namesErr = errors.Join(v.applicants.checkNames(), v.institutes.checkNames()) })
	listsErr := v.checkLists()
	names.Wait()

	// A fault in a list is told by its owner's name, so the names come first.
	if err := errors.Join(checkSize(spec), namesErr); err != nil {
		return err
	}
	return listsErr
}

// checkLists checks every agent's lists and bounds, and the weights.
func (v *validator) checkLists() error {
	spec := v.spec
	for k := range spec.Applicants {
		if err := v.checkApplicant(&spec.Applicants[k]); err != nil {
			return fmt.Errorf("applicant %q: %w", spec.Applicants[k].Name, err)
		}
	}
	for k := range spec.Institutes {
		if err := v.checkInstitute(&spec.Institutes[k]); err != nil {
			return fmt.Errorf("institute %q: %w", spec.Institutes[k].Name, err)
		}
	}
	if err := v.checkGroups(); err != nil {
		return err
	}
	return v.checkWeights()
}

func checkSize(spec *Spec) error {
	var byApplicants, byInstitutes int
	for k := range spec.Applicants {
		byApplicants += len(spec.Applicants[k].Prefs)
	}
	for k := range spec.Institutes {
		byInstitutes += len(spec.Institutes[k].Prefs)
	}
	for k := range spec.Groups {
		byInstitutes += len(spec.Groups[k].Prefs)
	}
	if n := max(byApplicants, byInstitutes); n > MaxPairs {
		return failure.Limitf("%d listings on one side exceed the limit of %d pairs", n, MaxPairs)
	}
	return nil
}

func (v *validator) checkApplicant(a *ApplicantSpec) error {
	if err := checkBounds(0, a.Capacity, "capacity"); err != nil {
		return err
	}
	return v.institutes.checkList("prefs", a.Prefs, a.Tied)
}

func (v *validator) checkInstitute(i *InstituteSpec) error {
	if err := checkBounds(i.Min, i.Capacity, "capacity"); err != nil {
		return err
	}
	if err := v.applicants.checkList("prefs", i.Prefs, i.Tied); err != nil {
		return err
	}
	if err := checkNames("class", len(i.Classes), func(c Class) string { return i.Classes[c].Name }); err != nil {
		return err
	}
	for _, c := range i.Classes {
		if err := v.checkClass(c); err != nil {
			return fmt.Errorf("class %q: %w", c.Name, err)
		}
	}
	return nil
}

func (v *validator) checkClass(c ClassSpec) error {
	if err := checkBounds(c.Min, c.Max, "max"); err != nil {
		return err
	}
	return v.applicants.checkList("members", c.Members, nil)
}

func (v *validator) checkGroups() error {
	groups := v.spec.Groups
	if err := checkNames("group", len(groups), func(g int32) string { return groups[g].Name }); err != nil {
		return err
	}
	for g := range groups {
		if err := v.checkGroup(&groups[g]); err != nil {
			return fmt.Errorf("group %q: %w", groups[g].Name, err)
		}
	}
	return nil
}

func (v *validator) checkGroup(g *GroupSpec) error {
	if err := checkBounds(g.Min, g.Capacity, "capacity"); err != nil {
		return err
	}
	if err := v.institutes.checkList("institutes", g.Institutes, nil); err != nil {
		return err
	}
	return v.applicants.checkList("prefs", g.Prefs, g.Tied)
}

func checkBounds(lower, upper int, upperName string) error {
	switch {
	case upper < 0:
		return fmt.Errorf("%s %d is negative", upperName, upper)
	case lower < 0:
		return fmt.Errorf("min %d is negative", lower)
	case upper > MaxQuota:
		return fmt.Errorf("%s %d exceeds the limit of %d", upperName, upper, MaxQuota)
	case lower > upper:
		return fmt.Errorf("min %d is above %s %d", lower, upperName, upper)
	}
	return nil
}

func (v *validator) checkWeights() error {
	for k, w := range v.spec.Weights {
		if !v.applicants.has(w.Applicant) || !v.institutes.has(w.Institute) {
			return fmt.Errorf("weight %d: there is no applicant %d or no institute %d", k+1, w.Applicant, w.Institute)
		}
		if math.IsNaN(w.Weight) || math.Abs(w.Weight) > MaxWeight {
			return fmt.Errorf("weight of %q at %q: %g is not between -%g and %g",
				v.applicants.name(w.Applicant), v.institutes.name(w.Institute), w.Weight, MaxWeight, MaxWeight)
		}
	}
	return nil
}

// A sideChecker checks the names of one side of the market, and references to it.
type sideChecker[T ~int32] struct {
	side   string
	name   func(T) string
	seenIn []int32 // the number of the last list that held each agent
	lists  int32   // how many lists have been checked
}

func newSideChecker[T ~int32](side string, size int, name func(T) string) sideChecker[T] {
	return sideChecker[T]{side: side, name: name, seenIn: large.Make[int32](size)}
}

func (s *sideChecker[T]) has(agent T) bool { return agent >= 0 && int(agent) < len(s.seenIn) }

func (s *sideChecker[T]) checkNames() error { return checkNames(s.side, len(s.seenIn), s.name) }

func (s *sideChecker[T]) checkList(field string, list []T, tied []bool) error {
	if tied != nil && len(tied) != len(list) {
		return fmt.Errorf("%s has %d entries but %d tie marks", field, len(list), len(tied))
	}
	s.lists++
	for _, agent := range list {
		if !s.has(agent) {
			return fmt.Errorf("%s: there is no %s %d", field, s.side, agent)
		}
		if s.seenIn[agent] == s.lists {
			return fmt.Errorf("%s: %s %q is listed twice", field, s.side, s.name(agent))
		}
		s.seenIn[agent] = s.lists
	}
	return nil
}

func checkNames[T ~int32](kind string, n int, name func(T) string) error {
	seen := make(map[string]struct{}, n)
	for k := range T(n) {
		if name(k) == "" {
			return fmt.Errorf("%s number %d has no name", kind, k+1)
		}
		if !utf8.ValidString(name(k)) {
			return fmt.Errorf("%s name %q is not UTF-8", kind, name(k))
		}
		// One look at the map serves: it fails to grow if the name is in it already.
		seen[name(k)] = struct{}{}
		if len(seen) <= int(k) {
			return fmt.Errorf("%s %q is defined twice", kind, name(k))
		}
	}
	return nil
}
