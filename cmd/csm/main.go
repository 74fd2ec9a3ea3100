// Command csm finds, checks and explains classified stable matchings.
//
// This package holds only flags, printing and exit codes. Every command takes
// the same path:
//
//  1. Cobra parses the flags into the command's struct, such as solveCmd.
//  2. app.do runs the struct's run method, its job, under the time limit. If the
//     command reads a market, app.onMarket does that first, and refuses a market
//     that the command does not take.
//  3. The job calls the library and returns a report, which holds the answer as
//     JSON fields, as tables and as sentences. The files show_*.go add the parts
//     that several commands share.
//  4. app.write prints the parts that the chosen format needs. The files
//     page*.go make the HTML page.
//
// A job that is stopped and does not return is left behind. Its standby, the
// report on its best answer so far, is then written in its place.
package main

import (
	"context"
	"os"
	"os/signal"
	"runtime"
	"strings"

	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/system/supervise"
)

func main() {
	if supervise.Wanted() {
		signals := notifyOfStops()
		end, err := supervise.Run(signals)
		if err == nil {
			os.Exit(reportEnd(os.Stderr, end))
		}
		// Without a supervisor the work can still be done.
		signal.Stop(signals)
	}

	a := newApp(os.Stdin, os.Stdout, supervise.Stderr())
	var interrupt context.Context
	interrupt, a.abort = watchSignals()

	ballast := make([]byte, ballastSize)
	code := a.run(interrupt, os.Args[1:])
	runtime.KeepAlive(ballast)
	os.Exit(code)
}

// run carries out one command line, and returns its exit code.
func (a *app) run(ctx context.Context, args []string) int {
	root := a.rootCommand()
	a.record.args = args
	root.SetArgs(args)
	root.SetOut(a.stdout)
	root.SetErr(a.console.w)

	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return a.exit
	}
	if a.started {
		err = inPlainWords(err)
	} else {
		err = badInputf("%w\nsee `%s --help`", err, command.CommandPath())
	}
	for line := range strings.Lines(err.Error()) {
		a.console.print("csm: " + table.Visible(strings.TrimRight(line, "\n")))
	}
	return exitCode(err)
}
