package main

import (
	"io"
	"slices"
	"strings"
	"testing"
)

// quietApp returns an app that has nothing on its input and drops its output.
func quietApp() *app {
	return newApp(strings.NewReader(""), io.Discard, io.Discard)
}

func TestEveryCommandHasAnExample(t *testing.T) {
	root := quietApp().rootCommand()
	solvers, _, err := root.Find([]string{"solvers"})
	if err != nil {
		t.Fatal(err)
	}
	for _, command := range slices.Concat(root.Commands(), solvers.Commands()) {
		if !strings.Contains(command.Example, "csm ") {
			t.Errorf("%s has none", command.Name())
		}
	}
}
