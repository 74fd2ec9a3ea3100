package importer

import "testing"

func TestCapacities(t *testing.T) {
	for _, seats := range []string{
		"A,2,1 / B,3",
		"Seats for 2026 / INSTITUTE;MIN;CAPACITY / A;1;2,0 / B;;3 / Total;1;5",
		",Title,Capacity,Min students,Min GPA / 0,A,2,50%,3.0 / 1,B,3,,3.0",
		"Department,Title,Seats,Lower bound / CS,A,2,1 / CS,B,3,0",
		"Projekt,Anzahl,Minimum / A,2,1 / B,3,0",
		"x.yaml: A: {capacity: 2, min: 1} / B: {capacity: 3}",
	} {
		files{prefs: "ana,A,B", seats: seats}.expect(t, "| A 1..2: ana; B 0..3: ana;")
	}
}

func TestADoubtfulMarkFollowsTheFlagOrTheRestOfItsTable(t *testing.T) {
	files{prefs: "ana,A", seats: "A;1.000"}.expectFault(t, "--decimal")
	files{prefs: "ana,A", seats: "A;1.000", Options: Options{Decimal: "comma"}}.expect(t, "A 0..1000:")
	files{prefs: "ana,A", seats: "A;1.000.000"}.expect(t, "A 0..1000000:")

	const weights = "applicant;institute;weight / ana;A;1.000 / ana;B;"
	files{prefs: "ana,A,B", weights: weights + "2,5"}.expect(t, "ana@A 1000 | ana@B 2.5")
	files{prefs: "ana,A,B", weights: weights + "2.5"}.expect(t, "ana@A 1 | ana@B 2.5")
}
