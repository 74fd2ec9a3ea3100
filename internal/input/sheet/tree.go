package sheet

// The tree of a YAML or JSON file becomes a table in one of three ways.
//
// A map from names to lists or numbers gives a row each, without a header. The
// members of an inner list tie.
//
//	ann: [a, [b, c]]            ann | a | b | c (tied)
//	bob: 2                      bob | 2
//
// A map from names to records gives a row each, under a header of their keys.
//
//	ann: {year: 1}                  | year | town
//	bob: {town: Ely}            ann | 1
//	                            bob |      | Ely
//
// A list of records gives the same without the names. In either, one value of
// a record may be a list. It goes after all other columns, under "choices".
//
//	- {likes: [a, b], id: ann}  id  | choices
//	                            ann | a       | b
//
// Scalars keep their text, so that 007 and no stay names.

import (
	"slices"

	"go.yaml.in/yaml/v3"
)

// addTree adds the rows that a tree stands for.
func (s *Sheet) addTree(root *yaml.Node) error {
	if root.Kind == yaml.SequenceNode {
		return s.addRecords(nil, root.Content)
	}
	if root.Kind != yaml.MappingNode {
		return s.Errorf(blankAt(root), "expected a map from names to their lists or numbers")
	}
	var names, values []*yaml.Node
	for entry := range slices.Chunk(root.Content, 2) {
		names = append(names, entry[0])
		values = append(values, followAlias(entry[1]))
	}
	if slices.ContainsFunc(values, isMap) {
		return s.addRecords(names, values)
	}
	return s.addNamedLists(names, values)
}

func isMap(n *yaml.Node) bool { return followAlias(n).Kind == yaml.MappingNode }

func isList(n *yaml.Node) bool { return followAlias(n).Kind == yaml.SequenceNode }

// blankAt returns a blank cell that stands where n does.
func blankAt(n *yaml.Node) Cell { return Cell{Row: int32(n.Line), Column: int32(n.Column)} }

// scalarCell returns the cell of a node that must be a scalar. The cell of an
// alias stands where the alias does.
func (s *Sheet) scalarCell(n *yaml.Node) (Cell, error) {
	cell := blankAt(n)
	n = followAlias(n)
	if n.Kind != yaml.ScalarNode || n.Tag == mergeTag {
		return Cell{}, s.Errorf(cell, "expected a name or a number")
	}
	if n.Tag != nullTag {
		cell.Text = n.Value
	}
	return cell, s.countCells(1)
}

// addNamedLists adds a row for each name and its value, which is a list or a scalar.
func (s *Sheet) addNamedLists(names, values []*yaml.Node) error {
	s.Headerless = true
	for k, name := range names {
		nameCell, err := s.scalarCell(name)
		if err != nil {
			return err
		}
		row, err := s.appendList(Row{nameCell}, values[k])
		if err != nil {
			return err
		}
		if err := s.addRow(row); err != nil {
			return err
		}
	}
	return nil
}

// appendList appends a cell for each scalar of a list, and marks those of an inner list as tied.
func (s *Sheet) appendList(row Row, list *yaml.Node) (Row, error) {
	for _, tie := range elements(list) {
		for k, member := range elements(tie) {
			cell, err := s.scalarCell(member)
			if err != nil {
				return nil, err
			}
			cell.Tied = k > 0
			row = append(row, cell)
		}
	}
	return row, nil
}

// elements returns the elements of a list. Any other node counts as a list of one.
func elements(n *yaml.Node) []*yaml.Node {
	if isList(n) {
		return followAlias(n).Content
	}
	return []*yaml.Node{n}
}
