package experiments

import (
	"errors"
	"testing"

	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func TestNoStepIsLeftAfterShrinking(t *testing.T) {
	hasChoice := func(m *market.Market) (bool, error) { return len(brute.Stable(m)) > 1, nil }
	large := fixture.Must(examples.Market("comb-gap"))(t)
	small := fixture.Must(shrink(large, hasChoice))(t)
	if !fixture.Must(hasChoice(small))(t) {
		t.Fatal("the property was lost")
	}
	for k, step := range stepsFrom(small) {
		spec := small.Spec()
		step(spec)
		smaller := fixture.Must(market.New(spec, market.Options{}))(t)
		if fixture.Must(hasChoice(smaller))(t) {
			t.Errorf("step %d keeps the property", k)
		}
	}
}

func TestShrinkingStopsAtAnError(t *testing.T) {
	m := fixture.Must(examples.Market("comb-gap"))(t)
	broken := errors.New("broken")
	_, err := shrink(m, func(*market.Market) (bool, error) { return false, broken })
	if !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}
