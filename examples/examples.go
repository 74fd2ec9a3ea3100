// Package examples holds small markets: two that are made up, and those of the
// figures and gadgets in Huang's paper.
package examples

import (
	"bytes"
	"context"
	"embed"
	"fmt"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/market"
)

//go:embed *.json
var files embed.FS

// An Example is the name of a file, and what it shows.
type Example struct {
	Name, About string
}

// List returns the examples. A name with a dot is a point of the market before it, or constraints on that.
func List() []Example {
	return []Example{
		{"labs", "four students and two labs, one of which has a quota"},
		{"hiring", "three departments hire across nested research areas"},
		{"hiring.point", "a fractional point of that market, to decompose"},
		{"hiring.constraints", "side constraints on that market, which only a lottery can meet"},
		{"comb-gap", "the paper's Figure 2: combs alone do not describe the polytope"},
		{"comb-gap.point", "the point of Figure 2, which only a class-tuple cuts off"},
		{"different-sizes", "Figure 3: with crossing classes, stable matchings differ in size"},
		{"median", "Figure 4: the applicants' median is not the institutes'"},
		{"no-stable", "the paper's gadget with crossing classes and no stable matching"},
		{"short-comb", "combs with a tooth for every seat are not enough"},
	}
}

// File returns the JSON text of an example.
func File(name string) ([]byte, error) {
	text, err := files.ReadFile(name + ".json")
	if err != nil {
		return nil, fmt.Errorf("there is no example %q", name)
	}
	return text, nil
}

// Market returns the market of an example. One whose name has a dot is no market, and gives an error.
func Market(name string) (*market.Market, error) {
	text, err := File(name)
	if err != nil {
		return nil, err
	}
	source := format.Source{Name: name, Reader: bytes.NewReader(text)}
	return format.ReadMarket(context.Background(), source, market.Options{})
}
