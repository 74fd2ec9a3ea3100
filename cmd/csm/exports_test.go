//go:build exports

package main

// The tests with this tag hand csm's output to other programs. `make exports` runs them.

import (
	"encoding/json"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

// needPrograms fails unless the programs, given with their Debian packages, are on the path.
func needPrograms(t *testing.T, packages map[string]string) {
	t.Helper()
	for program, debian := range packages {
		if _, err := exec.LookPath(program); err != nil {
			t.Errorf("this check needs %s, which Debian has in %s", program, debian)
		}
	}
	if t.Failed() {
		t.FailNow()
	}
}

// outputOf runs a program, which must succeed.
func outputOf(t *testing.T, program string, args ...string) string {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), program, args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", program, args, err, output[max(0, len(output)-2000):])
	}
	return string(output)
}

// runLine runs csm with arguments that are apart by spaces. It must give an answer, which may be no.
func runLine(t *testing.T, line string) string {
	t.Helper()
	var stdout, stderr strings.Builder
	code := newApp(strings.NewReader(""), &stdout, &stderr).run(t.Context(), strings.Fields(line))
	if code > exitNo {
		t.Fatalf("csm %s: exit code %d\n%s", line, code, &stderr)
	}
	return stdout.String()
}

func save(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

func load(t *testing.T, path string) string {
	t.Helper()
	return string(fixture.Must(os.ReadFile(path))(t))
}

// saveOpenMarket writes market.json, in which all list all, and the first institute has room for everyone.
func saveOpenMarket(t *testing.T, applicants, institutes []string) {
	t.Helper()
	type entry = map[string]any
	var applicantEntries, instituteEntries, weights []entry
	for k, name := range applicants {
		applicantEntries = append(applicantEntries, entry{"name": name, "prefs": institutes})
		weights = append(weights, entry{"applicant": name, "institute": institutes[0], "weight": float64(k) - 0.25})
	}
	for _, name := range institutes {
		instituteEntries = append(instituteEntries, entry{"name": name, "capacity": len(applicants), "prefs": applicants})
	}
	document := entry{"version": 1, "applicants": applicantEntries, "institutes": instituteEntries, "weights": weights}
	save(t, "market.json", string(fixture.Must(json.Marshal(document))(t)))
}
