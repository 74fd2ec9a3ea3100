package sheet

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/csm-toolkit/csm/format"
)

// readJSON reads JSON into the same tree as YAML. It builds the nodes itself,
// as the YAML parser does not take all of JSON's escapes.
func (s *Sheet) readJSON(text string) error {
	s.Form = "JSON"
	if err := s.checkJSON(text); err != nil {
		return err
	}
	r := jsonReader{decoder: json.NewDecoder(strings.NewReader(text)), text: text, line: 1}
	r.decoder.UseNumber() // Numbers keep their text.
	root, err := r.readValue()
	if err != nil {
		return err
	}
	return s.addTree(root)
}

// checkJSON returns an error, with its line and column, unless text is one valid JSON value.
func (s *Sheet) checkJSON(text string) error {
	err := json.Unmarshal([]byte(text), new(json.RawMessage))
	var syntax *json.SyntaxError
	if !errors.As(err, &syntax) {
		return err
	}
	// The offset counts the wrong byte too.
	before := text[:max(0, syntax.Offset-1)]
	return &format.Error{
		File:   s.Name,
		Line:   1 + strings.Count(before, "\n"),
		Column: len(before) - strings.LastIndexByte(before, '\n'),
		Err:    err,
	}
}

// A jsonReader reads a text that is known to be valid. The decoder knows no
// lines, so the reader follows it through the text and counts them.
type jsonReader struct {
	decoder   *json.Decoder
	text      string
	offset    int // how far the lines have been counted
	line      int
	lineStart int // the offset of the current line
}

// readValue reads one value or key.
func (r *jsonReader) readValue() (*yaml.Node, error) {
	r.moveToNextToken()
	n := &yaml.Node{Kind: yaml.ScalarNode, Line: r.line, Column: r.offset - r.lineStart + 1}
	token, err := r.decoder.Token()
	if err != nil {
		return nil, err
	}
	switch token {
	case json.Delim('{'):
		n.Kind = yaml.MappingNode
		n.Content, err = r.readContent()
	case json.Delim('['):
		n.Kind = yaml.SequenceNode
		n.Content, err = r.readContent()
	case nil:
		n.Tag = nullTag
	default:
		n.Value = fmt.Sprint(token)
	}
	return n, err
}

// readContent reads the elements of an array, or the keys and values of an object in turn, and the closing bracket.
func (r *jsonReader) readContent() ([]*yaml.Node, error) {
	var content []*yaml.Node
	for r.decoder.More() {
		child, err := r.readValue()
		if err != nil {
			return nil, err
		}
		content = append(content, child)
	}
	_, err := r.decoder.Token()
	return content, err
}

// moveToNextToken passes what the decoder has read, and the separators after it.
func (r *jsonReader) moveToNextToken() {
	const separators = " \t\n,:"
	decoded := int(r.decoder.InputOffset())
	for r.offset < decoded || strings.IndexByte(separators, r.text[r.offset]) >= 0 {
		if r.text[r.offset] == '\n' {
			r.line++
			r.lineStart = r.offset + 1
		}
		r.offset++
	}
}
