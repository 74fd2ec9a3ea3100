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

const (
	// redrawEvery is also how long a command must run before it shows progress,
	// so a quick one does not flicker.
	redrawEvery = 250 * time.Millisecond
	// statusWidth leaves room for the spinner and the clock in 80 columns. A
	// line that wrapped could not be erased.
	statusWidth = 66

	// eraseLine tells a terminal to go to the start of the line and clear it.
	eraseLine = "\r\x1b[K"
	// These are the values by which package progressbar means a spinner of | / - \.
	unknownTotal = -1
	asciiSpinner = 9
)

// A console is standard error: warnings, and on a terminal a line of progress.
// Goroutines may share it.
type console struct {
	mu      sync.Mutex // guards the rest
	w       io.Writer
	status  string
	showing bool // the line of progress is on the screen
}

func newConsole(w io.Writer) *console {
	return &console{w: w, status: "working"}
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// print writes a line that stays.
func (c *console) print(line string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	fmt.Fprintln(c.w, line)
}

func (c *console) warn(message string) {
	c.print("csm: warning: " + table.Visible(message))
}

func (c *console) warnf(format string, args ...any) {
	c.warn(fmt.Sprintf(format, args...))
}

// progress sets the status that the next redraw shows. It draws nothing, so a job may call it often.
func (c *console) progress(status string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.status = status
}

// animate shows the status and the time spent until the function that it returns is called.
func (c *console) animate() (stop func()) {
	if !isTerminal(c.w) {
		return func() {}
	}
	spinner := progressbar.NewOptions(unknownTotal,
		progressbar.OptionSetWriter(c.w),
		progressbar.OptionSpinnerType(asciiSpinner),
		// With an interval, the spinner would draw by itself, without the lock.
		progressbar.OptionSetSpinnerChangeInterval(0),
		progressbar.OptionUseANSICodes(true))
	quit := make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() { c.drawUntil(quit, spinner) })
	return func() {
		close(quit)
		drawing.Wait()
	}
}

func (c *console) drawUntil(quit <-chan struct{}, spinner *progressbar.ProgressBar) {
	ticker := time.NewTicker(redrawEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			c.redraw(spinner)
		case <-quit:
			c.hide()
			return
		}
	}
}

func (c *console) redraw(spinner *progressbar.ProgressBar) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.showing = true
	c.erase()
	spinner.Describe(fmt.Sprintf("%.*s", statusWidth, table.Visible(c.status)))
}

func (c *console) hide() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	c.showing = false
}

// erase clears the line of progress. The caller holds the lock.
func (c *console) erase() {
	if c.showing {
		fmt.Fprint(c.w, eraseLine)
	}
}
