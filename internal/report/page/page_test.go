package page_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/csm-toolkit/csm/internal/report/page"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

// pageAbout returns a page with every part, and the name in every place that takes a text.
func pageAbout(name string) *page.Page {
	names := []string{name}
	list := []page.Table{page.NewTable(table.New("list", name, []string{name, "rank"}, [][]any{{name, 1}}))}
	square := []byte(`<svg xmlns="http://www.w3.org/2000/svg" width="900" height="9"/>`)
	refused := page.Person{
		Name:    name,
		Places:  []page.Place{{Institute: name, Choice: "2nd choice"}},
		Reasons: []page.Reason{{Institute: name, Why: "it is full; the cut-off is " + name, Otherwise: name}},
	}
	// The middle outcome is narrower than a step of the slider.
	bins := &page.Bins{
		Outcomes: []page.Outcome{{From: 0, Chance: "50%"}, {From: 0.5002, Chance: "0.01%"}, {From: 0.5003, Chance: "49%"}},
		Rows: []page.Bin{{Owner: name, Number: 1, Items: []page.Item{
			{Name: name, Width: 0.5002, End: 1},
			{Name: "brief", From: 0.5002, Width: 0.0001, First: 1, End: 2},
			{Name: "last", From: 0.5003, Width: 0.4997, First: 2, End: 3},
		}}},
		Alpha: 0.5,
		Notes: names,
	}
	others := []page.Person{{Name: "Zoë Ng", Remark: "Has no place."}, {Name: "Zoe Ngata"}}
	return &page.Page{
		Caution: name, Title: name, Lead: names, Personal: true,
		Choices:  &page.Chart{Bars: []page.Bar{{Label: "1st", Count: 3}, {Label: "2nd", Count: 1}}, Notes: names},
		People:   &page.People{All: append(others, refused), Notes: names},
		Quotas:   []page.Quotas{{Title: name, All: []page.Quota{{Name: name, Remark: name, Min: 1, Max: 4, Held: 3}}}},
		Bins:     bins,
		Pictures: []page.Picture{{Caption: name, Format: "svg", Content: square}},
		Tables:   list, Details: names, DetailTables: list,
		Record: []page.Fact{{Name: name, Value: name}},
	}
}

// TestInABrowser starts the browser once, as that takes longer than the checks.
func TestInABrowser(t *testing.T) {
	browser := startBrowser(t)
	for name, check := range map[string]func(tab){
		"search by keyboard": searchByKeyboard,
		"slider by keyboard": sliderByKeyboard,
		"names stay text":    namesStayText,
		"policy":             policyAdmitsOnlyThePage,
		"without script":     readsWithoutScript,
		"phone":              fitsAPhone,
		"print":              prints,
	} {
		t.Run(name, func(t *testing.T) { check(newTab(browser, t)) })
	}
}

func searchByKeyboard(b tab) {
	b.open(pageAbout("ana"))
	b.press(kb.Tab + kb.Enter + kb.Tab) // the first link leads to the search
	b.expect("document.activeElement.id", "name")
	b.press("ng ZOE")
	b.expectShown("#found", "2 names match:")
	b.expectShown("#person h3")
	b.press(kb.Tab + kb.Enter)
	b.expectShown("#person h3, #person p", "Zoë Ng", "Has no place.")

	b.run("document.activeElement.select()")
	b.press("an")
	b.expectShown("#person article > *",
		"ana", "Placed at ana, their 2nd choice.", "Why not ana?", "it is full; the cut-off is ana", "ana")
	b.press("x")
	b.expectShown("#found, #person h3", "No name on this page matches.")
}

func sliderByKeyboard(b tab) {
	b.open(pageAbout("ana"))
	const cut = "#cut, .held text, .holder"
	const first = "At alpha = 0.5: allocation 1 of 3, which has a chance of 50%."
	b.expectShown(cut, first, "ana", "ana")
	b.do(chromedp.Focus(chromedp.CSS("#alpha")))
	b.press(kb.ArrowRight)
	b.expectShown(cut, "At alpha = 0.501: allocation 3 of 3, which has a chance of 49%.", "last", "last")
	b.press(kb.ArrowLeft)
	b.expectShown(cut, first, "ana", "ana")
	b.press(kb.End)
	b.expect("document.querySelector('.bin line').getAttribute('x1')", "99.9%")
	b.press(kb.Tab + kb.Enter)
	b.expectShown(cut, "At alpha = 0.50025: allocation 2 of 3, which has a chance of 0.01%.", "brief", "brief")
}

func namesStayText(b tab) {
	const skeleton = "[...document.querySelectorAll('*')].map(e => e.tagName + e.getAttributeNames())"
	lookUp := func(name, shown string) {
		b.open(pageAbout(name))
		b.do(chromedp.Focus(chromedp.CSS("#name")))
		b.run(fmt.Sprintf("document.execCommand('insertText', false, %s)", fixture.Must(json.Marshal(shown))(b.t)))
		b.run("document.getElementById('next').click(), document.getElementById('previous').click()")
	}
	lookUp("ana", "ana")
	plain := b.run(skeleton)

	const markup = `</script></title></noscript></svg><!--<script><b id="name">"'&amp;{{.}}` + "`${x}`"
	for name, shown := range map[string]string{
		markup:                        markup,
		"__proto__":                   "__proto__",
		"שרה (2)":                     "שרה (2)",
		"a\x00\n\x1b\u202e\u2028\xff": `a\x00\n\x1b\u202e\u2028` + "\ufffd",
	} {
		lookUp(name, shown)
		b.expect(skeleton, plain)
		b.expect("document.title", shown)
		b.expect("document.querySelector('img').alt", shown)
		b.expectShown("h1, #person h3 bdi, .held text, .holder, #tables td:first-child, dd",
			shown, shown, shown, shown, shown, shown)
		b.expectShown("#person .why", "it is full; the cut-off is "+shown)
		b.expect(`/[\0\x1b\u202e\u2028]/.test(document.documentElement.outerHTML)`, "false")
	}
}

