package crossing_test

import (
	"context"
	"fmt"
	"log"

	"github.com/csm-toolkit/csm/crossing"
	"github.com/csm-toolkit/csm/market"
)

// lab returns a market in which one institute has two seats for four
// applicants, and three classes that cross.
func lab() *market.Market {
	const a, b, c, d = 0, 1, 2, 3
	spec := &market.Spec{
		Institutes: []market.InstituteSpec{{
			Name:     "lab",
			Capacity: 2,
			Prefs:    []market.Applicant{a, b, c, d},
			Classes: []market.ClassSpec{
				{Name: "ab", Max: 1, Members: []market.Applicant{a, b}},
				{Name: "ad", Max: 1, Members: []market.Applicant{a, d}},
				{Name: "bc", Max: 1, Members: []market.Applicant{b, c}},
			},
		}},
	}
	for _, name := range []string{"a", "b", "c", "d"} {
		applicant := market.ApplicantSpec{Name: name, Capacity: 1, Prefs: []market.Institute{0}}
		spec.Applicants = append(spec.Applicants, applicant)
	}
	m, err := market.New(spec, market.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return m
}

func applicantNames(m *market.Market, pairs []market.Pair) []string {
	var names []string
	for _, p := range pairs {
		names = append(names, m.ApplicantName(m.Applicant(p)))
	}
	return names
}

// The lab ranks a, b, c and d in that order, and may hold one each of {a,b},
// {a,d} and {b,c}. No single swap improves on b and d, but two at once do.
func ExampleCheck() {
	m := lab()
	bAndD := market.Matching{m.Find(1, 0), m.Find(3, 0)}
	verdict, err := crossing.Check(context.Background(), m, bAndD)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("stable:", verdict.Stable())
	fmt.Println("enter:", applicantNames(m, verdict.Blocking.Enter))
	fmt.Println("leave:", applicantNames(m, verdict.Blocking.Leave))
	// Output:
	// stable: false
	// enter: [a c]
	// leave: [b d]
}

// Without weights the quick guess often serves, and then CP-SAT is not needed.
func ExampleSolve() {
	m := lab()
	result, err := crossing.Solve(context.Background(), m, nil, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("held:", applicantNames(m, result.Matching))
	fmt.Println("calls of CP-SAT:", result.Rounds)
	// Output:
	// held: [a c]
	// calls of CP-SAT: 0
}

func ExampleFormula_Reduce() {
	formula := crossing.Formula{{"p", "q", "r"}, {"p", "q", "s"}}
	spec, err := formula.Reduce()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(spec.Applicants), "applicants and", len(spec.Institutes), "institutes")
	// Output: 72 applicants and 34 institutes
}
