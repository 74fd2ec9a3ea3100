package sheet

import (
	"slices"

	"go.yaml.in/yaml/v3"
)

// A recordTable gathers the records of a YAML or JSON file, as tree.go shows
// them. No row can be added before the last record is read, as that may bring a new column.
type recordTable struct {
	sheet   *Sheet
	header  Row            // all keys, in the order of first use
	columns map[string]int // the index of each key in the header
	records []record
}

// A record is one future row.
type record struct {
	cells Row // by column, up to the last that the record has
	list  Row // its first value that is a list; nil if it has none
}

// addRecords adds a header and a row for each map. If names is not nil, they fill a first column.
func (s *Sheet) addRecords(names, maps []*yaml.Node) error {
	t := recordTable{sheet: s, columns: map[string]int{}, records: make([]record, len(maps))}
	if names != nil {
		t.header = Row{blankAt(names[0])}
	}
	for k, n := range maps {
		n = followAlias(n)
		if !isMap(n) {
			return s.Errorf(blankAt(n), "expected a map from column names to values")
		}
		r := &t.records[k]
		if names != nil {
			name, err := s.scalarCell(names[k])
			if err != nil {
				return err
			}
			r.cells = Row{name}
		}
		for entry := range slices.Chunk(n.Content, 2) {
			if err := t.readEntry(r, entry[0], entry[1]); err != nil {
				return err
			}
		}
	}
	return t.addRows()
}

// readEntry puts one key and its value into a record.
func (t *recordTable) readEntry(r *record, keyNode, valueNode *yaml.Node) error {
	s := t.sheet
	if isList(valueNode) && r.list == nil {
		list, err := s.appendList(Row{}, valueNode)
		r.list = list
		return err
	}
	key, err := s.scalarCell(keyNode)
	if err != nil {
		return err
	}
	value, err := s.scalarCell(valueNode)
	if err != nil {
		return err
	}

	// Blanks count against the limit too: n records with a key of their own each make n^2/2 of them.
	column := t.column(key)
	for len(r.cells) <= column {
		if err := s.countCells(1); err != nil {
			return err
		}
		r.cells = append(r.cells, blankAt(keyNode))
	}
	if r.cells[column].Text != "" {
		return s.Errorf(key, "key %q appears twice", key.Text)
	}
	r.cells[column] = value
	return nil
}

// column returns the index of a key's column, and adds it to the header if it is new.
func (t *recordTable) column(key Cell) int {
	column, known := t.columns[key.Text]
	if !known {
		column = len(t.header)
		t.columns[key.Text] = column
		t.header = append(t.header, key)
	}
	return column
}

// addRows adds the header and the records to the sheet. A record's list starts after all other columns.
func (t *recordTable) addRows() error {
	listColumn := len(t.header)
	if slices.ContainsFunc(t.records, func(r record) bool { return r.list != nil }) {
		t.header = append(t.header, Cell{Text: "choices", Row: 1})
	}
	if err := t.sheet.addRow(t.header); err != nil {
		return err
	}
	for _, r := range t.records {
		row := r.cells
		if len(r.list) > 0 {
			blank := Cell{Row: r.list[0].Row}
			blanks := slices.Repeat(Row{blank}, listColumn-len(r.cells))
			row = slices.Concat(r.cells, blanks, r.list)
		}
		if err := t.sheet.addRow(row); err != nil {
			return err
		}
	}
	return nil
}
