package page

import (
	"slices"
	"strings"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/table"
)

// A cell is one of a table's, or a card's number.
type cell struct {
	Text, Margin    string
	Numeric, Detail bool
	Best            bool
	Room            int // characters, for the widest margin in its column
}

func cellOf(number string) cell {
	value, margin := table.Split(number)
	return cell{Text: value, Margin: margin, Numeric: true}
}

// cellsOf returns the header and then the rows.
func cellsOf(t table.Table) [][]cell {
	rows := make([][]cell, 1+len(t.Rows))
	for column, name := range t.Header {
		numeric, room := t.Numeric(column), 0
		rows[0] = append(rows[0], cell{Text: name, Numeric: numeric})
		for _, row := range t.Rows {
			room = max(room, len([]rune(cellOf(row[column]).Margin)))
		}
		for i, row := range t.Rows {
			c := cell{Text: row[column], Detail: column == 0 && strings.HasPrefix(row[0], " ")}
			if numeric {
				c = cellOf(row[column])
				c.Room = room
			}
			c.Best = slices.Contains(t.Best, table.Place{Row: i, Column: column})
			rows[i+1] = append(rows[i+1], c)
		}
	}
	return rows
}

// A segment is one part of a stacked bar.
type segment struct {
	Name    string
	Colour  int
	Percent float64
}

// partColour starts from the palette's third, since the first two stand for scenarios elsewhere on the page.
func partColour(part int) int { return part + 3 }

// legendOf names the parts that any bar has.
func legendOf(b Bars) (legend []segment) {
	for part, name := range b.Parts {
		if slices.ContainsFunc(b.Rows, func(row Bar) bool { return row.Values[part] > 0 }) {
			legend = append(legend, segment{Name: name, Colour: partColour(part)})
		}
	}
	return legend
}

func segmentsOf(b Bars, row Bar) (segments []segment) {
	full := b.Full
	for _, other := range b.Rows {
		sum := 0.0
		for _, value := range other.Values {
			sum += value
		}
		if sum > full {
			full = sum
		}
	}
	for part, value := range row.Values {
		if value > 0 {
			segments = append(segments, segment{Colour: partColour(part), Percent: 100 * value / full})
		}
	}
	return segments
}
