package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/internal/report/table"
)

// exampleCmd is the command example.
type exampleCmd struct {
	all []examples.Example
}

func (a *app) exampleCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "example [NAME]",
		Short: "List the built-in markets, or print one",
		Example: `  csm example
  csm example hiring -o hiring.json`,
		Args: cobra.MaximumNArgs(1),
	}
	c := &exampleCmd{all: examples.List()}
	for _, example := range c.all {
		command.ValidArgs = append(command.ValidArgs, example.Name)
	}
	return a.do(command, c.run)
}

func (c *exampleCmd) run(_ context.Context, args []string) (*report, error) {
	if len(args) == 0 {
		return c.listAll(), nil
	}
	text, err := examples.File(args[0])
	if err != nil {
		return nil, badInputf("%w; `csm example` lists them", err)
	}
	return &report{raw: fillWithBytes(text)}, nil
}

func (c *exampleCmd) listAll() *report {
	r := &report{}
	r.add("examples", listOf(c.all, func(e examples.Example) object {
		return object{field("name", e.Name), field("about", e.About)}
	}))
	r.show(table.Table{
		Name:   "examples",
		Title:  "Examples",
		Header: []string{"name", "about"},
		Rows:   mapped(c.all, func(e examples.Example) []any { return []any{e.Name, e.About} }),
	})
	return r
}
