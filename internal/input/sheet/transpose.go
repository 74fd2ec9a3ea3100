package sheet

import "errors"

// Transposed returns the table with its rows as columns. The cells are numbered as they stand
// afterwards, and the name says so. Time and memory follow the height times the widest row.
func (s *Sheet) Transposed() (*Sheet, error) {
	if s.Headerless || s.Alternatives != nil {
		return nil, Locate(s.Name, errors.New("this is a list of lists, and has no columns to transpose"))
	}
	width := 0
	for _, row := range s.Rows {
		width = max(width, len(row))
	}
	if width > MaxCells/max(1, len(s.Rows)) {
		return nil, Locate(s.Name, tooManyCells())
	}

	turned := &Sheet{
		Name:       s.Name + " (transposed)",
		Form:       s.Form,
		Semicolons: s.Semicolons,
		moments:    map[address]string{},
	}
	texts := make([]string, len(s.Rows))
	for column := range width {
		for k, row := range s.Rows {
			c := row.At(column)
			texts[k] = c.Text
			if moment := s.InFull(c).Text; moment != c.Text {
				turned.moments[address{row: column + 1, column: k + 1}] = moment
			}
		}
		if err := turned.addTexts(column+1, texts); err != nil {
			return nil, Locate(s.Name, err)
		}
	}
	return turned, nil
}
