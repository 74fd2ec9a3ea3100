package format_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/market"
)

const marketFile = `{"version": 1,
 "applicants": [
  {"name": "ann", "prefs": ["east", "west"]},
  {"name": "bob", "prefs": ["west", "east"]}],
 "institutes": [
  {"name": "east", "capacity": 1, "prefs": ["bob", "ann"]},
  {"name": "west", "capacity": 1, "prefs": ["ann", "bob"]}]}`

// This example reads a market, and writes a matching and a point of it.
func Example() {
	src := format.Source{Name: "market.json", Reader: strings.NewReader(marketFile)}
	m, err := format.ReadMarket(context.Background(), src, market.Options{})
	if err != nil {
		log.Fatal(err)
	}

	// Agents are numbered in the order of the file.
	const ann, bob = 0, 1
	const east, west = 0, 1
	top := market.Matching{m.Find(ann, east), m.Find(bob, west)}
	bottom := market.Matching{m.Find(ann, west), m.Find(bob, east)}

	if err := format.WriteMatching(os.Stdout, m, top); err != nil {
		log.Fatal(err)
	}
	if err := format.WritePoint(os.Stdout, m, m.Mean(top, top, bottom)); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {"matching": [
	//   {"applicant": "ann", "institute": "east"},
	//   {"applicant": "bob", "institute": "west"}]}
	// {"point": [
	//   {"applicant": "ann", "institute": "east", "x": "2/3"},
	//   {"applicant": "ann", "institute": "west", "x": "1/3"},
	//   {"applicant": "bob", "institute": "west", "x": "2/3"},
	//   {"applicant": "bob", "institute": "east", "x": "1/3"}]}
}

func ExampleError() {
	misspelt := strings.Replace(marketFile, "west", "wets", 1)
	src := format.Source{Name: "market.json", Reader: strings.NewReader(misspelt)}
	_, err := format.ReadMarket(context.Background(), src, market.Options{})
	fmt.Println(err)
	// Output:
	// market.json:3:37: applicant "ann": unknown institute "wets" (the nearest known name is "west")
}
