package sheet

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/csm-toolkit/csm/format"
)

// YAML and JSON become a table in one of three ways:
//
//	name: [choice, [tied, tied]]  or  name: number   a row each, without a header
//	name: {column: value}                            a row each, under a header
//	- {column: value}                                the same, without names; one value may be a list
//
// Scalars keep their text, so that 007 and no stay names.

func (s *Sheet) readYAML(text string) error {
	s.Form = "YAML"
	var document yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return nil
	} else if err != nil {
		return err
	}
	var more yaml.Node
	if err := decoder.Decode(&more); !errors.Is(err, io.EOF) && (err != nil || more.Content[0].Tag != "!!null") {
		return errors.New("the file goes on after its first YAML document")
	}
	if expanded(document.Content[0], map[*yaml.Node]int{}) > MaxCells {
		return s.spend(MaxCells + 1)
	}
	return s.addNode(document.Content[0])
}

// expanded counts the scalars under n, up to just past MaxCells, without writing its aliases out.
func expanded(n *yaml.Node, known map[*yaml.Node]int) int {
	if n = resolved(n); n.Kind == yaml.ScalarNode {
		return 1
	}
	if _, seen := known[n]; !seen {
		known[n] = 0 // a list may hold itself
		for _, item := range n.Content {
			known[n] = min(known[n]+expanded(item, known), MaxCells+1)
		}
	}
	return known[n]
}

// readJSON builds the nodes itself, as the YAML parser does not take all of JSON's escapes.
func (s *Sheet) readJSON(text string) error {
	s.Form = "JSON"
	if err := json.Unmarshal([]byte(text), new(json.RawMessage)); err != nil {
		if syntax := new(json.SyntaxError); errors.As(err, &syntax) {
			before := text[:max(0, syntax.Offset-1)]
			return &format.Error{File: s.Name, Line: 1 + strings.Count(before, "\n"), Column: len(before) - strings.LastIndexByte(before, '\n'), Err: err}
		}
		return err
	}
	r := jsonReader{decoder: json.NewDecoder(strings.NewReader(text)), text: text, line: 1}
	r.decoder.UseNumber()
	return s.addNode(r.node())
}

type jsonReader struct {
	decoder                 *json.Decoder
	text                    string
	offset, line, lineStart int
}

// node reads one value of a text that is known to be valid.
func (r *jsonReader) node() *yaml.Node {
	for end := int(r.decoder.InputOffset()); r.offset < end || strings.IndexByte(" \t\n,:", r.text[r.offset]) >= 0; r.offset++ {
		if r.text[r.offset] == '\n' {
			r.line, r.lineStart = r.line+1, r.offset+1
		}
	}
	n := &yaml.Node{Kind: yaml.ScalarNode, Line: r.line, Column: r.offset - r.lineStart + 1}
	switch token, _ := r.decoder.Token(); token {
	case json.Delim('{'), json.Delim('['):
		if n.Kind = yaml.SequenceNode; token == json.Delim('{') {
			n.Kind = yaml.MappingNode
		}
		for r.decoder.More() {
			n.Content = append(n.Content, r.node())
		}
		_, _ = r.decoder.Token() // the closing bracket
	case nil:
	default:
		n.Value = fmt.Sprint(token)
	}
	return n
}

func resolved(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

func position(n *yaml.Node) Cell { return Cell{Row: int32(n.Line), Column: int32(n.Column)} }

func (s *Sheet) cell(n *yaml.Node) (Cell, error) {
	c := position(n)
	if n = resolved(n); n.Kind != yaml.ScalarNode || n.Tag == "!!merge" {
		return c, s.Errorf(c, "expected a name or a number")
	}
	if n.Tag != "!!null" {
		c.Text = n.Value
	}
	return c, s.spend(1)
}

func (s *Sheet) addNode(root *yaml.Node) error {
	var keys, values []*yaml.Node
	switch root.Kind {
	case yaml.MappingNode:
		for entry := range slices.Chunk(root.Content, 2) {
			keys, values = append(keys, entry[0]), append(values, resolved(entry[1]))
		}
	case yaml.SequenceNode:
		return s.addRecords(nil, root.Content)
	default:
		return s.Errorf(position(root), "expected a map from names to their lists or numbers")
	}
	if slices.ContainsFunc(values, func(n *yaml.Node) bool { return n.Kind == yaml.MappingNode }) {
		return s.addRecords(keys, values)
	}
	s.Headerless = true
	for k, key := range keys {
		row, err := s.appendCells(nil, key, 0)
		if err == nil {
			row, err = s.appendCells(row, values[k], 2)
		}
		if err == nil {
			err = s.add(row)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// appendCells flattens lists up to a depth. The members of an innermost list tie.
func (s *Sheet) appendCells(row Row, n *yaml.Node, depth int) (Row, error) {
	if resolved(n).Kind != yaml.SequenceNode || depth == 0 {
		c, err := s.cell(n)
		return append(row, c), err
	}
	for k, item := range resolved(n).Content {
		var err error
		if row, err = s.appendCells(row, item, depth-1); err != nil {
			return nil, err
		}
		if depth == 1 && k > 0 {
			row[len(row)-1].Tied = true
		}
	}
	return row, nil
}

// addRecords makes a header of all keys, in the order of first use. names may be nil.
func (s *Sheet) addRecords(names, records []*yaml.Node) error {
	var header Row
	if names != nil {
		header = Row{position(names[0])}
	}
	columns, rows, lists := map[string]int{}, make([]Row, len(records)), make([]Row, len(records))
	for k, record := range records {
		if record = resolved(record); record.Kind != yaml.MappingNode {
			return s.Errorf(position(record), "expected a map from column names to values")
		}
		var err error
		if names != nil {
			rows[k], err = s.appendCells(nil, names[k], 0)
		}
		for j := 0; j < len(record.Content) && err == nil; j += 2 {
			if value := record.Content[j+1]; resolved(value).Kind == yaml.SequenceNode && lists[k] == nil {
				lists[k], err = s.appendCells(Row{}, value, 2)
			} else {
				header, rows[k], err = s.addEntry(header, rows[k], columns, record.Content[j], value)
			}
		}
		if err != nil {
			return err
		}
	}
	return s.addWithLists(header, rows, lists)
}

// addWithLists puts each record's list, if it has one, after all other columns.
func (s *Sheet) addWithLists(header Row, rows, lists []Row) error {
	width := len(header)
	if slices.ContainsFunc(lists, func(list Row) bool { return list != nil }) {
		header = append(header, Cell{Text: "choices", Row: 1})
	}
	err := s.add(header)
	for k := 0; k < len(rows) && err == nil; k++ {
		if len(lists[k]) > 0 {
			rows[k] = slices.Concat(rows[k], slices.Repeat(Row{{Row: lists[k][0].Row}}, width-len(rows[k])), lists[k])
		}
		err = s.add(rows[k])
	}
	return err
}

func (s *Sheet) addEntry(header, row Row, columns map[string]int, keyNode, valueNode *yaml.Node) (Row, Row, error) {
	key, keyErr := s.cell(keyNode)
	value, valueErr := s.cell(valueNode)
	column, known := columns[key.Text]
	if !known {
		column, columns[key.Text], header = len(header), len(header), append(header, key)
	}
	for len(row) <= column && s.spend(1) == nil {
		row = append(row, position(keyNode))
	}
	if err := cmp.Or(keyErr, valueErr, s.spend(0)); err != nil {
		return nil, nil, err
	}
	if row[column].Text != "" {
		return nil, nil, s.Errorf(key, "key %q appears twice", key.Text)
	}
	row[column] = value
	return header, row, nil
}
