package table

// This file writes the parts of a workbook other than its sheets.

import (
	"fmt"
	"io"
	"strings"
)

const (
	xmlDeclaration = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"

	schemas      = "http://schemas.openxmlformats.org/"
	mainSchema   = schemas + "spreadsheetml/2006/main"
	linkSchema   = schemas + "officeDocument/2006/relationships"
	contentTypes = "application/vnd.openxmlformats-officedocument.spreadsheetml."
)

// stylesXML has the plain style 0 and the bold style 1. Excel demands the two fills and the border.
const stylesXML = `<styleSheet xmlns="` + mainSchema + `">` +
	`<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>` +
	`<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>` +
	`<fills count="2"><fill><patternFill patternType="none"/></fill>` +
	`<fill><patternFill patternType="gray125"/></fill></fills>` +
	`<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>` +
	`<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>` +
	`<cellXfs count="2"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>` +
	`<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/></cellXfs>` +
	`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>` +
	`</styleSheet>`

func (b *workbookWriter) writeLists() error {
	files := []struct{ path, content string }{
		{"[Content_Types].xml", b.typesXML()},
		{"_rels/.rels", linksXML(linkXML(1, "officeDocument", "xl/workbook.xml"))},
		{"xl/workbook.xml", b.workbookXML()},
		{"xl/_rels/workbook.xml.rels", b.workbookLinksXML()},
		{"xl/styles.xml", stylesXML},
	}
	for _, file := range files {
		w, err := b.archive.Create(file.path)
		if err != nil {
			return err
		}
		if _, err := io.WriteString(w, xmlDeclaration+file.content); err != nil {
			return err
		}
	}
	return nil
}

// typesXML says what each file is.
func (b *workbookWriter) typesXML() string {
	const override = `<Override PartName="/xl/%s.xml" ContentType="` + contentTypes + `%s+xml"/>`
	var text strings.Builder
	text.WriteString(`<Types xmlns="` + schemas + `package/2006/content-types">`)
	text.WriteString(`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>`)
	text.WriteString(`<Default Extension="xml" ContentType="application/xml"/>`)
	fmt.Fprintf(&text, override, "workbook", "sheet.main")
	fmt.Fprintf(&text, override, "styles", "styles")
	for k := range b.sheets {
		fmt.Fprintf(&text, override, fmt.Sprintf("worksheets/sheet%d", k+1), "worksheet")
	}
	text.WriteString(`</Types>`)
	return text.String()
}

// workbookXML names the sheets. Sheet k is found through the link k.
func (b *workbookWriter) workbookXML() string {
	var text strings.Builder
	text.WriteString(`<workbook xmlns="` + mainSchema + `" xmlns:r="` + linkSchema + `">`)
	text.WriteString(`<bookViews><workbookView/></bookViews><sheets>`)
	for k, name := range b.sheets {
		fmt.Fprintf(&text, `<sheet name="%s" sheetId="%d" r:id="rId%d"/>`, appendEscaped(nil, name), k+1, k+1)
	}
	text.WriteString(`</sheets></workbook>`)
	return text.String()
}

func (b *workbookWriter) workbookLinksXML() string {
	var links []string
	for k := range b.sheets {
		links = append(links, linkXML(k+1, "worksheet", fmt.Sprintf("worksheets/sheet%d.xml", k+1)))
	}
	links = append(links, linkXML(len(b.sheets)+1, "styles", "styles.xml"))
	return linksXML(links...)
}

func linkXML(number int, kind, target string) string {
	return fmt.Sprintf(`<Relationship Id="rId%d" Type="%s/%s" Target="%s"/>`, number, linkSchema, kind, target)
}

func linksXML(links ...string) string {
	return `<Relationships xmlns="` + schemas + `package/2006/relationships">` +
		strings.Join(links, "") + `</Relationships>`
}
