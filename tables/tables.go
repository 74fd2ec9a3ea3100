// Package tables makes a market from spreadsheets, as the command csm import
// does, and reads a matching from one. A table is CSV, TSV, a workbook, or a map
// in YAML or JSON; docs/import.md has the layouts.
//
// Each table is read by a plan that gives every row and column a role. Where
// several plans fit, [Import] fails and lists them. Its messages name the
// command's flags, and each field here says which flag it stands for.
package tables

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/input/importer"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// A Table is one file, and what cannot be seen from it. Only Source is required.
// The tables of one import may share a Reader, as the sheets of a workbook do.
type Table struct {
	format.Source
	Sheet     string // of a workbook that has several
	Delimiter rune   // between cells
	Transpose bool   // the table has a column for each agent, where a row is usual

	// These two are for preferences, and Shape is for weights too.
	Shape string // "lists", "pairs", "matrix" or "transposed"
	Cells string // "ranks" or "scores"

	// HeaderRow counts from 1. It is found if it is 0, and [NoHeader] says that there is none.
	HeaderRow  int
	IgnoreRows []int
	KeepRows   []int // that look like totals or notes, and are not
	Columns    Columns
}

// NoHeader is the [Table.HeaderRow] of a table without a header.
const NoHeader = -1

// Columns give roles, as --name-column and the like do. Each is a heading, or a position such as "@3".
// Commas make a list, "@3-@7" a range, "A+B" a name in two columns, and "A=B" two choices that tie.
type Columns struct {
	Name             string
	Choices, Tiers   string // in lists; the names within one cell of a tier tie
	Institute, Value string // in pairs
	Capacity, Min    string // in capacities
	Group            string // in capacities: the group that each row lies in
	Ignore           string
}

// Inputs are the tables, named after their flags. ApplicantPrefs is required,
// and so is Capacities unless [Options.Capacity] is set. Quotas takes only Source, Sheet and Delimiter.
type Inputs struct {
	ApplicantPrefs, InstitutePrefs, GroupPrefs *Table
	Capacities, GroupCapacities                *Table
	Attributes, Weights                        *Table
	Quotas, Fixed, Forbidden                   *Table
}

// Options hold for all the tables. They take the values of the flags of the same names.
type Options struct {
	Capacity          string // of every institute: a number, or "even"
	ApplicantCapacity string // a number, or the heading of an attribute
	Priority          string // the attribute by which institutes without preferences rank
	PriorityOrder     string // "highest", "lowest", "earliest" or "latest"
	DateOrder         string // "day-first", "month-first" or "year-first"
	Decimal           string // "point" or "comma"
	NonPositive       string // "acceptable" or "unacceptable"
	Repeated          string // "first", "last", "join" or "tie"
	Blanks            []string

	// Warn, if it is not nil, is told of each row or column that is left out, and of each name that is respelt.
	Warn func(message string)
}

// Import returns a market with its ties, for [market.New] or [format.WriteSpec], and
// the lines of a report on how each table was understood. Its error lists up to 25 faults.
func Import(ctx context.Context, in Inputs, opts Options) (spec *market.Spec, report []string, err error) {
	settings, err := settingsOf(in, opts)
	if err != nil {
		return nil, nil, err
	}
	files := contents{}
	var sheets importer.Tables
	var failures []error
	for _, input := range in.all(&sheets) {
		if input.table == nil {
			continue
		}
		source := input.table.Source
		if source.Warn == nil {
			source.Warn = opts.Warn
		}
		how := input.table.sheetOptions()
		how.Percents = input.hasBounds
		*input.target, err = files.read(ctx, source, how)
		failures = append(failures, err)
	}
	if err := errors.Join(failures...); err != nil {
		return nil, nil, err
	}
	return importer.FromTables(ctx, sheets, settings)
}

// ReadMatching reads a matching of m from a table with the columns "applicant" and "institute", in
// which a blank institute means unmatched. It also takes what [format.ReadMatching] does, and has its errors.
func ReadMatching(ctx context.Context, t Table, m *market.Market) (market.Matching, error) {
	if t.Reader == nil {
		return nil, sheet.Locate(t.Name, errNoReader)
	}
	if t.hasLayout() {
		return nil, fmt.Errorf("%s: a matching is found by its headings, and takes no layout", t.Name)
	}
	return importer.ReadMatching(ctx, t.Source, t.sheetOptions(), m)
}

func (t *Table) sheetOptions() sheet.Options {
	return sheet.Options{Sheet: t.Sheet, Delimiter: t.Delimiter}
}

func (t *Table) hasLayout() bool {
	return t.Transpose || t.Shape != "" || t.Cells != "" || t.Columns.Group != "" || len(t.roles("")) > 0
}

// An input is a table with its place in the importer.
type input struct {
	table     *Table
	name      importer.Table // empty if its columns take no roles
	target    **sheet.Sheet
	hasBounds bool // which may be written as percentages
}

