package table

// previewRows is how many rows are held back to choose the columns' alignment
// and width. It is also the longest table that text puts in a frame, which at
// this length still takes well under a second.
const previewRows = 2000

// previewBytes ends the preview sooner if its texts are long, as when each holds a whole matching.
const previewBytes = 1 << 20

// stream goes through the rows once. It calls start with the preview, and says
// whether that is the complete table. It then calls more with each later row.
func (t Table) stream(start func(preview [][]any, complete bool) error, more func(row []any) error) error {
	var preview [][]any
	size := 0
	started := false
	for row := range t.Rows {
		if len(preview) < previewRows && size < previewBytes {
			preview = append(preview, row)
			size += textBytes(row)
			continue
		}
		if !started {
			started = true
			if err := start(preview, false); err != nil {
				return err
			}
		}
		if err := more(row); err != nil {
			return err
		}
	}
	if started {
		return nil
	}
	return start(preview, true)
}

// streamAll is like stream, but start only looks at the preview, and write gets every row.
func (t Table) streamAll(start func(preview [][]any) error, write func(row []any) error) error {
	startAndWrite := func(preview [][]any, _ bool) error {
		if err := start(preview); err != nil {
			return err
		}
		for _, row := range preview {
			if err := write(row); err != nil {
				return err
			}
		}
		return nil
	}
	return t.stream(startAndWrite, write)
}

func textBytes(row []any) int {
	size := 0
	for _, cell := range row {
		text, _ := cell.(string)
		size += len(text)
	}
	return size
}

// isNumeric reports whether a column holds any number, and so is aligned to the right.
func isNumeric(preview [][]any, column int) bool {
	for _, row := range preview {
		switch row[column].(type) {
		case int, float64, Number:
			return true
		}
	}
	return false
}

// alignments returns, for each column, a format's own mark for left or for right.
func alignments[Mark any](t Table, preview [][]any, left, right Mark) []Mark {
	marks := make([]Mark, len(t.Header))
	for column := range marks {
		if isNumeric(preview, column) {
			marks[column] = right
		} else {
			marks[column] = left
		}
	}
	return marks
}
