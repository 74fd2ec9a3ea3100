package highs

import (
	"slices"
	"strings"
	"testing"
)

const modelUnknown = 15 // kHighsModelStatusUnknown

// A standIn is a HiGHS whose runs end as a script says, and which notes how each began.
type standIn struct {
	script  []int32 // the model status of each run
	starts  []string
	cleared bool
	method  string
}

func (s *standIn) run(uintptr) int32 {
	start := "warm"
	if s.cleared {
		start = "cold"
	}
	if s.method == interiorPoint {
		start += " interior"
	}
	s.starts = append(s.starts, start)
	s.cleared = false
	return 0
}

func (s *standIn) programme() *Programme {
	return &Programme{thread: newThread(), lib: &Library{
		destroy:     func(uintptr) {},
		run:         s.run,
		modelStatus: func(uintptr) int32 { return s.script[len(s.starts)-1] },
		clearSolver: func(uintptr) int32 {
			s.cleared = true
			return 0
		},
		setString: func(_ uintptr, _, value string) int32 {
			s.method = value
			return 0
		},
	}}
}

func TestARunWithoutAVerdictIsRepeatedAfresh(t *testing.T) {
	all := []string{"warm", "cold", "cold interior"}
	for _, c := range []struct {
		script []int32
		want   string // in the error, or empty for none
	}{
		{[]int32{modelOptimal}, ""},
		{[]int32{modelInfeasible}, "model status 8"},
		{[]int32{modelMemoryLimit}, "out of memory"},
		{[]int32{modelUnknown, modelOptimal}, ""},
		{[]int32{modelUnknown, modelInfeasible}, "model status 8"},
		{[]int32{modelUnknown, modelUnknown, modelOptimal}, ""},
		{[]int32{modelUnknown, modelUnknown, modelUnknown}, "model status 15"},
	} {
		s := &standIn{script: c.script, method: simplex}
		p := s.programme()
		err := p.optimise(t.Context())
		p.Close()
		if !slices.Equal(s.starts, all[:len(c.script)]) {
			t.Errorf("%v: the runs were %q", c.script, s.starts)
		}
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v, want %q", c.script, err, c.want)
		}
		if err == nil && s.method != simplex {
			t.Errorf("%v: the next solve would use method %q", c.script, s.method)
		}
	}
}
