package sheet

import (
	"errors"
	"io"
	"strings"

	"go.yaml.in/yaml/v3"
)

// The tags that the YAML parser gives to an empty value, and to the key "<<".
const (
	nullTag  = "!!null"
	mergeTag = "!!merge"
)

// readYAML reads a file of one YAML document.
func (s *Sheet) readYAML(text string) error {
	s.Form = "YAML"
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var document yaml.Node
	err := decoder.Decode(&document)
	if errors.Is(err, io.EOF) {
		return nil
	}
	if err != nil {
		return err
	}
	if hasSecondDocument(decoder) {
		return errors.New("the file goes on after its first YAML document")
	}
	root := document.Content[0]
	if countScalars(root, map[*yaml.Node]int{}) > MaxCells {
		return tooManyCells()
	}
	return s.addTree(root)
}

// hasSecondDocument reports whether anything follows the first document. An
// empty one, which a closing "---" makes, does not count.
func hasSecondDocument(decoder *yaml.Decoder) bool {
	var next yaml.Node
	err := decoder.Decode(&next)
	if err != nil {
		return !errors.Is(err, io.EOF)
	}
	return next.Content[0].Tag != nullTag
}

// countScalars counts the scalars under n as if its aliases were written out,
// and stops just past MaxCells. Through aliases a small file can stand for
// billions, so counts remembers each list and map, and the time is O(nodes).
func countScalars(n *yaml.Node, counts map[*yaml.Node]int) int {
	n = followAlias(n)
	if n.Kind == yaml.ScalarNode {
		return 1
	}
	if count, known := counts[n]; known {
		return count
	}
	counts[n] = 0 // A list may hold itself, and this ends the recursion.
	total := 0
	for _, child := range n.Content {
		total += countScalars(child, counts)
		total = min(total, MaxCells+1)
	}
	counts[n] = total
	return total
}

// followAlias returns the node that n stands for, which is n itself unless it is an alias.
func followAlias(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}
