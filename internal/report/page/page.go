// Package page writes a report as one HTML file that loads nothing.
//
// The caller says what the page holds, and this package how it looks. Every
// string is taken for plain text, in which control characters are shown as
// escapes. The page is complete without its script, which only adds the search
// for a name and moves the cut through the bins. Equal pages give equal bytes.
package page

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"errors"
	"fmt"
	"html/template"
	"io"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/csm-toolkit/csm/internal/report/table"
)

// A Page is a report for people who do not use the program. Parts that are empty are left out.
type Page struct {
	Caution  string // what a reader must know before all else, such as that the run was stopped
	Title    string
	Lead     []string // the outcome, in paragraphs
	Personal bool     // the page holds personal data

	Choices  *Chart
	People   *People
	Quotas   []Quotas
	Bins     *Bins
	Pictures []Picture
	Tables   []Table

	// These are the technical part, which comes last.
	Details      []string
	DetailTables []Table
	Record       []Fact // what is needed to repeat the run
}

// A Fact is a line of the record.
type Fact struct {
	Name, Value string
}

// A Picture is a plot.
type Picture struct {
	Caption string
	Format  string // "svg" or "png"
	Content []byte // nil if the caption says why there is no picture
}

// URL holds the picture itself. As an image, it can neither run a script nor restyle the page.
func (p Picture) URL() template.URL {
	kind := "image/png"
	if p.Format == "svg" {
		kind = "image/svg+xml"
	}
	return template.URL("data:" + kind + ";base64," + base64.StdEncoding.EncodeToString(p.Content))
}

//go:embed page.html page.css page.js
var assets embed.FS

// A document is what the template gets.
type document struct {
	*Page
	Policy string
	Style  template.CSS
	Script template.JS
}

// Write writes the page.
func (p *Page) Write(w io.Writer) error {
	layout, layoutErr := asset("page.html")
	style, styleErr := asset("page.css")
	script, scriptErr := asset("page.js")
	if err := errors.Join(layoutErr, styleErr, scriptErr); err != nil {
		return err
	}
	functions := template.FuncMap{"text": visible, "number": Number, "percent": percent}
	t, err := template.New("page").Funcs(functions).Parse(layout)
	if err != nil {
		return err
	}
	// The browser is to apply just this style and this script, and to fetch nothing.
	policy := fmt.Sprintf("default-src 'none'; style-src %s; script-src %s; img-src data:; "+
		"base-uri 'none'; form-action 'none'", fingerprint(style), fingerprint(script))
	return t.Execute(w, document{Page: p, Policy: policy, Style: template.CSS(style), Script: template.JS(script)})
}

// asset returns a file with the line ends that a browser hashes, whichever ones git checked out.
func asset(name string) (string, error) {
	content, err := assets.ReadFile(name)
	return strings.ReplaceAll(string(content), "\r\n", "\n"), err
}

// fingerprint names a style or a script in a Content-Security-Policy.
func fingerprint(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// visible also mends bytes that are not UTF-8, which the name of a file may have.
func visible(text string) string {
	return table.Visible(strings.ToValidUTF8(text, "\uFFFD"))
}

// Number writes a count as the page does, with commas between the thousands.
func Number(n int) string {
	return message.NewPrinter(language.English).Sprint(n)
}

// percent writes a share of a drawing's width.
func percent(share float64) string {
	return fmt.Sprintf("%.4g%%", 100*share)
}
