package csm_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

func Example() {
	ctx := context.Background()
	m, err := csm.Load(ctx, "examples/hiring.json")
	if err != nil {
		log.Fatal(err)
	}
	result, err := csm.Solve(ctx, m, csm.Options{Engine: csm.LP})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, result.Value.RatString(), result.CrossChecked)
	fmt.Println(m.Names(result.Matching[0]))
	// Output:
	// optimal 35 true
	// algebra computing
}

// A market can be built in code. Agents refer to each other by index.
func ExampleSolve() {
	m, err := market.New(&market.Spec{
		Applicants: []market.ApplicantSpec{
			{Name: "algebra", Capacity: 1, Prefs: []market.Institute{0}},
			{Name: "topology", Capacity: 1, Prefs: []market.Institute{0}},
			{Name: "robotics", Capacity: 1, Prefs: []market.Institute{0}},
		},
		Institutes: []market.InstituteSpec{{
			Name: "faculty", Capacity: 2, Prefs: []market.Applicant{0, 1, 2},
			Classes: []market.ClassSpec{{Name: "theory", Members: []market.Applicant{0, 1}, Max: 1}},
		}},
	}, market.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := csm.Solve(context.Background(), m, csm.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range result.Matching {
		fmt.Println(m.Names(p))
	}
	// Output:
	// algebra faculty
	// robotics faculty
}

func ExampleVerify() {
	m, err := examples.Market("short-comb")
	if err != nil {
		log.Fatal(err)
	}
	p, err := m.Directory().Pair("second", "lab")
	if err != nil {
		log.Fatal(err)
	}
	verdict, err := csm.Verify(context.Background(), m, market.Matching{p})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verdict.Stable(), verdict.Describe(m))
	// Output: false institute "lab" would take "first" in place of "second"
}

// The mean of all stable matchings packs into a lottery over a chain of them.
func ExampleEnumerate() {
	ctx := context.Background()
	m, err := examples.Market("comb-gap")
	if err != nil {
		log.Fatal(err)
	}
	var all []market.Matching
	for mu, err := range csm.Enumerate(ctx, m) {
		if err != nil {
			log.Fatal(err)
		}
		all = append(all, mu)
	}
	d, err := packing.Decompose(ctx, m, m.Mean(all...))
	if err != nil {
		log.Fatal(err)
	}
	for _, outcome := range d.Lottery {
		fmt.Println(outcome.Probability())
	}
	// Output:
	// 1/3
	// 1/3
	// 1/3
}

func ExampleExplain() {
	m, err := examples.Market("short-comb")
	if err != nil {
		log.Fatal(err)
	}
	applicant, err := m.Directory().Applicant("second")
	if err != nil {
		log.Fatal(err)
	}
	explanation, err := csm.Explain(context.Background(), m, applicant, csm.ExplainOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, refusal := range explanation.Refusals {
		fmt.Println(m.InstituteName(refusal.Institute), refusal.Reason)
		fmt.Println(m.Describe(refusal.Full[0]))
		fmt.Println(m.Names(refusal.CutOff))
	}
	// Output:
	// lab full
	// class "both" of institute "lab"
	// first lab
}

// Ana likes two projects equally. With her tie broken as written, she takes the only one that Bo lists.
func ExampleSolve_ties() {
	ctx := context.Background()
	src := format.Source{Name: "projects", Reader: strings.NewReader(`{"version": 1,
		"applicants": [{"name": "ana", "prefs": [["drones", "graphs"]]}, {"name": "bo", "prefs": ["drones"]}],
		"institutes": [
			{"name": "drones", "capacity": 1, "prefs": ["ana", "bo"]},
			{"name": "graphs", "capacity": 1, "prefs": ["ana"]}]}`)}
	m, err := format.ReadMarket(ctx, src, market.Options{Ties: market.TiesKept})
	if err != nil {
		log.Fatal(err)
	}
	result, err := csm.Solve(ctx, m, csm.Options{Objective: csm.MaxSize})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status, len(result.Matching), "placed, and as written", len(result.Baseline.Matching))
	// Output: optimal 2 placed, and as written 1
}
