package main

// These tests run the commands that the manual shows, and follow its links.

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

// readFromRoot returns a file, given by its path from the top of the checkout.
func readFromRoot(t *testing.T, path string) string {
	t.Helper()
	return string(fixture.Must(os.ReadFile(filepath.Join(fixture.Root(t), path)))(t))
}

func docsPage(t *testing.T, name string) string {
	t.Helper()
	return readFromRoot(t, filepath.Join("docs", name))
}

// scriptOf turns the "sh" blocks of a page into a script. A line that is to end
// with code 1 says "# exit 1". Lines that call make are left to CI itself.
func scriptOf(page string) string {
	shellBlock := regexp.MustCompile("(?s)```sh\n(.*?)```")
	var commands strings.Builder
	for _, match := range shellBlock.FindAllStringSubmatch(page, -1) {
		// A script has no continued lines, so they are joined.
		commands.WriteString(strings.ReplaceAll(match[1], "\\\n", ""))
	}
	script := regexp.MustCompile(`(?m)^make .*\n`).ReplaceAllString(commands.String(), "")
	withExitCode := regexp.MustCompile(`(?m)^csm (.*?) +# exit (\d)`)
	return withExitCode.ReplaceAllString(script, "exits $2 $1 #")
}

// namedFiles returns the blocks of a page that open with a language and a file's name.
func namedFiles(page string) map[string]string {
	files := map[string]string{}
	for _, match := range regexp.MustCompile("(?s)```\\w+ (\\S+)\n(.*?)```").FindAllStringSubmatch(page, -1) {
		files[match[1]] = match[2]
	}
	return files
}

// transcriptScript returns a script that runs each "$ csm" line of a page, and demands the output shown below it.
func transcriptScript(page string) string {
	var script strings.Builder
	files := namedFiles(page)
	command := regexp.MustCompile("(?m)^\\$ csm (.*?)(?: # exit (\\d))?\n((?:\n|[^$`\n].*\n)*)")
	for k, match := range command.FindAllStringSubmatch(page, -1) {
		want := fmt.Sprintf("output-%d", k)
		files[want] = match[3]
		fmt.Fprintf(&script, "exits %s %s\ncmp stdout %s\n", cmp.Or(match[2], "0"), match[1], want)
	}
	for name, content := range files {
		fmt.Fprintf(&script, "-- %s --\n%s", name, content)
	}
	return script.String()
}

// runNamedScripts runs scripts that are given by their text.
func runNamedScripts(t *testing.T, scripts map[string]string) {
	dir := t.TempDir()
	for name, script := range scripts {
		if !strings.Contains(script, "solve") {
			t.Fatalf("%s: found no commands", name)
		}
		if err := os.WriteFile(filepath.Join(dir, name+".txtar"), []byte(script), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	runScripts(t, dir)
}

func TestCommandsInTheDocs(t *testing.T) {
	readme := readFromRoot(t, "README.md")
	scripts := map[string]string{
		"readme":         scriptOf(readme) + "cmp labs.json examples/labs.json\n" + transcriptScript(readme),
		"worked-example": transcriptScript(docsPage(t, "worked-example.md")),
	}
	for _, name := range []string{"tutorial", "research", "commands", "ties", "constraints", "certificates", "report"} {
		scripts[name] = scriptOf(docsPage(t, name+".md"))
	}
	runNamedScripts(t, scripts)
}

func TestThePythonExample(t *testing.T) {
	_, err := exec.LookPath("python3")
	fixture.Need(t, "Python", err)
	commands := "exec python3 solve.py\nstdout '^optimal .*Bo.*Robotics'\n! stdout Ana\n"
	runNamedScripts(t, map[string]string{"python": commands + transcriptScript(docsPage(t, "programs.md"))})
}

// anchorsOf returns what may follow a "#" in a link to the page.
func anchorsOf(page string) map[string]bool {
	anchors := map[string]bool{"": true}
	punctuation := regexp.MustCompile(`[^\pL\pN -]`)
	for _, match := range regexp.MustCompile(`(?m)^#+ (.*)$`).FindAllStringSubmatch(page, -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(match[1]), "")
		anchors[strings.ReplaceAll(words, " ", "-")] = true
	}
	return anchors
}

func TestLinksInTheDocsLeadSomewhere(t *testing.T) {
	pages := []string{"README.md"}
	for _, path := range fixture.Must(filepath.Glob(filepath.Join(fixture.Root(t), "docs", "*.md")))(t) {
		pages = append(pages, filepath.Join("docs", filepath.Base(path)))
	}
	localLink := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	for _, page := range pages {
		for _, link := range localLink.FindAllStringSubmatch(readFromRoot(t, page), -1) {
			target := filepath.Join(filepath.Dir(page), cmp.Or(link[1], filepath.Base(page)))
			if !anchorsOf(readFromRoot(t, target))[link[2]] {
				t.Errorf("%s: %s has no heading %q", page, target, link[2])
			}
		}
	}
}
