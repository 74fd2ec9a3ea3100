package main

import (
	"context"
	"fmt"
	"io"
	"runtime/debug"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/market"
)

// An app is one run of the program.
type app struct {
	stdin   io.Reader
	stdout  io.Writer
	console *console

	// These are the flags that all commands share.
	input     inputFlags
	output    outputFlags
	timeLimit time.Duration

	// started says that the command line was understood, so that an error is not one of usage.
	started bool
	// stdinUsed says that a file named "-" has been read.
	stdinUsed bool
	// interrupt ends on Ctrl-C but not at the time limit, after which the result so far is still written.
	interrupt context.Context
	// abort ends on a second Ctrl-C, which drops even the answer that the first one kept.
	abort context.Context
	// searchOver is closed when the default time limit of a search is reached.
	searchOver chan struct{}
	// standby is written if the job is stopped before it has a report.
	standby standby
	// record is what a page says of this run.
	record record
	// spec is the market as it was written. It is kept only for a page, whose reasons need its ties.
	spec *market.Spec
	// exit is the exit code of the report that was written.
	exit int
}

func newApp(stdin io.Reader, stdout, stderr io.Writer) *app {
	return &app{
		stdin:      stdin,
		stdout:     stdout,
		console:    newConsole(stderr),
		abort:      context.Background(),
		searchOver: make(chan struct{}),
	}
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "csm",
		Short: "Stable matching with lower and upper quotas on classes of applicants",
		Long: `csm finds, checks and explains stable matchings in markets where institutes set
lower and upper quotas on classes of applicants.

Exit codes: 0 done or yes, 1 no, 2 bad input or usage, 3 undecided.
A file named - is standard input.`,
		Example: `  csm example hiring -o hiring.json
  csm solve hiring.json
  csm solve hiring.json -o report.html
  csm explain hiring.json robotics`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	a.input.register(root)
	a.output.register(root)
	root.PersistentFlags().DurationVar(&a.timeLimit, "time-limit", 0,
		"give up after this `duration`, such as 90s or 5m")

	addSection(root, "Allocate:",
		a.importCommand(), a.infoCommand(), a.solveCommand(), a.verifyCommand(), a.explainCommand(),
		a.compareCommand())
	addSection(root, "See all stable matchings:",
		a.rotationsCommand(), a.enumerateCommand(), a.medianCommand(), a.lotteryCommand(), a.frontierCommand())
	addSection(root, "Study the polytope:",
		a.relaxCommand(), a.separateCommand(), a.decomposeCommand(), a.experimentCommand())
	addSection(root, "Make markets:",
		a.exampleCommand(), a.generateCommand(), a.cloneCommand(), a.reduceCommand(), a.assignmentCommand())
	root.AddCommand(a.solversCommand())
	addCompletion(root)
	return root
}

// addSection adds commands that the help lists under one title.
func addSection(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, command := range commands {
		command.GroupID = title
		root.AddCommand(command)
	}
}

// exactArgs is [cobra.ExactArgs] with a message that names the arguments, as the command's usage line does.
func exactArgs(n int) cobra.PositionalArgs {
	return func(command *cobra.Command, args []string) error {
		if len(args) == n {
			return nil
		}
		_, wanted, _ := strings.Cut(command.Use, " ")
		given := count(len(args), "argument", "arguments")
		if len(args) > n {
			given += "; a name with spaces needs quotes"
		}
		return fmt.Errorf("%s takes %s, but was given %s", command.Name(), wanted, given)
	}
}

// addCompletion adds cobra's own command that writes scripts for shells.
func addCompletion(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	for _, command := range root.Commands() {
		if command.Name() == "completion" {
			command.Example = "  source <(csm completion bash)"
			command.RunE = showHelp
		}
	}
}

// showHelp is the action of a command that only holds other commands. Without
// an action, cobra would answer an unknown argument with help and exit code 0.
func showHelp(command *cobra.Command, _ []string) error {
	return command.Help()
}

// version is that of the module, which go build takes from the git tag or commit.
func version() string {
	info, ok := debug.ReadBuildInfo()
	if !ok || info.Main.Version == "" || info.Main.Version == "(devel)" {
		return "v0.2.0"
	}
	return info.Main.Version
}
