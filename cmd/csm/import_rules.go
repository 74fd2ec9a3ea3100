package main

import (
	"github.com/spf13/cobra"
)

// registerRules adds the flags that say who comes first, how much each applicant takes, and which pairs are settled.
func (c *importCmd) registerRules(command *cobra.Command) {
	flags := command.Flags()
	opts := &c.opts
	flags.StringVar(&opts.ApplicantCapacity, "applicant-capacity", "",
		"how many places each applicant may hold: a `number`, or the heading of a column of the attributes")
	flags.StringVar(&opts.Priority, "priority", "", "institutes and groups rank by this `column` of the attributes")
	choose(command, flags, &opts.PriorityOrder, "priority-order", "which value of --priority comes first",
		"highest", "lowest", "earliest", "latest")
	choose(command, flags, &opts.DateOrder, "date-order", "how to read a date such as 03/02/26",
		"day-first", "month-first", "year-first")
	flags.StringVar(&c.fixed, "fixed", "", "pairs to put in every stable matching, by editing the lists (a `table`)")
	flags.StringVar(&c.forbidden, "forbidden", "", "pairs to take off both sides' lists (a `table`)")
}
