// Package importer makes a market from the tables that people have, or from the
// text formats of other tools. It keeps ties, says what it understood, and
// stops where a file could be read in two ways. docs/import.md has the rules.
package importer

import (
	"context"
	"errors"
	"fmt"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// Tables are the inputs. Only ApplicantPrefs and Capacities are required.
type Tables struct {
	ApplicantPrefs, InstitutePrefs, Capacities, Attributes, Quotas, Weights *sheet.Sheet
}

// A Shape is the layout of a table of preferences or weights.
type Shape string

// The shapes. The empty one is detected.
const (
	Lists      Shape = "lists"
	Pairs      Shape = "pairs"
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
	Cells, InstituteCells                       Cells
	ApplicantShape, InstituteShape, WeightShape Shape
	Header                                      string // "yes" or "no": whether lists have one
	Decimal                                     string // "point" or "comma"
	NonPositive                                 string // "acceptable" or "unacceptable": ranks up to 0, and scores below it
	Priority                                    string
	NameColumn                                  string
	IgnoreColumns                               []string
	Warn                                        func(message string)
}

// maxProblems is how many errors one run lists.
const maxProblems = 25

type importer struct {
	Options
	ctx                    context.Context
	tables                 Tables
	spec                   market.Spec
	applicants, institutes *names
	attributes             attributes
	mentioned              func(sheet.Cell) bool // kept by isApplicant, as building it reads two whole tables

	columnsFound map[string]bool // the headings in flags that some table has
	cellsUsed    bool

	notes    []string
	problems []error
	unlisted int // problems beyond maxProblems
}

func newImporter(ctx context.Context, tables Tables, opts Options) *importer {
	if opts.Warn == nil {
		opts.Warn = func(string) {}
	}
	return &importer{
		Options: opts, ctx: ctx, tables: tables,
		applicants: newNames("applicant"), institutes: newNames("institute"), columnsFound: map[string]bool{},
	}
}

// FromTables builds a market and a report of what it understood. Its error lists all the faults that it found, up to a limit.
func FromTables(ctx context.Context, tables Tables, opts Options) (*market.Spec, []string, error) {
	im := newImporter(ctx, tables, opts)
	// Without the names of either side, later tables would only repeat the fault.
	if im.readCapacities(); len(im.institutes.list) == 0 && im.problems != nil {
		return nil, nil, im.failure()
	}
	byApplicant := im.readPrefs(tables.ApplicantPrefs, true)
	if len(im.applicants.list) == 0 && im.problems != nil {
		return nil, nil, im.failure()
	}
	im.readAttributes()
	im.spec.Applicants = make([]market.ApplicantSpec, len(im.applicants.list))
	for a, name := range im.applicants.list {
		applicant := &im.spec.Applicants[a]
		applicant.Name, applicant.Capacity = name, 1
		applicant.Prefs, applicant.Tied = ordered[market.Institute](byApplicant[a])
	}
	for i, list := range im.institutePrefs() {
		im.spec.Institutes[i].Prefs, im.spec.Institutes[i].Tied = ordered[market.Applicant](list)
	}
	im.readQuotas()
	im.readWeights()
	im.checkFlagsUsed()
	return im.finish()
}

// checkFlagsUsed speaks up for a flag that did nothing, as then some table was not read as the user thinks.
func (im *importer) checkFlagsUsed() {
	for _, name := range append([]string{im.NameColumn}, im.IgnoreColumns...) {
		if name != "" && !im.columnsFound[name] && im.problems == nil {
			im.add(fmt.Errorf("a flag names the column %q, but no table has that heading", name))
		}
	}
	if im.Cells != "" && !im.cellsUsed {
		im.Warn("--cells has no effect, as the preferences were read as lists; --applicant-shape and --institute-shape say otherwise")
	}
}

func (im *importer) institutePrefs() map[int][]listing {
	if s := im.tables.InstitutePrefs; s != nil {
		lists := im.readPrefs(s, false)
		for i, name := range im.institutes.list {
			if len(lists[i]) == 0 && im.problems == nil {
				im.warnf(s, "institute %q lists nobody, and will stay empty", name)
			}
		}
		return lists
	}
	priorities, lists := im.priorities(), map[int][]listing{}
	for a, applicant := range im.spec.Applicants {
		for _, i := range applicant.Prefs {
			lists[int(i)] = append(lists[int(i)], listing{other: a, key: -priorities[a]})
		}
	}
	return lists
}

// finish checks the market as the other commands will, and reports on it.
func (im *importer) finish() (*market.Spec, []string, error) {
	if err := im.failure(); err != nil {
		return nil, nil, err
	}
	im.applicants.warn(im.Warn)
	im.institutes.warn(im.Warn)
	m, err := market.New(&im.spec, market.Options{})
	if err != nil {
		return nil, nil, err
	}
	im.notef("Market: %d applicants, %d institutes, %d pairs, %d ties kept, %d classes made.",
		m.NumApplicants(), m.NumInstitutes(), m.NumPairs(), m.TiesBroken(), m.NumClasses()-m.NumInstitutes())
	if m.Dropped() > 0 {
		im.notef("%d listings are not returned by the other side, and are dropped when the market is read.", m.Dropped())
	}
	if err := m.RequireLaminar(); err != nil {
		im.notef("The classes do not nest: %v. Engine search takes such markets.", err)
	} else if m.NumClasses() > m.NumInstitutes() {
		im.notef("The classes nest.")
	}
	return &im.spec, im.notes, nil
}

func (im *importer) notef(message string, args ...any) {
	im.notes = append(im.notes, fmt.Sprintf(message, args...))
}

func (im *importer) warnf(s *sheet.Sheet, message string, args ...any) {
	im.Warn(s.Name + ": " + fmt.Sprintf(message, args...))
}

func (im *importer) add(problem error) {
	if len(im.problems) < maxProblems {
		im.problems = append(im.problems, problem)
	} else {
		im.unlisted++
	}
}

// failf notes a fault in a cell.
func (im *importer) failf(s *sheet.Sheet, c sheet.Cell, message string, args ...any) {
	im.add(s.Errorf(c, message, args...))
}

// refusef notes a fault in a table as a whole.
func (im *importer) refusef(s *sheet.Sheet, message string, args ...any) {
	im.add(&format.Error{File: s.Name, Err: fmt.Errorf(message, args...)})
}

func (im *importer) failure() error {
	if err := im.ctx.Err(); err != nil {
		return err
	}
	if im.unlisted > 0 {
		return errors.Join(append(im.problems, fmt.Errorf("and %d more", im.unlisted))...)
	}
	return errors.Join(im.problems...)
}
