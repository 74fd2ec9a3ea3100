package combinatorial

import (
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

// One stage is held against brute force by the tests of the objectives.
func TestAStageForEachRankGivesWhatOneStageDoes(t *testing.T) {
	for seed := range uint64(40) {
		params := generate.Params{Family: generate.Opposed, Applicants: 60, Institutes: 20, Depth: 1, Slack: 0.25, Seed: seed}
		if seed == 0 {
			params = generate.Params{Family: generate.Doubling, Applicants: 16}
		}
		l := fixture.Must(NewLattice(t.Context(), fixture.Must(generate.Market(params))(t)))(t)
		digits := l.digits()
		for _, sign := range []int64{1, -1} {
			want := fixture.Must(l.bestByDigits(t.Context(), digits, sign, stageBits))(t)
			got := fixture.Must(l.bestByDigits(t.Context(), digits, sign, 0))(t)
			if !slices.Equal(got, want) {
				t.Errorf("seed %d, sign %d: got %v, want %v", seed, sign, got, want)
			}
			slices.Reverse(digits)
		}
	}
}

func BenchmarkRankMaximal(b *testing.B) {
	m := fixture.Must(generate.Market(generate.Params{Family: generate.Doubling, Applicants: 1024}))(b)
	l := fixture.Must(NewLattice(b.Context(), m))(b)
	for b.Loop() {
		fixture.Must(l.RankMaximal(b.Context()))(b)
	}
}
