package main

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestWhichEnginesTake(t *testing.T) {
	tests := []struct{ taking, refusing, want string }{
		{taking: "a b c d", refusing: "", want: "every engine takes"},
		{taking: "a c d", refusing: "b", want: "every engine but b takes"},
		{taking: "a d", refusing: "b c", want: "engines a and d take"},
		{taking: "d", refusing: "a b c", want: "engine d takes"},
		{taking: "", refusing: "a b c d", want: "no engine takes"},
	}
	for _, test := range tests {
		got := whichEnginesTake(strings.Fields(test.taking), strings.Fields(test.refusing))
		if got != test.want {
			t.Errorf("got %q, want %q", got, test.want)
		}
	}
}

func TestProfileTableShowsThreeRanksAtLeast(t *testing.T) {
	got := slices.Collect(profileTable([]int{2}, []int{1, 1}).Rows)
	want := [][]any{{1, 2, 1}, {2, 0, 1}, {3, 0, 0}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestProfileTableGathersTheInstitutesWorstRanks(t *testing.T) {
	// The institutes got each rank from 1 to 13 once.
	rows := slices.Collect(profileTable([]int{13}, slices.Repeat([]int{1}, 13)).Rows)
	got := rows[9:]
	want := [][]any{{10, 0, 1}, {"11 or worse", 0, 3}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the table ends in %v, want %v", got, want)
	}
}

func TestTidyDropsNoiseAndTheSignOfZero(t *testing.T) {
	if got := tidy(0.5 + 1e-12); got != 0.5 {
		t.Errorf("got %v, want 0.5", got)
	}
	if got := tidy(-1e-12); got != 0 || math.Signbit(got) {
		t.Errorf("got %v, want 0", got)
	}
}
