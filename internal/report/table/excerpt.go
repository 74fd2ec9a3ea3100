package table

// An Excerpt is the start of a table as visible text, for a format that is laid out elsewhere.
type Excerpt struct {
	Name     string
	Title    string
	Header   []string
	Rows     [][]string
	Numeric  []bool // by column
	Bytes    int    // of the text in Rows
	Complete bool   // the table has no more rows
}

// Excerpt reads rows until it has maxRows of them, or maxBytes of text. It asks for one more at most.
func (t Table) Excerpt(maxRows, maxBytes int) Excerpt {
	e := Excerpt{Name: t.Name, Title: Visible(t.Title), Header: t.formatHeader(Visible), Complete: true}
	var rows [][]any
	for row := range t.Rows {
		if len(rows) == maxRows || e.Bytes >= maxBytes {
			e.Complete = false
			break
		}
		rows = append(rows, row)
		e.Rows = append(e.Rows, formatRow(row, Visible))
		e.Bytes += textBytes(row)
	}
	e.Numeric = alignments(t, rows, false, true)
	return e
}
