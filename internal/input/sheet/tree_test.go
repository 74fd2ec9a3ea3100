package sheet

import (
	"fmt"
	"strings"
	"testing"
)

func TestYAMLAndJSONGiveTheSameTable(t *testing.T) {
	cases := map[string]struct {
		yaml, json, rows string
		headerless       bool
	}{
		"names to lists": {
			yaml:       "ann: [a, [b, c]]\nbob: 2\ncat:\n",
			json:       `{"ann": ["a", ["b", "c"]], "bob": 2, "cat": null}`,
			rows:       "ann|a|b|~c/bob|2/cat",
			headerless: true,
		},
		"names to records": {
			yaml: "ann: {year: 1}\nbob: {town: Ely}\n",
			json: `{"ann": {"year": 1}, "bob": {"town": "Ely"}}`,
			rows: "|year|town/ann|1/bob||Ely",
		},
		"a list of records": {
			yaml: "- {likes: [a, b], id: ann}\n- {id: bob, year: 2}\n",
			json: `[{"likes": ["a", "b"], "id": "ann"}, {"id": "bob", "year": 2}]`,
			rows: "id|year|choices/ann||a|b/bob|2",
		},
		"scalars keep their text": {
			yaml:       "007: [no, 1.50, true, 😀]\n",
			json:       `{"007": ["no", 1.50, true, "\ud83d\ude00"]}`,
			rows:       "007|no|1.50|true|😀",
			headerless: true,
		},
		"aliases, and a closing mark": {
			yaml:       "ann: &both [a, b]\nbob: *both\n---\n",
			json:       `{"ann": ["a", "b"], "bob": ["a", "b"]}`,
			rows:       "ann|a|b/bob|a|b",
			headerless: true,
		},
		"nothing": {yaml: "# a comment\n", json: "[]"},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			for file, text := range map[string]string{"f.yaml": c.yaml, "f.json": c.json} {
				s := mustRead(t, file, text, Options{})
				checkRows(t, s, c.rows)
				if s.Headerless != c.headerless {
					t.Errorf("%s: Headerless is %t", file, s.Headerless)
				}
			}
		})
	}
}

func TestCellsOfJSONStandWhereTheirTextDoes(t *testing.T) {
	// The leading brace is enough to tell that this is JSON.
	s := mustRead(t, "standard input", "{\"ann\": 1,\n  \"bob\": [\"a\",\n\"b\"]}", Options{})
	checkCell(t, s.Rows[1][0], Cell{Text: "bob", Row: 2, Column: 3})
	checkCell(t, s.Rows[1][1], Cell{Text: "a", Row: 2, Column: 11})
	checkCell(t, s.Rows[1][2], Cell{Text: "b", Row: 3, Column: 1})
}

func TestTreesThatAreNoTable(t *testing.T) {
	cases := map[string]string{
		"word":                   "row 1, column 1: expected a map from names to their lists or numbers",
		"- word":                 "row 1, column 3: expected a map from column names to values",
		"ann: [[[a]]]":           "row 1, column 8: expected a name or a number",
		"ann: &itself [*itself]": "expected a name or a number",
		"- {a: [1], b: [2]}":     "row 1, column 15: expected a name or a number",
		"- {<<: 1}":              "row 1, column 4: expected a name or a number",
		"- {a: 1, a: 2}":         `row 1, column 10: key "a" appears twice`,
		"ann: 1\n---\nbob: 2":    "the file goes on after its first YAML document",
	}
	for text, want := range cases {
		_, err := Read(t.Context(), source("f.yml", text), Options{})
		checkError(t, err, want)
	}
}

func TestBrokenJSONIsLocated(t *testing.T) {
	_, err := Read(t.Context(), source("f.json", "{\"ann\": 1,\n \"bob\" 2}"), Options{})
	checkError(t, err, "f.json:2:8: invalid character '2'")
}

func TestAliasesCountAgainstTheLimitUnexpanded(t *testing.T) {
	// Each list holds the one before it ten times, so the last stands for 10^30 scalars.
	var text strings.Builder
	text.WriteString("n0: &n0 a\n")
	for k := 1; k <= 30; k++ {
		previous := fmt.Sprintf("*n%d, ", k-1)
		fmt.Fprintf(&text, "n%d: &n%d [%s]\n", k, k, strings.Repeat(previous, 10))
	}
	_, err := Read(t.Context(), source("f.yaml", text.String()), Options{})
	checkLimit(t, err, "f.yaml: the table exceeds the limit of 30000000 cells")
}
