package main

import (
	"math/big"
	"testing"

	"github.com/csm-toolkit/csm"
)

func TestAMeanThatMissesARowSaysByHowMuch(t *testing.T) {
	got := describeMean([]csm.ConstraintUse{
		{Name: "a", Max: new(517.0), Value: big.NewRat(517_001, 1000)},
		{Name: "b", Min: new(1.0), Value: big.NewRat(1, 1)},
		{Name: "c", Min: new(1.0), Value: big.NewRat(3, 4)},
	})
	const want = `through the solver's rounding its mean misses "a" by 0.001, "c" by 0.25`
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
