package table

import (
	"fmt"
	"io"
	"strings"
)

// writeLines writes a table of one line a row, after the lines that head makes from the columns' alignment.
func writeLines(w io.Writer, t Table, head func(right []bool) string, line func(row []any) string) error {
	write := func(row []any) error {
		_, err := io.WriteString(w, line(row))
		return err
	}
	return t.stream(func(rows [][]any, _ bool) error {
		right := make([]bool, len(t.Header))
		for k := range right {
			right[k] = numeric(rows, k)
		}
		_, err := io.WriteString(w, head(right))
		for k := 0; k < len(rows) && err == nil; k++ {
			err = write(rows[k])
		}
		return err
	}, write)
}

func alignments(right []bool, leftMark, rightMark string) (marks []string) {
	for _, isRight := range right {
		marks = append(marks, map[bool]string{false: leftMark, true: rightMark}[isRight])
	}
	return marks
}

func writeMarkdown(w io.Writer, t Table) error {
	line := func(texts []string) string { return "| " + strings.Join(texts, " | ") + " |\n" }
	return writeLines(w, t, func(right []bool) string {
		return fmt.Sprintf("**%s**\n\n", escapeMarkdown(t.Title)) + line(t.header(escapeMarkdown)) + line(alignments(right, "---", "--:"))
	}, func(row []any) string { return line(cells(row, escapeMarkdown)) })
}

func escapeMarkdown(text string) string {
	var escaped strings.Builder
	for _, c := range Visible(text) {
		if strings.ContainsRune("\\`*_[]<>|&~$", c) {
			escaped.WriteByte('\\')
		}
		escaped.WriteRune(c)
	}
	return escaped.String()
}

// writeLaTeX writes a tabular that needs no package.
func writeLaTeX(w io.Writer, t Table) error {
	line := func(texts []string) string { return strings.Join(texts, " & ") + " \\\\\n" }
	err := writeLines(w, t, func(right []bool) string {
		return fmt.Sprintf("%% %s\n\\begin{tabular}{%s}\n\\hline\n%s\\hline\n",
			Visible(t.Title), strings.Join(alignments(right, "l", "r"), ""), line(t.header(escapeLaTeX)))
	}, func(row []any) string { return line(cells(row, escapeLaTeX)) })
	fmt.Fprint(w, "\\hline\n\\end{tabular}\n")
	return err
}

func escapeLaTeX(text string) string {
	var escaped strings.Builder
	previous := ' '
	for _, c := range Visible(text) {
		switch k := strings.IndexRune(`\~^<>|`, c); {
		case k >= 0:
			escaped.WriteString(`\text` + [...]string{"backslash", "asciitilde", "asciicircum", "less", "greater", "bar"}[k] + "{}")
		case strings.ContainsRune("&%$#_{}", c):
			escaped.WriteString(`\` + string(c))
		case strings.ContainsRune("[*`", c), c == previous && strings.ContainsRune("-',", c):
			// The first two would be read as an option of the \\ before, and the rest as ligatures.
			escaped.WriteString("{}" + string(c))
		default:
			escaped.WriteRune(c)
		}
		previous = c
	}
	return escaped.String()
}
