package main

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"strings"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/input/constraints"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/report/jsondoc"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/side"
)

// constraintsFlag is --constraints, for the commands that take it. It may be repeated, and is a [pflag.Value].
type constraintsFlag struct {
	names []string // each is a path, perhaps with a sheet
}

func (f *constraintsFlag) register(command *cobra.Command) {
	command.Flags().Var(f, "constraints",
		"meet the side constraints in this `file`: JSON, CSV or a workbook; may be repeated")
}

func (f *constraintsFlag) String() string { return strings.Join(f.names, ", ") }

func (f *constraintsFlag) Type() string { return "file" }

// Set refuses an empty name. Otherwise a script with an unset variable would skip the constraints, and succeed.
func (f *constraintsFlag) Set(name string) error {
	if name == "" {
		return errors.New("name a file")
	}
	f.names = append(f.names, name)
	return nil
}

func (f *constraintsFlag) given() bool { return len(f.names) > 0 }

// protecting has a job refuse an output that would replace a file of constraints.
// It comes before all reading, as a run that ends at its time limit has an output too.
func (f *constraintsFlag) protecting(a *app, work job) job {
	return func(ctx context.Context, args []string) (*report, error) {
		for _, name := range f.names {
			path, _ := sheet.SplitName(name)
			if sameFile(path, a.output.path) {
				return nil, badInputf("-o %s would replace the constraints; name another file", a.output.path)
			}
		}
		return work(ctx, args)
	}
}

// read returns the constraints of all the files, or none if the flag was not given.
func (f *constraintsFlag) read(ctx context.Context, a *app, m *market.Market) ([]side.Constraint, error) {
	if !f.given() {
		return nil, nil
	}
	if err := support.Require(support.Constraints, m); err != nil {
		return nil, err
	}
	var all []side.Constraint
	fileOf := map[string]string{} // by the name of a constraint
	for _, name := range f.names {
		some, err := a.readConstraints(ctx, m, name)
		if err != nil {
			return nil, err
		}
		for _, c := range some {
			if earlier, found := fileOf[c.Name]; found {
				return nil, badInputf("%s: constraint %q is in %s too; each needs a name of its own", name, c.Name, earlier)
			}
			fileOf[c.Name] = name
		}
		all = append(all, some...)
	}
	return all, nil
}

// readConstraints reads JSON, CSV or a workbook. The name may pick a sheet, as in rules.xlsx#wishes.
func (a *app) readConstraints(ctx context.Context, m *market.Market, name string) ([]side.Constraint, error) {
	path, sheetName := sheet.SplitName(name)
	var found []side.Constraint
	err := a.open(path, func(src format.Source) (err error) {
		found, err = constraints.Read(ctx, src, sheet.Options{Sheet: sheetName}, m)
		return badInput(err)
	})
	return found, err
}

// exactly writes a number as a decimal if that ends, and otherwise as a fraction.
func exactly(r *big.Rat) string {
	if _, ends := r.FloatPrec(); ends {
		return decimal.String(r)
	}
	return r.RatString()
}

// numberCell is the cell of an exact number, which may be missing.
func numberCell(r *big.Rat) any {
	if r == nil {
		return nil
	}
	return table.Number(exactly(r))
}

func limitOf(limit *float64) *big.Rat {
	if limit == nil {
		return nil
	}
	return decimal.Rat(*limit)
}

// showUses adds each constraint's use in an answer and, for a lottery, its price.
func (r *report) showUses(uses []csm.ConstraintUse, priced bool) {
	r.add("constraints", listOf(uses, func(use csm.ConstraintUse) object {
		fields := object{field("name", use.Name), field("value", use.Value)}
		if priced {
			fields.Add("price", use.Price)
		}
		fields.Add("min", limitOf(use.Min))
		fields.Add("max", limitOf(use.Max))
		return fields
	}))
	header := []string{"constraint", "min", "max", "value"}
	if priced {
		header = []string{"constraint", "min", "max", "mean", "price"}
	}
	r.show(table.Table{
		Name:   "constraints",
		Title:  "Constraints",
		Header: header,
		Rows: mapped(uses, func(use csm.ConstraintUse) []any {
			row := []any{
				use.Name, numberCell(limitOf(use.Min)), numberCell(limitOf(use.Max)), numberCell(use.Value),
				numberCell(use.Price),
			}
			return row[:len(header)]
		}),
	})
}

// describeMean says that a lottery's mean meets its constraints, or by how much it misses which.
func describeMean(uses []csm.ConstraintUse) string {
	var misses []string
	for _, use := range uses {
		excess := side.Row{Min: use.Min, Max: use.Max}.Excess(use.Value)
		if excess.Sign() > 0 {
			misses = append(misses, fmt.Sprintf("%q by %s", use.Name, exactly(excess)))
		}
	}
	if len(misses) == 0 {
		return "its mean meets " + count(len(uses), "constraint", "constraints")
	}
	return "through the solver's rounding its mean misses " + strings.Join(misses, ", ")
}

// showUnmet reports that the constraints cannot be met, with what each can be alone.
func (r *report) showUnmet(unmet *csm.UnmetError) {
	r.exit = exitNo
	r.caution = "The extra conditions cannot be met."
	r.add("shortfalls", emptyList())
	r.add("constraints", listOf(unmet.Ranges, func(c csm.ConstraintRange) object {
		return object{
			field("name", c.Name),
			field("value", nil),
			field("min", limitOf(c.Min)),
			field("max", limitOf(c.Max)),
			field("range", listOf([]*big.Rat{c.Lowest, c.Highest}, func(r *big.Rat) *big.Rat { return r })),
			field("at_fault", c.AtFault),
		}
	}))
	r.show(table.Table{
		Name:   "constraints",
		Title:  "What each constraint can be alone",
		Header: []string{"constraint", "min", "max", "lowest", "highest", "at fault"},
		Rows: mapped(unmet.Ranges, func(c csm.ConstraintRange) []any {
			return []any{
				c.Name, numberCell(limitOf(c.Min)), numberCell(limitOf(c.Max)), numberCell(c.Lowest), numberCell(c.Highest),
				c.AtFault,
			}
		}),
	})
	r.say("Status none: %v.", unmet)
}

// orUnmet is orNone, but also turns the error that the constraints cannot be met into a report.
func orUnmet(m *market.Market, err error, fields ...jsondoc.Field) (*report, error) {
	unmet, ok := errors.AsType[*csm.UnmetError](err)
	if !ok {
		return orNone(m, err, fields...)
	}
	r := &report{}
	r.add("status", string(csm.None))
	r.fields.Extend(fields)
	r.showUnmet(unmet)
	return r, nil
}

// showConstrained adds to the report of solve how its constraints fared, and what a lottery would reach.
func (c *solveCmd) showConstrained(r *report, result *csm.Result) {
	if result.Unmet == nil {
		r.showUses(result.Constraints, false)
	}
	r.add("lottery_value", result.LotteryValue)
	if result.LotteryValue == nil {
		return
	}
	reach := meaning(result.Objective.Parts()[0], c.opts.Minimize) + " " + exactly(result.LotteryValue)
	if result.Matching == nil {
		r.say("A lottery that meets the constraints on average reaches %s; the command lottery finds it.", reach)
		return
	}
	gain := new(big.Rat).Sub(result.LotteryValue, result.Value)
	if gain.Sign() == 0 {
		r.say("The constraints are met, and a lottery would gain nothing.")
		return
	}
	r.say("The constraints are met. A lottery that meets them on average would reach %s, which is %s better.",
		reach, exactly(gain.Abs(gain)))
}
