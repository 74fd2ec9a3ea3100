package table

import (
	"fmt"
	"io"
	"strings"
)

func writeMarkdown(w io.Writer, t Table) error {
	writeRow := func(row []any) error {
		_, err := io.WriteString(w, markdownLine(formatRow(row, escapeMarkdown)))
		return err
	}
	start := func(preview [][]any) error {
		title := fmt.Sprintf("**%s**\n\n", escapeMarkdown(t.Title))
		header := markdownLine(t.formatHeader(escapeMarkdown))
		rule := markdownLine(alignments(t, preview, "---", "--:"))
		_, err := io.WriteString(w, title+header+rule)
		return err
	}
	return t.streamAll(start, writeRow)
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
