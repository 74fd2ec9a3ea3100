package sheet

// When excelize streams a sheet it gives only the texts of the cells, and to ask
// it for more loads the sheet whole. So styles and formulas are read from the XML here.

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// An address is the row and the column of a cell, from 1.
type address struct {
	row, column int
}

func parseAddress(reference string) (address, error) {
	column, row, err := excelize.CellNameToCoordinates(reference)
	return address{row: row, column: column}, err
}

// String returns a reference such as "B2".
func (a address) String() string {
	name, err := excelize.CoordinatesToCellName(a.column, a.row)
	if err != nil {
		return fmt.Sprintf("R%dC%d", a.row, a.column)
	}
	return name
}

// A storedCell is a cell as the XML has it.
type storedCell struct {
	Reference string  `xml:"r,attr"`
	Style     int     `xml:"s,attr"`
	Type      string  `xml:"t,attr"`
	Value     *string `xml:"v"`
	Formula   *struct {
		Text  string `xml:",chardata"`
		Type  string `xml:"t,attr"`
		Range string `xml:"ref,attr"`
	} `xml:"f"`

	at         address
	start, end int64 // the offsets of its element in the XML
}

// holdsNumber reports whether the cell's value, if it has one, is a number.
func (c *storedCell) holdsNumber() bool { return c.Type == "" || c.Type == "n" }

// part returns one of the files in a workbook, or nil.
func part(book *excelize.File, name string) []byte {
	stored, _ := book.Pkg.Load(name)
	content, _ := stored.([]byte)
	return content
}

// newDecoder reads XML as UTF-8 whatever it declares, so that its offsets are those of the content.
func newDecoder(content []byte) *xml.Decoder {
	decoder := xml.NewDecoder(bytes.NewReader(content))
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	return decoder
}

// A relationship links one file of a workbook to another.
type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// follow returns the file that the first wanted relationship of a file leads to. The archive itself is "".
func follow(book *excelize.File, from string, wanted func(relationship) bool) (string, error) {
	folder, file := path.Split(from)
	var list struct {
		Relationships []relationship `xml:"Relationship"`
	}
	if err := newDecoder(part(book, folder+"_rels/"+file+".rels")).Decode(&list); err != nil {
		return "", fmt.Errorf("the workbook is damaged: %w", err)
	}
	for _, r := range list.Relationships {
		if !wanted(r) {
			continue
		}
		target := strings.ReplaceAll(r.Target, `\`, "/")
		if path.IsAbs(target) {
			return path.Clean(target)[1:], nil
		}
		return path.Join(folder, target), nil
	}
	return "", errors.New("the workbook is damaged: one of its parts is missing")
}

// sheetPath returns the name of the file that holds a sheet.
func sheetPath(book *excelize.File, name string) (string, error) {
	main, err := follow(book, "", func(r relationship) bool { return strings.HasSuffix(r.Type, "/officeDocument") })
	if err != nil {
		return "", err
	}
	for _, sheet := range book.WorkBook.Sheets.Sheet {
		if strings.EqualFold(sheet.Name, name) {
			return follow(book, main, func(r relationship) bool { return r.ID == sheet.ID })
		}
	}
	return "", fmt.Errorf("there is no sheet %q", name)
}

// eachCell visits the cells in the XML of a sheet. A row or a cell without a number follows the one before.
func eachCell(ctx context.Context, content []byte, visit func(*storedCell)) error {
	decoder := newDecoder(content)
	var at address
	for {
		start := decoder.InputOffset()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return fmt.Errorf("the workbook is damaged: %w", err)
		}
		switch element := token.(type) {
		case xml.EndElement:
			if element.Name.Local == "sheetData" {
				return nil
			}
		case xml.StartElement:
			if element.Name.Local == "row" {
				at = address{row: rowNumber(element, at.row+1)}
				if err := ctx.Err(); err != nil {
					return err
				}
			}
			if element.Name.Local == "c" {
				cell, err := decodeCell(decoder, element, at)
				if err != nil {
					return fmt.Errorf("the workbook is damaged: %w", err)
				}
				cell.start = start
				at = cell.at
				visit(cell)
			}
		}
	}
}

func rowNumber(row xml.StartElement, otherwise int) int {
	for _, attribute := range row.Attr {
		if attribute.Name.Local != "r" {
			continue
		}
		if number, err := strconv.Atoi(attribute.Value); err == nil && number > 0 {
			return number
		}
	}
	return otherwise
}

// decodeCell reads the cell that an element opens, which comes after the given address.
func decodeCell(decoder *xml.Decoder, element xml.StartElement, previous address) (*storedCell, error) {
	cell := &storedCell{at: address{row: previous.row, column: previous.column + 1}}
	if err := decoder.DecodeElement(cell, &element); err != nil {
		return nil, err
	}
	cell.end = decoder.InputOffset()
	if cell.Reference == "" {
		return cell, nil
	}
	named, err := parseAddress(cell.Reference)
	cell.at.column = named.column
	return cell, err
}
