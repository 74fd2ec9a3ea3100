package main

// This file keeps the best answer of a job that is stopped.

import (
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/csm-toolkit/csm/internal/report/table"
)

// A standby is the report to write if a job ends without one, or is left behind.
// The job's goroutine sets it, and may still be running when it is read. So the
// functions must read only what the job no longer changes.
type standby struct {
	mu    sync.Mutex // guards the rest
	build func() *report
	amend func(*report)
}

// set replaces the report. It is built only if it is needed, so a job may call this often.
func (s *standby) set(build func() *report) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.build = build
}

// amendWith gives the last step in building whichever report is set.
func (s *standby) amendWith(amend func(*report)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.amend = amend
}

// report returns nil if none was set.
func (s *standby) report() *report {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.build == nil {
		return nil
	}
	r := s.build()
	if s.amend != nil && r.worthKeeping {
		s.amend(r)
	}
	return r
}

// whyStopped is the clause that says what ended a job early.
func (a *app) whyStopped() string {
	if a.interrupt != nil && a.interrupt.Err() != nil {
		return "the run was interrupted"
	}
	return "the time ran out"
}

// rescue writes the report of a job that Ctrl-C has stopped, if that holds a matching.
//
// Ctrl-C is also how users save a file that they did not mean to replace, and
// that file may hold a better answer. So it stays, and the report goes beside it.
func (a *app) rescue(r *report) error {
	if !r.worthKeeping {
		return a.interrupt.Err()
	}
	r.exit = exitUndecided
	r.add("interrupted", true)
	notice := "interrupted; writing the best answer so far"
	if a.output.replacesFile() {
		a.output.path = interruptedName(a.output.path)
		notice += " to " + a.output.path
	}
	a.console.print("csm: " + table.Visible(notice))
	return a.deliver(a.abort, r)
}

// interruptedName turns result.xlsx into result.interrupted.xlsx.
func interruptedName(path string) string {
	end := filepath.Ext(path)
	return strings.TrimSuffix(path, end) + ".interrupted" + end
}

// replacesFile reports whether the output would take the place of a file with content.
func (f *outputFlags) replacesFile() bool {
	info, err := os.Stat(f.path)
	return err == nil && info.Mode().IsRegular() && info.Size() > 0
}
