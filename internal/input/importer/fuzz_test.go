package importer

// Whatever the input, an import either fails with an error or gives a market that can be saved and opened again.

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

// likelyCells are texts that mean something to the importer, with "|" between them. The last two add a cell and a row.
const likelyCells = "||A|B|1|2|0|-1|1.000|50%|ana|bo|Total|*|G|G=*|G=F|F|name|applicant|institute|rank|score|" +
	"weight|class|min|max|capacity|Choice 1|2nd|Timestamp|A;B|[A]|N/A|,| / "

// damaged picks one of some sound tables. More often than not it leaves that as
// it is, so that the tables which are read later get their turn. Otherwise it
// puts a likely cell in the stead of up to two others, up to four times.
func damaged(rng *rand.Rand, sound ...string) string {
	rows := strings.Split(pick(rng, sound...), " / ")
	changes := rng.IntN(5) * rng.IntN(2)
	for range changes {
		k := rng.IntN(len(rows))
		cells := strings.Split(rows[k], ",")
		start := rng.IntN(len(cells))
		end := min(len(cells), start+rng.IntN(3))
		cells = slices.Replace(cells, start, end, pick(rng, strings.Split(likelyCells, "|")...))
		rows[k] = strings.Join(cells, ",")
	}
	return strings.Join(rows, " / ") + "\n"
}

func damagedFiles(rng *rand.Rand) files {
	return files{
		prefs: damaged(rng,
			"ana,A,B / bo,B",
			"name,Choice 1,2nd / ana,A,B / bo,B,",
			",A,B / ana,1,2 / bo,2,1",
			"applicant,institute,rank / ana,A,1 / bo,B,1",
			"x.yaml: - {name: ana, p: [A,B]} / - {name: bo} / - {}"),
		ranking: damaged(rng,
			"A,ana,bo / B,bo",
			",ana,bo / A,1,2 / B,2,1",
			"applicant,institute,score / ana,A,1"),
		seats:      damaged(rng, "A,1 / B,2", "institute,capacity,min / A,1,0 / B,2,1", "1,1 / 2,1"),
		attributes: damaged(rng, "name,G / ana,F / bo,M"),
		quotas:     damaged(rng, "institute,class,min,max / *,G=*,,1 / A,G=F,1,50%"),
		weights:    damaged(rng, "applicant,institute,weight / ana,A,1", ",A,B / ana,1,2"),
		Options: Options{
			Cells:          pick(rng, "", Ranks, Scores),
			ApplicantShape: pick(rng, "", "", "", "", "", "", Lists, Pairs, Matrix, Transposed),
			Header:         pick(rng, "", "", "", "yes", "no"),
		},
	}
}

// Byte-wise fuzzing rarely gets past a header. These tables are made of the words that the importer looks for.
func TestTablesOfLikelyWordsImportOrFail(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	imported := 0
	for range 600 {
		spec, _, err := damagedFiles(rng).run(t)
		if err == nil {
			imported++
			checkSaved(t, spec)
		}
	}
	if imported == 0 {
		t.Error("nothing was imported")
	}
}

func FuzzTables(f *testing.F) {
	f.Add(
		"Name,1st,2nd\nana,A,B\nbo,B",
		",A,B\nana,1,2\nbo,3,4",
		"A,1\nB,2",
		"id,G\nana,F\nbo,M",
		"institute,class,max\n*,G=*,50%",
		"applicant,institute,weight\nana,A,1")
	f.Add(
		"x.yaml: ana: &l [[A, B]]\nbo: *l",
		`x.json: [{"applicant": "ana", "institute": "A", "score": 1}]`,
		"x.yaml: A: {capacity: 1}\nB: {capacity: 2}",
		"", "", "")
	f.Add(newPrefLib, "", "Oak,1\nElm,2\nAsh,1", "", "", "")
	f.Fuzz(func(t *testing.T, prefs, ranking, seats, attributes, quotas, weights string) {
		input := files{
			prefs:      prefs + "\n", // this table is required, and an empty text would leave it out
			ranking:    ranking,
			seats:      seats,
			attributes: attributes,
			quotas:     quotas,
			weights:    weights,
			forbidden:  weights, // which are pairs too
			Options:    Options{Cells: Scores},
		}
		spec, _, err := input.run(t)
		if err == nil {
			checkSaved(t, spec)
		}
	})
}

func FuzzText(f *testing.F) {
	f.Add("2 2\n1: (2 1)\n2: 2\n1: 1: 3: 1\n2: 0: 1: 2 1")
	f.Add(graphMatching)
	f.Add("2 2\n1 1 2\n2 2 1\n1 2 1\n2 1 2")
	f.Add("0\n2\n1\n1 1\n2 1\n1 2 (2 1)")
	f.Add("0\n2\n2\n1 (1 2)\n2 2\n1 1\n2 2 1")
	f.Add("2 1 1\n1 1\n2 1\n1 2 1\n1 1 2 1")
	f.Add(newPrefLib)
	f.Add(oldPrefLib)
	f.Fuzz(func(t *testing.T, text string) {
		spec, _, err := FromText(t.Context(), source("f", text, nil), "", "")
		if err == nil {
			checkSaved(t, spec)
		}
	})
}

func FuzzMatching(f *testing.F) {
	m := fixture.Parse(f, awkwardNames)
	f.Add("applicant,institute\n'=1+1,A\n007,")
	f.Add(workbook(f, [][]any{{"applicant", "institute"}, {7, "B"}}))
	f.Fuzz(func(t *testing.T, text string) {
		mu, err := matchingFrom(t, text, m)
		if err != nil {
			return
		}
		if err := m.Validate(mu); err != nil {
			t.Fatalf("read %v: %v", mu, err)
		}
	})
}
