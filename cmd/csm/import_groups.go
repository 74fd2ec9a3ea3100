package main

import (
	"errors"

	"github.com/spf13/cobra"
)

func (c *importCmd) registerGroups(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&c.opts.GroupColumn, "group-column", "",
		"the `heading` or number of the column of --capacities that names each institute's group")
	flags.StringVar(&c.groupCapacities, "group-capacities", "",
		"each group, such as a supervisor, its capacity and perhaps a min (a `table`)")
	flags.StringVar(&c.groupPrefs, "group-prefs", "",
		"the groups' preferences (a `table`); without it, each ties all who list its institutes")
	flags.StringVar(&c.opts.ParentColumn, "parent-column", "",
		"the `heading` or number of the column of --group-capacities that names the group above each")
}

// checkGroupFlags refuses a flag about groups that lacks another which it needs.
func (c *importCmd) checkGroupFlags() error {
	hasColumn := c.opts.GroupColumn != ""
	hasTable := c.groupCapacities != ""
	switch {
	case hasColumn && c.capacities == "":
		return errors.New("--group-column names a column of --capacities, which is not given")
	case hasColumn && !hasTable:
		return errors.New("the groups have no capacities: --group-column needs --group-capacities, " +
			"a table with each group and its capacity")
	case hasTable && !hasColumn:
		return errors.New("the groups have no institutes: --group-capacities needs --group-column, " +
			"the heading of the column of --capacities that names each institute's group")
	case c.groupPrefs != "" && !hasTable:
		return errors.New("--group-prefs needs --group-column and --group-capacities")
	case c.opts.ParentColumn != "" && !hasTable:
		return errors.New("--parent-column needs --group-column and --group-capacities")
	case c.groupPrefs == "" && (c.opts.GroupShape != "" || c.opts.GroupCells != ""):
		return errors.New("--group-shape and --group-cells describe --group-prefs, which is not given")
	}
	return nil
}
