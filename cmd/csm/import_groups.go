package main

import (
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
