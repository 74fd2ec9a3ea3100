package page_test

// This file drives headless Chromium for the tests, on files that they write.

import (
	"context"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/csm-toolkit/csm/internal/report/page"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

// patience ends a browser that hangs. No test depends on how much of it is used.
const patience = 5 * time.Minute

// startBrowser returns the context of a browser that lasts as long as the test.
func startBrowser(t testing.TB) context.Context {
	path, err := exec.LookPath("chromium")
	fixture.Need(t, "Chromium", err)
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(path),
		// Under root, as in a container, Chromium starts only without its sandbox.
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		// The browser's own services are to stay offline too.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))

	ctx, stopWaiting := context.WithTimeout(context.Background(), patience)
	t.Cleanup(stopWaiting)
	ctx, stopProcess := chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stopProcess)
	ctx, closeBrowser := chromedp.NewContext(ctx)
	t.Cleanup(closeBrowser)
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	return ctx
}

// A tab is one of a browser, whose failures end the test.
type tab struct {
	t   testing.TB
	ctx context.Context
}

func newTab(browser context.Context, t testing.TB) tab {
	ctx, closeTab := chromedp.NewContext(browser)
	t.Cleanup(closeTab)
	b := tab{t: t, ctx: ctx}
	b.do(chromedp.EmulateViewport(1000, 800))
	return b
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if err := chromedp.Do(b.ctx, steps...); err != nil {
		b.t.Fatal(err)
	}
}

func render(t testing.TB, p *page.Page) string {
	var text strings.Builder
	if err := p.Write(&text); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// save writes a page to a file, and returns its address.
func save(t testing.TB, p *page.Page) string {
	path := filepath.Join(t.TempDir(), "report.html")
	if err := os.WriteFile(path, []byte(render(t, p)), 0o600); err != nil {
		t.Fatal(err)
	}
	address := url.URL{Scheme: "file", Path: filepath.ToSlash(path)}
	return address.String()
}

func (b tab) open(p *page.Page) {
	b.t.Helper()
	b.do(chromedp.Navigate(save(b.t, p)))
}

func (b tab) forbidScript() {
	params := emulation.SetScriptExecutionDisabledParams{Value: true}
	fixture.Must(chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, params))(b.t)
}

func (b tab) emulatePaper() {
	params := emulation.SetEmulatedMediaParams{Media: "print"}
	fixture.Must(chromedp.Call(b.ctx, emulation.SetEmulatedMedia, params))(b.t)
}

// press sends keys to whatever has the focus.
func (b tab) press(keys string) {
	b.t.Helper()
	b.do(chromedp.KeyEvent(keys))
}

// run evaluates JavaScript, and returns its value as text.
func (b tab) run(expression string) string {
	b.t.Helper()
	return fixture.Must(chromedp.Run(b.ctx, chromedp.Evaluate[string]("String("+expression+")")))(b.t)
}

func (b tab) expect(expression, want string) {
	b.t.Helper()
	if got := b.run(expression); got != want {
		b.t.Errorf("%s is %q, want %q", expression, got, want)
	}
}

// expectShown compares the texts of the elements that a selector finds and a reader can see.
func (b tab) expectShown(selector string, want ...string) {
	b.t.Helper()
	expression := "[...document.querySelectorAll('" + selector + "')]" +
		".filter(e => e.checkVisibility()).map(e => e.textContent)"
	got := fixture.Must(chromedp.Run(b.ctx, chromedp.Evaluate[[]string](expression)))(b.t)
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		b.t.Errorf("%s: (-want +got)\n%s", selector, diff)
	}
}
