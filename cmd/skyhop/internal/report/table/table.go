// Package table holds tables for people to read, on a terminal or in the page.
package table

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
)

// None stands for a figure that does not exist.
const None = "-"

// A Table is rows of text under a header. Columns of numbers are set to the right, and lined up on any " ± ".
// A row whose first cell starts with a space is a detail of the row above.
type Table struct {
	Title  string
	Header []string
	Rows   [][]string // each as long as the header
	Notes  []string

	// Only a page uses these.
	Labels int     // how many columns stay in view when the table is scrolled, if more than one
	Best   []Place // the cells that stand out
}

// A Place is that of a cell.
type Place struct{ Row, Column int }

// Numeric reports whether a column holds only numbers.
func (t Table) Numeric(column int) bool {
	return !slices.ContainsFunc(t.Rows, func(row []string) bool {
		number := strings.TrimLeft(row[column], "<> ") // a bound is a number too
		return row[column] != "" && strings.IndexAny(number, "0123456789+-") != 0
	})
}

// Split parts a number from its margin of error, if it has one: "1.5 ± 0.1" gives "1.5" and " ± 0.1".
func Split(cell string) (value, margin string) {
	value, _, _ = strings.Cut(strings.TrimSuffix(cell, " ?"), " ± ")
	return value, cell[len(value):]
}

// String returns the table as lines for a terminal.
func (t Table) String() string {
	lines := make([]string, 1+len(t.Rows))
	for column := range t.Header {
		for i, cell := range t.padded(column) {
			lines[i] += cell + "   "
		}
	}
	var text strings.Builder
	if t.Title != "" {
		text.WriteString(figure.Printable(t.Title) + "\n\n")
	}
	for _, line := range lines {
		line = strings.TrimRight(line, " ")
		if line != "" {
			text.WriteString(line + "\n")
		}
	}
	if len(t.Notes) > 0 {
		text.WriteString("\n")
	}
	for _, note := range t.Notes {
		text.WriteString(Wrap(note))
	}
	return text.String()
}

// padded returns a column's header and cells, all of one width.
func (t Table) padded(column int) []string {
	numeric, marginWidth := t.Numeric(column), 0
	cells := []string{figure.Printable(t.Header[column])}
	for _, row := range t.Rows {
		cells = append(cells, figure.Printable(row[column]))
		_, margin := Split(row[column])
		marginWidth = max(marginWidth, columns(margin))
	}
	widest := 0
	for i, cell := range cells {
		if _, margin := Split(cell); numeric && i > 0 {
			cells[i] += strings.Repeat(" ", max(marginWidth-columns(margin), 0))
		}
		widest = max(widest, columns(cells[i]))
	}
	for i, cell := range cells {
		if padding := strings.Repeat(" ", widest-columns(cell)); numeric {
			cells[i] = padding + cell
		} else {
			cells[i] = cell + padding
		}
	}
	return cells
}

// Wrap breaks a paragraph into lines for a terminal, and indents all but the first.
func Wrap(paragraph string) string {
	const lineWidth = 100
	var text, line string
	for _, word := range strings.Fields(figure.Printable(paragraph)) {
		if line != "" && columns(line+word) > lineWidth {
			text, line = text+strings.TrimSuffix(line, " ")+"\n", "  "
		}
		line += word + " "
	}
	return text + strings.TrimSuffix(line, " ") + "\n"
}

// columns returns the width of a text on a terminal.
func columns(text string) (n int) {
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		case !unicode.Is(unicode.Mn, r):
			n++
		}
	}
	return n
}
