package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"
)

// Two applicants want the one seat of an institute, and CSV lists them both.
func Example() {
	const market = `{"version": 1,
		"applicants": [{"name": "ana", "prefs": ["north"]}, {"name": "bo", "prefs": ["north"]}],
		"institutes": [{"name": "north", "capacity": 1, "prefs": ["bo", "ana"]}]}`
	args := []string{"solve", "-", "--format", "csv"}
	code := newApp(strings.NewReader(market), os.Stdout, io.Discard).run(context.Background(), args)
	fmt.Println("exit code", code)
	// Output:
	// applicant,institute,rank,institute's rank
	// bo,north,1,1
	// ana,,,
	// exit code 0
}
