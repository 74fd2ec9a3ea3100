package market

import (
	"fmt"

	"github.com/csm-toolkit/csm/internal/system/large"
)

// New validates spec and builds its market, in time and memory linear in the
// size of spec. Listings that the other side does not return are dropped, and
// with them their class memberships and weights. An error names the agent or
// class at fault.
func New(spec *Spec, opts Options) (*Market, error) {
	if err := validate(spec); err != nil {
		return nil, err
	}
	if opts.Ties == TiesByLottery {
		spec = drawLottery(spec, opts.Seed)
	}
	b := builder{spec: spec, m: &Market{}, slots: large.Make[slot](len(spec.Applicants))}
	lists := b.matchListings()
	b.numberPairs()
	if opts.Ties == TiesRefused && b.firstTie != "" {
		return nil, fmt.Errorf("%s: prefs has a tie, and ties are refused", b.firstTie)
	}
	if err := b.addInstitutes(lists); err != nil {
		return nil, err
	}
	if err := b.addWeights(); err != nil {
		return nil, err
	}
	return b.m, nil
}

// builder holds the scratch space of New. A listing is an entry on an
// applicant's list; listings are numbered like pairs, but before any is dropped.
type builder struct {
	spec     *Spec
	m        *Market
	pairOf   []Pair // by listing: NoPair if it is dropped
	slots    []slot // by applicant
	visit    int32
	firstTie string
}

// A slot links an applicant to the institute being visited. Stamping it with
// the visit saves clearing all slots between institutes.
type slot struct {
	visit int32
	pair  Pair
}

func (b *builder) lookup(a Applicant) (Pair, bool) {
	s := b.slots[a]
	return s.pair, s.visit == b.visit
}

type application struct {
	applicant Applicant
	listing   Pair
}

// applications groups the listings by institute.
func (b *builder) applications() (byInstitute [][]application, total int) {
	sizes := make([]int, len(b.spec.Institutes))
	for k := range b.spec.Applicants {
		for _, i := range b.spec.Applicants[k].Prefs {
			sizes[i]++
		}
	}
	byInstitute = carve[application](sizes)
	for k := range b.spec.Applicants {
		for _, i := range b.spec.Applicants[k].Prefs {
			byInstitute[i] = append(byInstitute[i], application{Applicant(k), Pair(total)})
			total++
		}
	}
	return byInstitute, total
}

// carve cuts one allocation into empty slices of the given capacities.
func carve[T any](sizes []int) [][]T {
	total := 0
	for _, size := range sizes {
		total += size
	}
	store, parts := large.Make[T](total), make([][]T, len(sizes))
	for k, size := range sizes {
		parts[k], store = store[:0:size], store[size:]
	}
	return parts
}

// matchListings marks the mutual listings and returns them in each institute's order.
func (b *builder) matchListings() [][]Pair {
	byInstitute, total := b.applications()
	b.pairOf = large.Filled(total, NoPair)
	lists := make([][]Pair, len(b.spec.Institutes))
	for i, institute := range b.spec.Institutes {
		b.visit++
		for _, app := range byInstitute[i] {
			b.slots[app.applicant] = slot{b.visit, app.listing}
		}
		list := make([]Pair, 0, min(len(institute.Prefs), len(byInstitute[i])))
		for _, a := range institute.Prefs {
			if listing, applied := b.lookup(a); applied {
				list = append(list, listing)
				b.pairOf[listing] = 0
			}
		}
		lists[i] = list
		b.m.dropped += len(institute.Prefs) + len(byInstitute[i]) - 2*len(list)
		b.noteTies("institute", institute.Name, countTies(institute.Tied, func(k int) bool {
			_, applied := b.lookup(institute.Prefs[k])
			return applied
		}))
	}
	return lists
}

func (b *builder) noteTies(side, name string, count int) {
	if b.m.ties += count; count > 0 && b.firstTie == "" {
		b.firstTie = fmt.Sprintf("%s %q", side, name)
	}
}

func (b *builder) numberPairs() {
	m, n := b.m, len(b.spec.Applicants)
	m.applicantNames, m.capacities, m.firstPair = make([]string, n), make([]int, n), large.Make[Pair](n+1)
	m.pairs = large.Make[pair](len(b.pairOf))[:0]
	listings := b.pairOf
	for a, applicant := range b.spec.Applicants {
		for k, i := range applicant.Prefs {
			if listings[k] != NoPair {
				listings[k] = Pair(len(m.pairs))
				m.pairs = append(m.pairs, pair{applicant: Applicant(a), institute: i})
			}
		}
		b.noteTies("applicant", applicant.Name, countTies(applicant.Tied, func(k int) bool { return listings[k] != NoPair }))
		listings = listings[len(applicant.Prefs):]
		m.applicantNames[a], m.capacities[a], m.firstPair[a+1] = applicant.Name, applicant.Capacity, Pair(len(m.pairs))
	}
}

func (b *builder) addInstitutes(lists [][]Pair) error {
	m := b.m
	classes := len(lists)
	for _, institute := range b.spec.Institutes {
		classes += len(institute.Classes)
	}
	m.classes, m.firstClass = large.Make[class](classes)[:0], []Class{0}
	for i, list := range lists {
		institute, root := &b.spec.Institutes[i], Class(len(m.classes))
		for place, listing := range list {
			p := b.pairOf[listing]
			list[place], m.pairs[p].place, m.pairs[p].class = p, int32(place), root
		}
		m.classes = append(m.classes, class{
			members: list, min: institute.Min, max: institute.Capacity,
			institute: Institute(i), parent: NoClass, end: root + 1 + Class(len(institute.Classes)),
		})
		if err := b.addClasses(root, institute.Classes); err != nil {
			return fmt.Errorf("institute %q: %w", institute.Name, err)
		}
		m.instituteNames = append(m.instituteNames, institute.Name)
		m.firstClass = append(m.firstClass, Class(len(m.classes)))
	}
	return nil
}

// addWeights goes applicant by applicant, so that finding a pair takes one step however long the list.
func (b *builder) addWeights() error {
	m, weights := b.m, b.spec.Weights
	if len(weights) == 0 {
		return nil
	}
	sizes := make([]int, m.NumApplicants())
	for _, w := range weights {
		sizes[w.Applicant]++
	}
	byApplicant := carve[int32](sizes)
	for k, w := range weights {
		byApplicant[w.Applicant] = append(byApplicant[w.Applicant], int32(k))
	}
	m.weights = large.Make[float64](m.NumPairs())
	type given struct {
		by     Applicant // plus one, so that zero is nobody
		weight float64
	}
	at := make([]given, m.NumInstitutes())
	for a := range m.Applicants() {
		for _, k := range byApplicant[a] {
			w := weights[k]
			if at[w.Institute].by == a+1 {
				return fmt.Errorf("weight of %q at %q is given twice", m.ApplicantName(a), m.InstituteName(w.Institute))
			}
			at[w.Institute] = given{a + 1, w.Weight}
		}
		for p := range span(m.Choices(a)) {
			if g := at[m.Institute(p)]; g.by == a+1 {
				m.weights[p] = g.weight
			}
		}
	}
	return nil
}