func policyAdmitsOnlyThePage(b tab) {
	b.open(pageAbout("ana"))
	b.expect("performance.getEntriesByType('resource').length", "0")
	b.expect("document.querySelectorAll('[src]:not([src^=data]), [href]:not([href^=data], [href^=\"#\"])').length", "0")
	b.expect("document.querySelector('img').naturalWidth", "900")
	b.expect("getComputedStyle(document.body).margin", "0px")
	b.run(`document.body.append(Object.assign(document.createElement("script"), {text: "window.ran = true"}))`)
	b.expect("window.ran", "undefined")
}

func readsWithoutScript(b tab) {
	b.forbidScript()
	b.open(pageAbout("<b>"))
	b.expectShown("input, button")
	b.expectShown("#choices td.n, .quotas td:not(.bar)", "3", "75%", "1", "25%", "3 of 4", "1 unused, minimum\u00a01")
	b.expectShown(".holder, #tables td", "<b>", "<b>", "1")
	b.press(kb.Tab + kb.Enter + kb.Tab + kb.Enter) // this unfolds the list of everyone
	b.expectShown("article:last-of-type > *",
		"<b>", "Placed at <b>, their 2nd choice.", "Why not <b>?", "it is full; the cut-off is <b>", "<b>")
}

func fitsAPhone(b tab) {
	b.do(chromedp.EmulateViewport(320, 640, chromedp.EmulateMobile))
	b.open(pageAbout(strings.Repeat("Unbroken", 12)))
	b.do(chromedp.SendKeys(chromedp.CSS("#name"), "unb"))
	b.expect("document.querySelectorAll('#person article').length", "1")
	b.expect("document.documentElement.scrollWidth", "320")
}

func prints(b tab) {
	b.open(pageAbout("ana"))
	b.do(chromedp.SendKeys(chromedp.CSS("#name"), "ana"))
	b.emulatePaper()
	b.expectShown("input, button, nav")
	b.expectShown("#person h3, .holder, dd", "ana", "ana", "ana")
	pdf := fixture.Must(chromedp.Run(b.ctx, chromedp.PrintToPDF()))(b.t)
	if !bytes.HasPrefix(pdf, []byte("%PDF")) {
		b.t.Error("the page did not print")
	}
}

// largePage has n applicants with five reasons each, and as many rows and quotas.
func largePage(n int) *page.Page {
	people := &page.People{}
	quotas := page.Quotas{Title: "Quotas"}
	var rows [][]any
	for k := range n {
		person := page.Person{Name: fmt.Sprint("applicant ", k)}
		for j := range 5 {
			why := fmt.Sprintf("it is full; the cut-off is applicant %d; this applicant has rank %d there", k/2, j)
			person.Reasons = append(person.Reasons, page.Reason{Institute: fmt.Sprint("institute ", j), Why: why})
		}
		people.All = append(people.All, person)
		quotas.All = append(quotas.All, page.Quota{Name: "institute", Max: 2, Held: 1})
		rows = append(rows, []any{person.Name, "institute", 6, k})
	}
	list := table.New("list", "List", []string{"applicant", "institute", "rank", "institute's rank"}, rows)
	return &page.Page{People: people, Quotas: []page.Quotas{quotas}, Tables: []page.Table{page.NewTable(list)}}
}

func TestALargePageSaysWhatItLeavesOut(t *testing.T) {
	text := render(t, largePage(10_001))
	for _, want := range []string{
		"only the first 10,000 rows", "The rest of this table is left out",
		"only the first 10,000 are shown", "left out for more than 2,000 applicants",
	} {
		if !strings.Contains(text, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
	if rows := strings.Count(text, "<tr><td"); rows != 10_000 || strings.Contains(text, "<details open") {
		t.Errorf("the table has %d rows, or is not folded", rows)
	}
}

func TestSharesAreNotRoundedToNoneOrAll(t *testing.T) {
	chart := page.Chart{Bars: []page.Bar{{Count: 999}, {Count: 1}, {Count: 0}}}
	for k, want := range []string{">99%", "<1%", "0%"} {
		if got := chart.Share(chart.Bars[k]); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

// BenchmarkOpenTenThousand takes the time from asking for the file to a picture of the window.
func BenchmarkOpenTenThousand(b *testing.B) {
	window := newTab(startBrowser(b), b)
	address := save(b, largePage(10_000))
	for b.Loop() {
		window.do(chromedp.Navigate(address))
		fixture.Must(chromedp.Run(window.ctx, chromedp.CaptureScreenshot()))(b)
	}
}
