package sheet

import "testing"

func TestDelimitedText(t *testing.T) {
	const semicolons = "CSV with semicolons"
	cases := map[string]struct {
		text       string
		delimiter  rune
		form, rows string
	}{
		"commas":                  {text: "a,b\r\nc,d\re,f", form: "CSV", rows: "a|b/c|d/e|f"},
		"tabs":                    {text: "a\t\tb\n", form: "TSV", rows: "a||b"},
		"bars":                    {text: "a | b\n", form: "text with | between cells", rows: "a|b"},
		"one column":              {text: "a\nb\n", form: "CSV", rows: "a/b"},
		"nothing":                 {text: "", form: "CSV", rows: ""},
		"commas within cells":     {text: "Smith, Ann;2,5\n", form: semicolons, rows: "Smith, Ann|2,5"},
		"semicolons within cells": {text: "ann,maths;physics\n", form: "CSV", rows: "ann|maths;physics"},
		"tabs that only pad":      {text: "1,\t2\n", form: "CSV", rows: "1|2"},
		"a given delimiter":       {text: "a,b;c\n", delimiter: ';', form: semicolons, rows: "a,b|c"},
		"a declared delimiter":    {text: "sep=;\na,b;c\n", delimiter: ',', form: semicolons, rows: "a,b|c"},
		"spaces around quotes":    {text: `"a, b" , "c"` + "\u00a0\n", form: "CSV", rows: "a, b|c"},
		"a stray quotation mark":  {text: `5" disk,b`, form: "CSV", rows: `5" disk|b`},
		"a guarded formula":       {text: "'=1+1,'quoted\n", form: "CSV", rows: "=1+1|'quoted"},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			s := mustRead(t, "f", c.text, Options{Delimiter: c.delimiter})
			checkRows(t, s, c.rows)
			if s.Form != c.form || s.Semicolons != (c.form == semicolons) {
				t.Errorf("read as %s, with Semicolons %t; want %s", s.Form, s.Semicolons, c.form)
			}
		})
	}
}

func TestRowsAreNumberedAsInASpreadsheet(t *testing.T) {
	s := mustRead(t, "f", "sep=,\na,\"three\nwhole\nlines\"\n\nb,c\n", Options{})
	checkRows(t, s, "a|three\nwhole\nlines/b|c")
	checkCell(t, s.Rows[0][0], Cell{Text: "a", Row: 2, Column: 1})
	checkCell(t, s.Rows[1][1], Cell{Text: "c", Row: 4, Column: 2})
}

func TestAnOpenQuotationMarkDoesNotSwallowRows(t *testing.T) {
	for _, text := range []string{"a,b\nc,\"d\ne,f\n", "a,b\nc,\"d\ne,\"f\"\ng,h\n"} {
		_, err := Read(t.Context(), source("f", text), Options{})
		checkError(t, err, "f:2:1: a quotation mark opens here")
	}
}
