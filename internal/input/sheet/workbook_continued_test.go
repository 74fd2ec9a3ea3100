package sheet

import (
	"bytes"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

func TestATableOnSeveralSheetsIsReadAsOne(t *testing.T) {
	oneRow := func(sheet, name string) table.Table {
		return table.New(sheet, "", []string{"name", "n"}, [][]any{{name, 1}})
	}
	var file bytes.Buffer
	err := table.Write(&file, table.Workbook,
		oneRow("list", "a"), oneRow("list continued 2", "b"), oneRow("list continued 3", "c"), oneRow("other", "d"))
	if err != nil {
		t.Fatal(err)
	}
	s := fixture.Must(Read(t.Context(), format.Source{Name: "x.xlsx", Reader: &file}, Options{Sheet: "list"}))(t)
	var names []string
	for _, row := range s.Rows {
		names = append(names, row[0].Text)
	}
	if got := strings.Join(names, " "); got != "name a b c" {
		t.Fatalf("the rows are %s", got)
	}
	const want = `sheet "list continued 3", row 2, column 1`
	if err := s.Errorf(s.Rows[3][0], "wrong"); !strings.Contains(err.Error(), want) {
		t.Errorf("%q lacks %q", err, want)
	}
}
