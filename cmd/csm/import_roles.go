package main

import (
	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/internal/input/importer"
)

// A roleFlag gives a role to columns, and may be repeated. It is a [pflag.Value].
type roleFlag struct {
	role importer.Role
	all  *[]importer.Assignment // those of every role, in the order given
}

func (f roleFlag) String() string { return "" }

func (f roleFlag) Type() string { return "column" }

func (f roleFlag) Set(value string) error {
	// A script with an unset variable gets the plan that it would have had without the flag.
	if value != "" {
		*f.all = append(*f.all, importer.ParseAssignment(f.role, value))
	}
	return nil
}

func (c *importCmd) registerRoles(command *cobra.Command) {
	add := func(role importer.Role, usage string) {
		command.Flags().Var(roleFlag{role: role, all: &c.opts.Roles}, role.Flag(), usage)
	}
	add(importer.Header, "the `number` of the header's row, or 0 for none")
	add(importer.Name, "the `column` that names each row; \"First+Last\" joins two")
	add(importer.Choice, "the `columns` of the choices, best first, such as \"A,B\" or @3-@7; \"A=B\" ties two")
	add(importer.Tier, "the same `columns`, where all the names in one cell tie")
	add(importer.Institute, "the `column` of the institutes, in pairs")
	add(importer.Value, "the `column` of the rank, score or weight, in pairs")
	add(importer.Capacity, "the `column` of the capacities")
	add(importer.Min, "the `column` of the mins")
	add(importer.Unused, "skip this `column`; may be repeated")
	add(importer.UnusedRow, "skip the rows with these `numbers`")
	add(importer.KeptRow, "read the rows with these `numbers`, though they look like totals or notes")
	command.Flags().Func("transpose", "turn the rows of this `table`, such as capacities, into columns",
		func(table string) error {
			c.opts.Transpose = append(c.opts.Transpose, importer.Table(table))
			return nil
		})
}