func (in Inputs) all(sheets *importer.Tables) []input {
	return []input{
		{table: in.ApplicantPrefs, name: importer.ApplicantPrefsTable, target: &sheets.ApplicantPrefs},
		{table: in.InstitutePrefs, name: importer.InstitutePrefsTable, target: &sheets.InstitutePrefs},
		{table: in.GroupPrefs, name: importer.GroupPrefsTable, target: &sheets.GroupPrefs},
		{table: in.Capacities, name: importer.CapacitiesTable, target: &sheets.Capacities, hasBounds: true},
		{table: in.GroupCapacities, name: importer.GroupCapacitiesTable, target: &sheets.GroupCapacities, hasBounds: true},
		{table: in.Attributes, name: importer.AttributesTable, target: &sheets.Attributes},
		{table: in.Weights, name: importer.WeightsTable, target: &sheets.Weights},
		{table: in.Quotas, target: &sheets.Quotas, hasBounds: true},
		{table: in.Fixed, name: importer.FixedTable, target: &sheets.Fixed},
		{table: in.Forbidden, name: importer.ForbiddenTable, target: &sheets.Forbidden},
	}
}

// settingsOf turns the fields into the importer's options, and refuses a word that is none of a field's.
func settingsOf(in Inputs, opts Options) (importer.Options, error) {
	of := func(t *Table) *Table { return cmp.Or(t, &Table{}) }
	settings := importer.Options{
		Cells:             importer.Cells(of(in.ApplicantPrefs).Cells),
		InstituteCells:    importer.Cells(of(in.InstitutePrefs).Cells),
		GroupCells:        importer.Cells(of(in.GroupPrefs).Cells),
		CellsApart:        true,
		ApplicantShape:    importer.Shape(of(in.ApplicantPrefs).Shape),
		InstituteShape:    importer.Shape(of(in.InstitutePrefs).Shape),
		GroupShape:        importer.Shape(of(in.GroupPrefs).Shape),
		WeightShape:       importer.Shape(of(in.Weights).Shape),
		GroupColumn:       of(in.Capacities).Columns.Group,
		ParentColumn:      of(in.GroupCapacities).Columns.Group,
		Capacity:          opts.Capacity,
		ApplicantCapacity: opts.ApplicantCapacity,
		Priority:          opts.Priority,
		PriorityOrder:     opts.PriorityOrder,
		DateOrder:         opts.DateOrder,
		Decimal:           opts.Decimal,
		NonPositive:       opts.NonPositive,
		Repeated:          opts.Repeated,
		Blanks:            opts.Blanks,
		Warn:              opts.Warn,
	}
	failures := []error{
		oneOf("PriorityOrder", opts.PriorityOrder, "highest", "lowest", "earliest", "latest"),
		oneOf("DateOrder", opts.DateOrder, "day-first", "month-first", "year-first"),
		oneOf("Repeated", opts.Repeated, "first", "last", "join", "tie"),
		oneOf("Decimal", opts.Decimal, "point", "comma"),
		oneOf("NonPositive", opts.NonPositive, "acceptable", "unacceptable"),
	}
	for _, input := range in.all(&importer.Tables{}) {
		t := of(input.table)
		if input.name == "" && t.hasLayout() {
			failures = append(failures, fmt.Errorf("%s: this table is found by its headings, and takes no layout", t.Name))
		}
		failures = append(failures,
			oneOf("Shape", t.Shape, "lists", "pairs", "matrix", "transposed"),
			oneOf("Cells", t.Cells, "ranks", "scores"))
		if t.Transpose {
			settings.Transpose = append(settings.Transpose, input.name)
		}
		settings.Roles = append(settings.Roles, t.roles(input.name)...)
	}
	return settings, errors.Join(failures...)
}

func oneOf(field, value string, words ...string) error {
	if value == "" || slices.Contains(words, value) {
		return nil
	}
	return fmt.Errorf("%s is %q, and must be one of %q", field, value, words)
}

func (t *Table) roles(name importer.Table) []importer.Assignment {
	var all []importer.Assignment
	add := func(role importer.Role, where string) {
		if where != "" {
			all = append(all, importer.Assignment{Role: role, Table: name, Where: where})
		}
	}
	if t.HeaderRow != 0 {
		add(importer.Header, strconv.Itoa(max(0, t.HeaderRow)))
	}
	for _, row := range t.IgnoreRows {
		add(importer.UnusedRow, strconv.Itoa(row))
	}
	for _, row := range t.KeepRows {
		add(importer.KeptRow, strconv.Itoa(row))
	}
	add(importer.Name, t.Columns.Name)
	add(importer.Choice, t.Columns.Choices)
	add(importer.Tier, t.Columns.Tiers)
	add(importer.Institute, t.Columns.Institute)
	add(importer.Value, t.Columns.Value)
	add(importer.Capacity, t.Columns.Capacity)
	add(importer.Min, t.Columns.Min)
	add(importer.Unused, t.Columns.Ignore)
	return all
}
