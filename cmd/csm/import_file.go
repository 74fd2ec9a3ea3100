package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/internal/input/importer"
)

// registerFile adds the flag that describes FILE, and refuses it where there is none.
func (c *importCmd) registerFile(command *cobra.Command) {
	choose(command, command.Flags(), &c.from, "from", "the format of FILE", importer.FormatNames()...)
	command.Args = cobra.MatchAll(command.Args, func(_ *cobra.Command, args []string) error {
		if c.from != "" && len(args) == 0 {
			return errors.New("--from names the format of FILE, which is not given; tables need no such flag")
		}
		return nil
	})
}
