package cpsat_test

// These tests stand a stub in for the library, and so run without CP-SAT.

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

// Pieces of replies, encoded by hand.
const (
	feasible  = "\x08\x02"
	optimal   = "\x08\x04"
	oneAnd300 = "\x12\x03\x01\xac\x02"
	// The lower bound -7 on the negated objective, in field 29.
	boundOf7 = "\xe8\x01\xf9\xff\xff\xff\xff\xff\xff\xff\xff\x01"
	// A double in field 3 and a text in field 20, neither of which is read.
	otherFields = "\x19\x00\x00\x00\x00\x00\x00\xf0\x3f" + "\xa2\x01\x02ok"
)

func twoVariables() *cpsat.Model {
	var m cpsat.Model
	m.Bool()
	m.Int(0, 1000)
	return &m
}

func TestRepliesAreRead(t *testing.T) {
	solution := []int64{1, 300}
	tests := []struct {
		name    string
		message string
		want    cpsat.Reply
	}{
		{name: "empty", message: "", want: cpsat.Reply{Status: cpsat.Unknown}},
		{name: "infeasible", message: "\x08\x03", want: cpsat.Reply{Status: cpsat.Infeasible}},
		{
			name:    "among other fields",
			message: optimal + oneAnd300 + otherFields + boundOf7,
			want:    cpsat.Reply{Status: cpsat.Optimal, Values: solution, Bound: 7},
		},
		{
			name:    "values in two runs",
			message: "\x12\x01\x01" + feasible + "\x12\x02\xac\x02",
			want:    cpsat.Reply{Status: cpsat.Feasible, Values: solution},
		},
	}
	for _, test := range tests {
		library := cpsat.NewStub([]byte(test.message), func(string) {})
		got := fixture.Must(library.Solve(t.Context(), twoVariables()))(t)
		if diff := cmp.Diff(test.want, got); diff != "" {
			t.Errorf("%s: the reply differs (-want +got):\n%s", test.name, diff)
		}
	}
}

func TestMalformedRepliesAreRefusedAndFreed(t *testing.T) {
	messages := map[string]string{
		"a tag cut short":        optimal + oneAnd300 + "\xe8",
		"a field numbered 0":     "\x00\x00",
		"a status cut short":     "\x08",
		"an unknown status":      "\x08\x09" + oneAnd300,
		"a field cut short":      optimal + "\x12\x03\x01",
		"a value cut short":      optimal + "\x12\x03\x01\x01\xac",
		"a solution left out":    optimal,
		"too few values":         feasible + "\x12\x01\x01",
		"too many values":        optimal + oneAnd300 + oneAnd300,
		"a solution of one word": optimal + "\x15\x01\x01\x00\x00",
	}
	for name, message := range messages {
		var calls []string
		library := cpsat.NewStub([]byte(message), func(function string) { calls = append(calls, function) })
		reply, err := library.Solve(t.Context(), twoVariables())
		if err == nil || !strings.HasPrefix(err.Error(), "CP-SAT's reply is malformed: ") {
			t.Errorf("%s: got %+v, %v", name, reply, err)
		}
		if !slices.Equal(calls, []string{"new", "solve", "destroy", "free"}) {
			t.Errorf("%s: the calls were %v", name, calls)
		}
	}
}

func TestAnEndedContextStartsNoSolve(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	library := cpsat.NewStub(nil, func(function string) { t.Errorf("%s was called", function) })
	reply, err := library.Solve(ctx, twoVariables())
	if err != nil || reply.Status != cpsat.Unknown {
		t.Errorf("got %+v, %v", reply, err)
	}
}

func TestStoppingKeepsTheSolutionSoFar(t *testing.T) {
	// On the simulated clock, the stub never runs out of its time to stop.
	synctest.Test(t, stoppingKeepsTheSolutionSoFar)
}

func stoppingKeepsTheSolutionSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()

	// The stub's solve ends the context, and then runs until it is told to stop.
	var calls []string
	stopped := make(chan struct{})
	library := cpsat.NewStub([]byte(feasible+oneAnd300+boundOf7), func(function string) {
		calls = append(calls, function)
		switch function {
		case "solve":
			cancel()
			<-stopped
		case "stop":
			close(stopped)
		}
	})

	got := fixture.Must(library.Solve(ctx, twoVariables()))(t)
	want := cpsat.Reply{Status: cpsat.Feasible, Values: []int64{1, 300}, Bound: 7}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("the reply differs (-want +got):\n%s", diff)
	}
	if !slices.Equal(calls, []string{"new", "solve", "stop", "destroy", "free"}) {
		t.Errorf("the calls were %v", calls)
	}
}

func TestACallThatWillNotStopIsAbandonedAndCleansUpLater(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		release := make(chan struct{})
		calls := make(chan string, 5)
		library := cpsat.NewStub([]byte(feasible+oneAnd300), func(function string) {
			calls <- function
			if function == "solve" {
				cancel()
				<-release
			}
		})
		reply, err := library.Solve(ctx, twoVariables())
		if err != nil || reply.Status != cpsat.Unknown {
			t.Errorf("got %+v, %v", reply, err)
		}
		if got := drain(calls); !slices.Equal(got, []string{"new", "solve", "stop"}) {
			t.Errorf("while the solver ran, the calls were %v", got)
		}
		close(release)
		synctest.Wait()
		if got := drain(calls); !slices.Equal(got, []string{"destroy", "free"}) {
			t.Errorf("once it had returned, the calls were %v", got)
		}
	})
}

func drain(calls chan string) []string {
	var drained []string
	for len(calls) > 0 {
		drained = append(drained, <-calls)
	}
	return drained
}

func TestASolverThatIsSlowToStopHandsOverItsSolutionByTheDeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		stopped := make(chan struct{})
		library := cpsat.NewStub([]byte(feasible+oneAnd300), func(function string) {
			switch function {
			case "solve":
				<-stopped
				time.Sleep(900 * time.Millisecond)
			case "stop":
				close(stopped)
			}
		})
		reply, err := library.Solve(ctx, twoVariables())
		if err != nil || reply.Status != cpsat.Feasible || ctx.Err() == nil {
			t.Errorf("got %+v, %v, while the context says %v", reply, err, ctx.Err())
		}
	})
}

func TestBindNamesAMissingSymbol(t *testing.T) {
	_, err := cpsat.Bind(func(string) (uintptr, error) { return 0, errors.New("no such symbol") })
	if err == nil || err.Error() != "it is not OR-Tools 9.15: SolveCpNewEnv is missing" {
		t.Errorf("got error %v", err)
	}
}
