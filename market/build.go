package market

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/internal/system/large"
)

// New validates spec and builds its market, in time and memory linear in the
// size of spec. Listings that the other side does not return are dropped, and
// with them their class memberships and weights. An error names the agent or
// class at fault.
func New(spec *Spec, opts Options) (*Market, error) {
	if err := opts.validate(); err != nil {
		return nil, err
	}
	if err := validate(spec); err != nil {
		return nil, err
	}
	hierarchy, err := nestGroups(spec)
	if err != nil {
		return nil, err
	}
	if opts.Ties == TiesByLottery {
		spec = drawLottery(spec, opts.Seed)
	}
	b := builder{
		spec:      spec,
		hierarchy: hierarchy,
		m:         &Market{groups: len(spec.Groups)},
		notes:     newApplicantNotes(len(spec.Applicants)),
	}
	lists := b.findMutualListings()
	b.numberPairs()
	if opts.Ties == TiesRefused && b.firstTie != "" {
		return nil, fmt.Errorf("%s: prefs has a tie, and ties are refused", b.firstTie)
	}
	if err := b.addTrees(lists); err != nil {
		return nil, err
	}
	if err := b.addWeights(); err != nil {
		return nil, err
	}
	if len(spec.Groups) > 0 {
		b.rankApplicants()
	}
	if opts.Ties == TiesKept {
		b.keepTies(opts.Stability)
	}
	return b.m, nil
}

// A builder holds the scratch space of [New].
//
// A listing is an entry on an applicant's list. Listings are numbered as pairs
// are, applicant by applicant, but before any is dropped.
type builder struct {
	spec      *Spec
	hierarchy *hierarchy
	m         *Market
	// pairOf gives each listing its pair, or NoPair if it is dropped. Until the
	// pairs are numbered, it holds unnumbered for those that are kept.
	pairOf     []Pair
	groupLists [][]Pair // by outermost group: its listings, in the order of its list
	notes      applicantNotes
	firstTie   string // names the first agent whose list has a tie
}

const unnumbered Pair = 0

// applicantNotes is a map from applicants to numbers that is emptied in
// constant time. New fills it once for each institute, and a Go map or a
// cleared slice would cost more than all the rest of the work.
type applicantNotes struct {
	entries []applicantNote
	// version rises with each clearing. An entry counts only if it has this version.
	version int32
}

type applicantNote struct {
	version, value int32
}

func newApplicantNotes(applicants int) applicantNotes {
	return applicantNotes{entries: large.Make[applicantNote](applicants), version: 1}
}

func (n *applicantNotes) clear() { n.version++ }

func (n *applicantNotes) set(a Applicant, value int32) {
	n.entries[a] = applicantNote{n.version, value}
}

func (n *applicantNotes) get(a Applicant) (value int32, found bool) {
	entry := n.entries[a]
	return entry.value, entry.version == n.version
}

// An application is a listing as its institute sees it.
type application struct {
	applicant Applicant
	listing   int32
}

