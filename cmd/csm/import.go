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

// importFlags name the tables, and settle what they leave open.
type importFlags struct {
	importer.Options
	applicantPrefs, institutePrefs, capacities, attributes, quotas, weights string
	delimiter                                                               string
}

func (a *app) importCommand() *cobra.Command {
	f := &importFlags{Options: importer.Options{Warn: a.console.warn}}
	command := &cobra.Command{
		Use:   "import [FILE]",
		Short: "Make a market from spreadsheets, or from another tool's file",
		Long: `Print a market file, and report on standard error what was understood.

Each table is CSV, TSV, book.xlsx#Sheet, or a YAML or JSON map. Preferences are lists
(a name, then choices), pairs (applicant, institute, and rank or score) or a matrix.
Quotas have the columns institute, class, min and max, with classes such as
Gender=Female or Major=*. FILE is in the text format of algmatch, matchingproblems
or GraphMatching.`,
		Example: `  csm import --applicant-prefs choices.csv --institute-prefs rankings.csv \
    --capacities seats.csv --attributes students.csv --quotas quotas.csv -o market.json
  csm import instance.txt -o market.json`,
		Args: cobra.MaximumNArgs(1),
	}
	f.register(command)
	return a.do(command, func(ctx context.Context, args []string) (*report, error) {
		var spec *market.Spec
		var notes []string
		err := f.check(len(args) > 0)
		if err == nil && len(args) > 0 {
			err = a.open(args[0], func(src format.Source) (err error) {
				spec, notes, err = importer.FromText(ctx, src)
				return err
			})
		} else if err == nil {
			spec, notes, err = a.importTables(ctx, f)
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil {
			return nil, badInput(err)
		}
		r := marketReport(spec)
		r.lines = notes
		return r, nil
	})
}

func (f *importFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.applicantPrefs, "applicant-prefs", "", "the applicants' preferences, which also say who they are (a `table`)")
	flags.StringVar(&f.institutePrefs, "institute-prefs", "", "the institutes' preferences (a `table`); without it, each ties all who list it")
	flags.StringVar(&f.capacities, "capacities", "", "each institute, its capacity and perhaps a min (a `table`)")
	flags.StringVar(&f.attributes, "attributes", "", "each applicant, then any columns (a `table`)")
	flags.StringVar(&f.quotas, "quotas", "", "rules over the attributes (a `table`)")
	flags.StringVar(&f.weights, "weights", "", "pairs with a weight column, or a matrix (a `table`)")
	flags.StringVar(&f.Priority, "priority", "", "institutes rank by this `column` of the attributes, highest first")
	choose(command, flags, &f.Cells, "cells", "what the numbers in a matrix are", "ranks|scores")
	choose(command, flags, &f.InstituteCells, "institute-cells", "the same for the institutes' matrix, if it differs", "ranks|scores")
	choose(command, flags, &f.ApplicantShape, "applicant-shape", "the shape of --applicant-prefs", "lists|pairs|matrix|transposed")
	choose(command, flags, &f.InstituteShape, "institute-shape", "the shape of --institute-prefs", "lists|pairs|matrix|transposed")
	choose(command, flags, &f.WeightShape, "weight-shape", "the shape of --weights", "pairs|matrix|transposed")
	choose(command, flags, &f.Header, "header", "whether lists have a header", "yes|no")
	choose(command, flags, &f.Decimal, "decimal", "the decimal mark", "point|comma")
	choose(command, flags, &f.delimiter, "delimiter", "what stands between cells", "comma|semicolon|tab|bar|space")
	choose(command, flags, &f.NonPositive, "non-positive", "what a rank of 0 or a negative number means", "acceptable|unacceptable")
	flags.StringVar(&f.NameColumn, "name-column", "", "the `heading` of the column that names each row")
	flags.StringArrayVar(&f.IgnoreColumns, "ignore-column", nil, "skip the column with this `heading`; may be repeated")
}

func (f *importFlags) check(fromFile bool) error {
	switch {
	case fromFile && f.applicantPrefs+f.institutePrefs+f.capacities+f.attributes+f.quotas+f.weights+f.Priority != "":
		return errors.New("import takes either one FILE or tables, not both")
	case !fromFile && (f.applicantPrefs == "" || f.capacities == ""):
		return errors.New("import needs --applicant-prefs and --capacities, or one FILE; see `csm import --help`")
	case f.Priority != "" && f.institutePrefs != "":
		return errors.New("--priority stands in for --institute-prefs; give one of them")
	}
	return nil
}

func (a *app) importTables(ctx context.Context, f *importFlags) (*market.Spec, []string, error) {
	var failures error
	read := func(name string, percents bool) (s *sheet.Sheet) {
		if name == "" {
			return nil
		}
		opts := sheet.Options{Percents: percents, Delimiter: map[string]rune{"comma": ',', "semicolon": ';', "tab": '\t', "bar": '|', "space": ' '}[f.delimiter]}
		name, opts.Sheet = sheet.SplitName(name)
		failures = errors.Join(failures, a.open(name, func(src format.Source) (err error) {
			s, err = sheet.Read(ctx, src, opts)
			return err
		}))
		return s
	}
	tables := importer.Tables{
		ApplicantPrefs: read(f.applicantPrefs, false), InstitutePrefs: read(f.institutePrefs, false), Capacities: read(f.capacities, true),
		Attributes: read(f.attributes, false), Quotas: read(f.quotas, true), Weights: read(f.weights, false),
	}
	if failures != nil {
		return nil, nil, failures
	}
	return importer.FromTables(ctx, tables, f.Options)
}
