// Package importer makes a market from the tables that people have, or from the
// text formats of other tools. It keeps ties, says what it understood, and
// stops where a file could be read in two ways. docs/import.md has the rules.
//
// The tables are read in an order in which each can lean on those before it:
//
//  1. The capacities say who the institutes are (capacities.go). Those of
//     any groups come just before, as an institute's row names its group (groups.go).
//  2. The applicants' preferences say who the applicants are (prefs.go). The
//     names of the institutes show how that table is laid out (shape.go).
//  3. The attributes describe the applicants, and may add some (attributes.go).
//  4. The institutes' preferences come from a table of their own, or else from
//     an attribute (priorities.go). So do the groups' (groupprefs.go).
//  5. Forbidden and fixed pairs edit the lists (edits.go, fixed.go).
//  6. The quotas turn attributes into classes (quotas.go, classes.go).
//  7. The weights go to the pairs that applicants list (weights.go).
//
// Each table is first planned, and then read by its plan (plan.go).
//
// A fault does not end the reading. It is recorded and its cell or row is
// skipped, so that one run shows the user many faults (report.go).
//
// Within the package, an agent is known by an id, a row or a column by an index
// from 0, and -1 stands for none. Only a [sheet.Cell] counts from 1, as messages do.
package importer

import (
	"context"
	"fmt"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// Tables are the inputs. ApplicantPrefs is required, and so is Capacities unless [Options.Capacity] is set.
type Tables struct {
	ApplicantPrefs *sheet.Sheet
	InstitutePrefs *sheet.Sheet
	Capacities     *sheet.Sheet
	Attributes     *sheet.Sheet
	Quotas         *sheet.Sheet
	Weights        *sheet.Sheet

	// GroupCapacities goes with [Options.GroupColumn], and GroupPrefs needs both.
	GroupCapacities *sheet.Sheet
	GroupPrefs      *sheet.Sheet

	// These list pairs that every stable matching is to have, and that none may.
	Fixed, Forbidden *sheet.Sheet
}

// A Shape is the layout of a table of preferences or weights.
type Shape string

// The shapes. The empty one is detected.
const (
	Lists      Shape = "lists"      // a name and then its choices, best first
	Pairs      Shape = "pairs"      // an applicant, an institute and a number in each row
	Matrix     Shape = "matrix"     // applicants down, institutes across
	Transposed Shape = "transposed" // institutes down, applicants across
)

// Cells say what the numbers in a table of preferences are.
type Cells string

// The meanings of a number.
const (
	Ranks  Cells = "ranks"  // low is good
	Scores Cells = "scores" // high is good, and 0 is unacceptable
)

// Options settle what the tables leave open. They are named after their flags.
type Options struct {
	// Cells holds for every side, unless InstituteCells or GroupCells is set.
	Cells, InstituteCells, GroupCells Cells
	// CellsApart keeps Cells to the applicants.
	CellsApart bool

	ApplicantShape, InstituteShape, GroupShape, WeightShape Shape

	Header      string // "yes" or "no": whether lists have one
	Decimal     string // "point" or "comma"
	NonPositive string // "acceptable" or "unacceptable": ranks up to 0, and scores below it
	Priority    string // the attribute by which institutes and groups without preferences rank
	Capacity    string // of every institute: a number, or EvenSplit

	Repeated string // "first" or "last" keeps one of a person's several rows; "join" or "tie" makes one list of them

	Transpose []Table // those that have a column for each agent, where a row is usual
	Roles     []Assignment
	Blanks    []string // answers that stand for no choice

	// Each of these is the heading of a column, or its number from 1.
	GroupColumn  string // in Capacities: each institute's group
	ParentColumn string // in GroupCapacities: the group that each lies in

	ApplicantCapacity string // a number for all, or the heading of an attribute
	PriorityOrder     string // "highest", "lowest", "earliest" or "latest": which Priority comes first
	DateOrder         string // "day-first", "month-first" or "year-first"

	// Warn, if it is not nil, is told of each guess that the user should check.
	Warn func(message string)
}

// An importer holds what one import has learnt so far.
type importer struct {
	Options
	ctx    context.Context
	tables Tables

	spec                   market.Spec
	applicants, institutes *names
	attributes             attributes
	priorityOf             []float64 // by applicant; nil until priorities is called

	groups   *names
	groupOf  []int // by institute: the lowest group that has it, or -1
	parentOf []int // by group, or -1

	// mentioned is kept by applicantTest, as building it reads two whole tables.
	mentioned func(sheet.Cell) bool

	// These record which flags had an effect.
	used      map[Assignment]bool
	cellsUsed bool

	notes          []string
	faults         []error
	unlistedFaults int // those beyond maxListed
}

func newImporter(ctx context.Context, tables Tables, opts Options) *importer {
	if opts.Warn == nil {
		opts.Warn = func(string) {}
	}
	return &importer{
		Options:    opts,
		ctx:        ctx,
		tables:     tables,
		applicants: newSide("applicant", applicantWords),
		institutes: newSide("institute", instituteWords),
		groups:     newSide("group", groupVocabulary(opts.GroupColumn)),
		used:       map[Assignment]bool{},
	}
}

// FromTables builds a market and a report of what it understood. Its error
// lists all the faults that it found, up to a limit.
func FromTables(ctx context.Context, tables Tables, opts Options) (*market.Spec, []string, error) {
	if err := opts.check(tables); err != nil {
		return nil, nil, err
	}
	if err := tables.transpose(opts.Transpose); err != nil {
		return nil, nil, err
	}
	im := newImporter(ctx, tables, opts)
	im.prepareTables()

	// Without the names of some side, later tables would only repeat the fault.
	im.readGroups()
	if len(im.groups.list) == 0 && im.hasFaults() {
		return nil, nil, im.err()
	}
	im.readCapacities()
	if len(im.institutes.list) == 0 && im.hasFaults() {
		return nil, nil, im.err()
	}
	im.fillGroups(tables.GroupCapacities)
	im.settleAlternatives()
	byApplicant := im.readPrefs(im.applicantsTable())
	if len(im.applicants.list) == 0 && im.hasFaults() {
		return nil, nil, im.err()
	}

	// The attributes may add applicants who list nothing, so the side is complete only after them.
	im.readAttributes()
	im.setApplicants(byApplicant)
	im.readApplicantCapacities()
	im.giveAllOneCapacity()
	im.readInstitutePrefs()
	im.readGroupPrefs()

	fixed := im.editPairs()
	im.readQuotas()
	im.secureFixedPairs(fixed)
	im.readWeights()
	im.checkFlagsUsed()
	return im.finish()
}

func (im *importer) setApplicants(lists map[int][]listing) {
	im.spec.Applicants = make([]market.ApplicantSpec, len(im.applicants.list))
	for a, name := range im.applicants.list {
		prefs, tied := ordered[market.Institute](lists[a])
		im.spec.Applicants[a] = market.ApplicantSpec{Name: name, Capacity: 1, Prefs: prefs, Tied: tied}
	}
}

// readInstitutePrefs gives the institutes their lists, from their table if there is one.
// An institute in a group needs no list, and gets none unless the table names it.
func (im *importer) readInstitutePrefs() {
	s := im.tables.InstitutePrefs
	if s == nil {
		for i, list := range im.listingsByPriority() {
			institute := &im.spec.Institutes[i]
			institute.Prefs, institute.Tied = ordered[market.Applicant](list)
		}
		return
	}
	t := im.rankingsTable(s, im.institutes, im.InstituteShape, im.InstituteCells)
	lists := im.readPrefs(t)
	for i := range im.spec.Institutes {
		if im.groupOf[i] >= 0 && !t.named[i] {
			continue
		}
		institute := &im.spec.Institutes[i]
		institute.Prefs, institute.Tied = writtenList(lists[i])
		if len(institute.Prefs) == 0 {
			im.warnOfEmptyList(s, im.institutes, i)
		}
	}
}

// warnOfEmptyList keeps quiet after a fault, which may be why the list is empty.
func (im *importer) warnOfEmptyList(s *sheet.Sheet, side *names, id int) {
	if !im.hasFaults() {
		im.warnf(s, "%s %q lists nobody, and will stay empty", side.kind, side.list[id])
	}
}

// checkFlagsUsed speaks up for a flag that did nothing, as then some table was not read as the user thinks.
func (im *importer) checkFlagsUsed() {
	im.checkRolesUsed()
	if im.Cells != "" && !im.cellsUsed {
		im.Warn("--cells has no effect, as the preferences were read as lists; " +
			"--applicant-shape and --institute-shape say otherwise")
	}
	if im.Priority != "" && im.priorityOf == nil && !im.hasFaults() {
		im.Warn("--priority has no effect, as the tables of preferences leave it nothing to rank")
	}
}

// finish checks the market as the other commands will, and reports on it.
func (im *importer) finish() (*market.Spec, []string, error) {
	if err := im.err(); err != nil {
		return nil, nil, err
	}
	im.applicants.warnOfSpellings(im.Warn)
	im.institutes.warnOfSpellings(im.Warn)
	im.groups.warnOfSpellings(im.Warn)
	im.noteGroups()
	im.spec.Groups = im.outerGroupsFirst()
	m, err := market.New(&im.spec, market.Options{})
	if err != nil {
		return nil, nil, err
	}
	if m.NumPairs() == 0 {
		return nil, nil, fmt.Errorf("%w; this is what was read:\n  %s", errNoPairs, strings.Join(im.notes, "\n  "))
	}
	im.noteMarket(m)
	return &im.spec, im.notes, nil
}

func (im *importer) noteMarket(m *market.Market) {
	// A market counts each institute's capacity as a class too.
	classesMade := m.NumClasses() - m.NumInstitutes() - m.NumGroups()
	groups := ""
	if m.NumGroups() > 0 {
		groups = fmt.Sprintf(" %d groups,", m.NumGroups())
	}
	im.notef("Market: %d applicants, %d institutes,%s %d pairs, %d ties kept, %d classes made.",
		m.NumApplicants(), m.NumInstitutes(), groups, m.NumPairs(), m.TiesBroken(), classesMade)
	if m.Dropped() > 0 {
		im.notef("%d listings are not returned by the other side, and are dropped when the market is read.",
			m.Dropped())
	}
	if err := m.RequireLaminar(); err != nil {
		im.notef("The classes do not nest: %v. Engine search takes such markets.", err)
	} else if classesMade > 0 {
		im.notef("The classes nest.")
	}
}
