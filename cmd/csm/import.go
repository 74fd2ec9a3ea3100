package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/input/importer"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// importCmd is the command import, with its flags.
type importCmd struct {
	app *app

	// Each of these names a table, or is empty.
	applicantPrefs string
	institutePrefs string
	capacities     string
	attributes     string
	quotas         string
	weights        string

	groupCapacities string
	groupPrefs      string

	fixed, forbidden string

	// These settle what the tables leave open.
	opts      importer.Options
	delimiter string
	from      importer.Format
}

func (a *app) importCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "import [FILE]",
		Short: "Make a market from spreadsheets, or from another tool's file",
		Long: `Print a market file, and report on standard error what was understood.

Each table is CSV, TSV, book.xlsx#Sheet, or a YAML or JSON map. Preferences are lists
(a name, then choices), pairs (applicant, institute, and rank or score) or a matrix.
Quotas have the columns institute, class, min and max, with classes such as
Gender=Female or Major=*. Institutes that share a capacity, as a supervisor's projects
do, form a group.

The report shows the role that each column was given. Where a table can be read in
several ways, the import stops and prints the flags for each. A COLUMN is a heading,
or a position such as @3, perhaps after its table, as in institute-prefs:@3.

FILE is in the text format of algmatch, matchingproblems, Glasgow, GraphMatching or
PrefLib. If it fits more than one, the import stops, and --from says which.`,
		Example: `  csm import --applicant-prefs choices.csv --institute-prefs rankings.csv \
    --capacities seats.csv --attributes students.csv --quotas quotas.csv -o market.json
  csm import --applicant-prefs choices.csv --capacities projects.csv --group-column Supervisor \
    --group-capacities supervisors.csv --group-prefs rankings.csv -o market.json
  csm import instance.txt -o market.json`,
		Args: cobra.MaximumNArgs(1),
	}
	c := &importCmd{app: a, opts: importer.Options{Warn: a.console.warn}}
	// The help keeps this order, so that the tables come before the flags that few need.
	command.Flags().SortFlags = false
	c.registerTables(command)
	c.registerGroups(command)
	c.registerRules(command)
	c.registerRoles(command)
	c.registerOptions(command)
	c.registerFile(command)
	return a.do(command, c.run)
}

func (c *importCmd) registerTables(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&c.applicantPrefs, "applicant-prefs", "",
		"the applicants' preferences, which also say who they are (a `table`)")
	flags.StringVar(&c.institutePrefs, "institute-prefs", "",
		"the institutes' preferences (a `table`); without it, each ties all who list it")
	flags.StringVar(&c.capacities, "capacities", "", "each institute, its capacity and perhaps a min (a `table`)")
	flags.StringVar(&c.opts.Capacity, "capacity", "",
		"give every institute this `number` of seats, or with \"even\" an even share of the applicants")
	flags.StringVar(&c.attributes, "attributes", "", "each applicant, then any columns (a `table`)")
	flags.StringVar(&c.quotas, "quotas", "", "rules over the attributes (a `table`)")
	flags.StringVar(&c.weights, "weights", "", "pairs with a weight column, or a matrix (a `table`)")
}

func (c *importCmd) registerOptions(command *cobra.Command) {
	flags := command.Flags()
	opts := &c.opts
	choose(command, flags, &opts.Cells, "cells", "what the numbers in a matrix are", "ranks", "scores")
	choose(command, flags, &opts.InstituteCells, "institute-cells",
		"the same for the institutes' matrix, if it differs", "ranks", "scores")
	choose(command, flags, &opts.GroupCells, "group-cells",
		"the same for the groups' matrix, if it differs", "ranks", "scores")
	choose(command, flags, &opts.ApplicantShape, "applicant-shape", "the shape of --applicant-prefs",
		"lists", "pairs", "matrix", "transposed")
	choose(command, flags, &opts.InstituteShape, "institute-shape", "the shape of --institute-prefs",
		"lists", "pairs", "matrix", "transposed")
	choose(command, flags, &opts.GroupShape, "group-shape", "the shape of --group-prefs",
		"lists", "pairs", "matrix", "transposed")
	choose(command, flags, &opts.WeightShape, "weight-shape", "the shape of --weights", "pairs", "matrix", "transposed")
	choose(command, flags, &opts.Header, "header", "whether lists have a header", "yes", "no")
	choose(command, flags, &opts.Decimal, "decimal", "the decimal mark", "point", "comma")
	choose(command, flags, &c.delimiter, "delimiter", "what stands between cells",
		"comma", "semicolon", "tab", "bar", "space")
	choose(command, flags, &opts.NonPositive, "non-positive", "what a rank of 0 or a negative number means",
		"acceptable", "unacceptable")
	choose(command, flags, &opts.Repeated, "repeated", "keep one of a person's several rows, or make one list of them",
		"first", "last", "join", "tie")
	flags.StringArrayVar(&opts.Blanks, "blank", nil, "take this `answer` for no choice; may be repeated")
}