// applications sorts the listings by institute, and counts them.
func (b *builder) applications() (byInstitute [][]application, total int) {
	sizes := make([]int, len(b.spec.Institutes))
	for a := range b.spec.Applicants {
		for _, i := range b.spec.Applicants[a].Prefs {
			sizes[i]++
		}
	}
	byInstitute = carve[application](sizes)
	for a := range b.spec.Applicants {
		for _, i := range b.spec.Applicants[a].Prefs {
			byInstitute[i] = append(byInstitute[i], application{Applicant(a), int32(total)})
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
	store := large.Make[T](total)
	parts := make([][]T, len(sizes))
	for k, size := range sizes {
		parts[k] = store[:0:size]
		store = store[size:]
	}
	return parts
}

// findMutualListings marks the listings that their institute returns. It gives
// them for each institute in the order of its list, as numbers of listings,
// which addInstitute then overwrites with those of the pairs.
func (b *builder) findMutualListings() [][]Pair {
	byInstitute, total := b.applications()
	b.pairOf = large.Filled(total, NoPair)
	lists := make([][]Pair, len(b.spec.Institutes))
	for i := range b.spec.Institutes {
		if b.hierarchy.lowest[i] == noGroup {
			lists[i] = b.mutualListings(&b.spec.Institutes[i], byInstitute[i])
		}
	}
	b.findGroupListings(byInstitute, lists)
	return lists
}

func (b *builder) mutualListings(institute *InstituteSpec, applications []application) []Pair {
	b.notes.clear()
	for _, app := range applications {
		b.notes.set(app.applicant, app.listing)
	}
	list := make([]Pair, 0, min(len(institute.Prefs), len(applications)))
	for _, a := range institute.Prefs {
		if listing, applied := b.notes.get(a); applied {
			list = append(list, Pair(listing))
			b.pairOf[listing] = unnumbered
		}
	}
	b.m.dropped += len(institute.Prefs) - len(list)
	b.m.dropped += len(applications) - len(list)
	kept := func(entry int) bool {
		_, applied := b.notes.get(institute.Prefs[entry])
		return applied
	}
	b.noteTies("institute", institute.Name, countTies(institute.Tied, kept))
	return list
}

func (b *builder) noteTies(side, name string, count int) {
	b.m.ties += count
	if count > 0 && b.firstTie == "" {
		b.firstTie = fmt.Sprintf("%s %q", side, name)
	}
}

// numberPairs adds the applicants, and makes a pair of each listing that is kept.
func (b *builder) numberPairs() {
	m := b.m
	n := len(b.spec.Applicants)
	m.applicantNames = make([]string, n)
	m.capacities = make([]int, n)
	m.firstPair = large.Make[Pair](n + 1)
	m.pairs = large.Make[pair](len(b.pairOf))[:0]

	rest := b.pairOf
	for a, applicant := range b.spec.Applicants {
		pairOf := rest[:len(applicant.Prefs)]
		rest = rest[len(applicant.Prefs):]
		for k, i := range applicant.Prefs {
			if pairOf[k] != NoPair {
				pairOf[k] = Pair(len(m.pairs))
				m.pairs = append(m.pairs, pair{applicant: Applicant(a), institute: i})
			}
		}
		kept := func(entry int) bool { return pairOf[entry] != NoPair }
		b.noteTies("applicant", applicant.Name, countTies(applicant.Tied, kept))
		m.applicantNames[a] = applicant.Name
		m.capacities[a] = applicant.Capacity
		m.firstPair[a+1] = Pair(len(m.pairs))
	}
}

// addTrees adds every group, institute and class, each before those below it.
func (b *builder) addTrees(lists [][]Pair) error {
	m := b.m
	classes := len(b.spec.Groups) + len(lists)
	for _, institute := range b.spec.Institutes {
		classes += len(institute.Classes)
		m.instituteNames = append(m.instituteNames, institute.Name)
	}
	m.classes = large.Make[class](classes)[:0]
	m.roots = make([]Class, len(lists))
	below, outermost := b.hierarchy.branches(b.spec)
	for _, branch := range outermost {
		m.trees = append(m.trees, Class(len(m.classes)))
		if err := b.addBranch(branch, NoClass, below, lists); err != nil {
			return err
		}
	}
	slices.SortFunc(m.crossings, func(x, y Crossing) int { return cmp.Compare(m.Owner(x.First), m.Owner(y.First)) })
	return nil
}

func (b *builder) addBranch(branch branch, parent Class, below [][]branch, lists [][]Pair) error {
	if branch.institute == NoInstitute {
		return b.addGroup(branch.group, parent, below, lists)
	}
	return b.addInstitute(branch.institute, parent, lists[branch.institute])
}

// addInstitute adds the root and the classes of i. It turns the listings on its list into pairs.
func (b *builder) addInstitute(i Institute, parent Class, list []Pair) error {
	m := b.m
	institute := &b.spec.Institutes[i]
	root := b.appendClass(class{members: list, min: institute.Min, max: institute.Capacity, institute: i}, parent)
	m.roots[i] = root
	m.classes[root].end += Class(len(institute.Classes))
	for position, listing := range list {
		p := b.pairOf[listing]
		list[position] = p
		m.pairs[p].position = int32(position)
		m.pairs[p].class = root
	}
	if err := b.addClasses(root, institute.Classes); err != nil {
		return fmt.Errorf("institute %q: %w", institute.Name, err)
	}
	return nil
}

// appendClass hangs a class from its parent, as a leaf.
func (b *builder) appendClass(leaf class, parent Class) Class {
	m := b.m
	c := Class(len(m.classes))
	leaf.parent = parent
	leaf.end = c + 1
	leaf.tree = c
	if parent != NoClass {
		leaf.tree = m.Tree(parent)
	}
	m.classes = append(m.classes, leaf)
	return c
}
