package table

import (
	"fmt"
	"io"
	"strings"
)

// writeLines writes the text that head makes from the preview, and then one line for each row.
func writeLines(w io.Writer, t Table, head func(preview [][]any) string, line func(row []any) string) error {
	writeRow := func(row []any) error {
		_, err := io.WriteString(w, line(row))
		return err
	}
	start := func(preview [][]any, _ bool) error {
		if _, err := io.WriteString(w, head(preview)); err != nil {
			return err
		}
		for _, row := range preview {
			if err := writeRow(row); err != nil {
				return err
			}
		}
		return nil
	}
	return t.stream(start, writeRow)
}

func writeMarkdown(w io.Writer, t Table) error {
	head := func(preview [][]any) string {
		title := fmt.Sprintf("**%s**\n\n", escapeMarkdown(t.Title))
		header := markdownLine(t.formatHeader(escapeMarkdown))
		rule := markdownLine(alignments(t, preview, "---", "--:"))
		return title + header + rule
	}
	line := func(row []any) string { return markdownLine(formatRow(row, escapeMarkdown)) }
	return writeLines(w, t, head, line)
}

func markdownLine(texts []string) string {
	return "| " + strings.Join(texts, " | ") + " |\n"
}

func escapeMarkdown(text string) string {
	const special = "\\`*_[]<>|&~$"
	var escaped strings.Builder
	for _, c := range Visible(text) {
		if strings.ContainsRune(special, c) {
			escaped.WriteByte('\\')
		}
		escaped.WriteRune(c)
	}
	return escaped.String()
}

// writeLaTeX writes a tabular that needs no package. The title is a comment above it.
func writeLaTeX(w io.Writer, t Table) error {
	const rule = "\\hline\n"
	head := func(preview [][]any) string {
		title := fmt.Sprintf("%% %s\n", Visible(t.Title))
		columns := strings.Join(alignments(t, preview, "l", "r"), "")
		begin := fmt.Sprintf("\\begin{tabular}{%s}\n", columns)
		header := latexLine(t.formatHeader(escapeLaTeX))
		return title + begin + rule + header + rule
	}
	line := func(row []any) string { return latexLine(formatRow(row, escapeLaTeX)) }
	if err := writeLines(w, t, head, line); err != nil {
		return err
	}
	_, err := io.WriteString(w, rule+"\\end{tabular}\n")
	return err
}

func latexLine(texts []string) string {
	return strings.Join(texts, " & ") + " \\\\\n"
}

func escapeLaTeX(text string) string {
	var escaped strings.Builder
	previous := ' '
	for _, c := range Visible(text) {
		writeLaTeXRune(&escaped, c, previous)
		previous = c
	}
	return escaped.String()
}

// writeLaTeXRune writes the LaTeX that prints c, given the character before it.
func writeLaTeXRune(out *strings.Builder, c, previous rune) {
	if command := latexCommand(c); command != "" {
		out.WriteString(command)
		return
	}
	switch c {
	case '&', '%', '$', '#', '_', '{', '}':
		out.WriteByte('\\')
	case '[', '*':
		// At the start of a row, these would be read as an option of the \\ before.
		out.WriteString("{}")
	case '`':
		// This forms a ligature after ! and ?, as well as after itself.
		out.WriteString("{}")
	case '-', '\'', ',':
		// Two of these form a ligature: a dash or a quotation mark.
		if c == previous {
			out.WriteString("{}")
		}
	}
	out.WriteRune(c)
}

// latexCommand returns the command for a character that LaTeX prints only by name, or else "".
func latexCommand(c rune) string {
	switch c {
	case '\\':
		return `\textbackslash{}`
	case '~':
		return `\textasciitilde{}`
	case '^':
		return `\textasciicircum{}`
	case '<':
		return `\textless{}`
	case '>':
		return `\textgreater{}`
	case '|':
		return `\textbar{}`
	default:
		return ""
	}
}
