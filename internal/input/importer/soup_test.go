package importer

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// Byte-wise fuzzing rarely gets past a header. These tables are made of the words that the importer looks for.
func TestTablesOfLikelyWordsImportOrFail(t *testing.T) {
	rng, imported := rand.New(rand.NewPCG(9, 9)), 0
	pick := func(words string) string {
		all := strings.Split(words, "|")
		return all[rng.IntN(len(all))]
	}
	soup := func(sound string) string {
		const words = "||A|B|1|2|0|-1|1.000|50%|ana|bo|Total|*|G|G=*|G=F|F|name|applicant|institute|rank|score|weight|class|min|max|capacity|Choice 1|2nd|Timestamp|A;B|[A]|N/A"
		rows := strings.Split(sound, " / ")
		for changes := rng.IntN(5) * rng.IntN(2); changes > 0; changes-- {
			k := rng.IntN(len(rows))
			cells := strings.Split(rows[k], ",")
			at := rng.IntN(len(cells))
			rows[k] = strings.Join(append(append(cells[:at:at], pick(words+"|,|, / ")), cells[min(len(cells), at+rng.IntN(3)):]...), ",")
		}
		return strings.Join(rows, " / ") + "\n"
	}
	for range 600 {
		f := files{
			prefs:      soup(pick("ana,A,B / bo,B|name,Choice 1,2nd / ana,A,B / bo,B,|,A,B / ana,1,2 / bo,2,1|applicant,institute,rank / ana,A,1 / bo,B,1|x.yaml: - {name: ana, p: [A,B]} / - {name: bo} / - {}")),
			ranking:    soup(pick("A,ana,bo / B,bo|,ana,bo / A,1,2 / B,2,1|applicant,institute,score / ana,A,1")),
			seats:      soup(pick("A,1 / B,2|institute,capacity,min / A,1,0 / B,2,1|1,1 / 2,1")),
			attributes: soup("name,G / ana,F / bo,M"), quotas: soup("institute,class,min,max / *,G=*,,1 / A,G=F,1,50%"),
			weights: soup(pick("applicant,institute,weight / ana,A,1|,A,B / ana,1,2")),
			Options: Options{Cells: Cells(pick("|ranks|scores")), ApplicantShape: Shape(pick("||||||lists|pairs|matrix|transposed")), Header: pick("|||yes|no")},
		}
		if spec, _, err := f.run(t); err == nil {
			imported++
			checkSaved(t, spec)
		}
	}
	if imported == 0 {
		t.Error("nothing was imported")
	}
}
