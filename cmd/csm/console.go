package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/csm-toolkit/csm/internal/report/table"
)

// redrawEvery is also how long a command must run before it shows progress.
const redrawEvery = 250 * time.Millisecond

// A console is standard error: warnings, and on a terminal a line of progress.
type console struct {
	mu     sync.Mutex
	w      io.Writer
	status string
	line   *progressbar.ProgressBar // nil unless it is on the screen
}

func newConsole(w io.Writer) *console { return &console{w: w, status: "working"} }

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func (c *console) print(line string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.clear()
	fmt.Fprintln(c.w, line)
}

func (c *console) warn(message string) { c.print("csm: warning: " + table.Visible(message)) }

func (c *console) progress(status string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.status = status
}

func (c *console) clear() {
	if c.line != nil {
		fmt.Fprint(c.w, "\r\x1b[K")
	}
}

// animate shows the status and the time spent until the function that it returns is called.
func (c *console) animate() (stop func()) {
	if !isTerminal(c.w) {
		return func() {}
	}
	line := progressbar.NewOptions(-1, progressbar.OptionSetWriter(c.w), progressbar.OptionSpinnerType(9),
		progressbar.OptionSetSpinnerChangeInterval(0), progressbar.OptionUseANSICodes(true))
	quit, ticker := make(chan struct{}), time.NewTicker(redrawEvery)
	var drawing sync.WaitGroup
	drawing.Go(func() {
		for {
			select {
			case <-quit:
				return
			case <-ticker.C:
				c.redraw(line)
			}
		}
	})
	return func() {
		ticker.Stop()
		close(quit)
		drawing.Wait()
		c.mu.Lock()
		defer c.mu.Unlock()
		c.clear()
		c.line = nil
	}
}

func (c *console) redraw(line *progressbar.ProgressBar) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.line = line
	c.clear()
	line.Describe(fmt.Sprintf("%.66s", table.Visible(c.status))) // with the spinner and the clock, 80 columns
}