func (c *importCmd) run(ctx context.Context, args []string) (*report, error) {
	var spec *market.Spec
	var notes []string
	var err error
	if len(args) > 0 {
		spec, notes, err = c.fromFile(ctx, args[0])
	} else {
		spec, notes, err = c.fromTables(ctx)
	}
	// Unless the run was cut short, whatever goes wrong here lies in the input.
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, badInput(err)
	}

	r := marketReport(spec)
	for _, note := range notes {
		r.say("%s", note)
	}
	return r, nil
}

// fromFile reads another tool's file. The notes say what was understood.
func (c *importCmd) fromFile(ctx context.Context, path string) (spec *market.Spec, notes []string, err error) {
	if c.namesTables() {
		return nil, nil, errors.New("import takes either one FILE or tables, not both")
	}
	err = c.app.open(path, func(src format.Source) (err error) {
		spec, notes, err = importer.FromText(ctx, src, c.from, c.opts.Capacity)
		return err
	})
	return spec, notes, err
}

// namesTables reports whether some flag names a table, or a column that stands in for one.
func (c *importCmd) namesTables() bool {
	names := []string{
		c.applicantPrefs, c.institutePrefs, c.capacities, c.attributes, c.quotas, c.weights, c.opts.Priority,
		c.groupCapacities, c.groupPrefs, c.opts.GroupColumn, c.opts.ParentColumn,
		c.fixed, c.forbidden, c.opts.ApplicantCapacity, c.opts.PriorityOrder, c.opts.DateOrder,
	}
	for _, name := range names {
		if name != "" {
			return true
		}
	}
	return false
}

// fromTables reads the tables that the flags name. The notes say what was understood.
func (c *importCmd) fromTables(ctx context.Context) (spec *market.Spec, notes []string, err error) {
	tables, err := c.readTables(ctx)
	if err != nil {
		return nil, nil, err
	}
	return importer.FromTables(ctx, tables, c.opts)
}

// readTables goes on after a table that cannot be read, so that one run names all of those.
func (c *importCmd) readTables(ctx context.Context) (importer.Tables, error) {
	var tables importer.Tables
	sources := []struct {
		name     string
		target   **sheet.Sheet
		percents bool // the table holds bounds, which may be written as percentages
	}{
		{name: c.applicantPrefs, target: &tables.ApplicantPrefs},
		{name: c.institutePrefs, target: &tables.InstitutePrefs},
		{name: c.capacities, target: &tables.Capacities, percents: true},
		{name: c.attributes, target: &tables.Attributes},
		{name: c.quotas, target: &tables.Quotas, percents: true},
		{name: c.weights, target: &tables.Weights},
		{name: c.groupCapacities, target: &tables.GroupCapacities, percents: true},
		{name: c.groupPrefs, target: &tables.GroupPrefs},
		{name: c.fixed, target: &tables.Fixed},
		{name: c.forbidden, target: &tables.Forbidden},
	}
	var failures []error
	for _, source := range sources {
		if source.name == "" {
			continue
		}
		s, err := c.readSheet(ctx, source.name, source.percents)
		if err != nil {
			failures = append(failures, err)
			continue
		}
		*source.target = s
	}
	return tables, errors.Join(failures...)
}

func (c *importCmd) readSheet(ctx context.Context, name string, percents bool) (*sheet.Sheet, error) {
	path, sheetName := sheet.SplitName(name)
	opts := sheet.Options{Sheet: sheetName, Delimiter: c.delimiterRune(), Percents: percents}
	var s *sheet.Sheet
	err := c.app.open(path, func(src format.Source) (err error) {
		s, err = sheet.Read(ctx, src, opts)
		return err
	})
	return s, err
}

// delimiterRune returns the character that --delimiter names, or 0, which lets the reader detect it.
func (c *importCmd) delimiterRune() rune {
	switch c.delimiter {
	case "comma":
		return ','
	case "semicolon":
		return ';'
	case "tab":
		return '\t'
	case "bar":
		return '|'
	case "space":
		return ' '
	}
	return 0
}
