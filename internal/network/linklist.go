package network

import (
	"bytes"

	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/link"
)

// readLinks reads a table with two satellites' numbers in each row, such as Hypatia's isls.txt.
func readLinks(path string, satellites int) ([]link.Link, error) {
	text, err := input.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return parseLinks(text, input.Name(path), satellites)
}

func parseLinks(text []byte, name string, satellites int) (links []link.Link, err error) {
	table, err := input.NewTable(bytes.NewReader(text), name, 2)
	if err != nil {
		return nil, err
	}
	for table.Next() {
		if table.Width() != 2 {
			return nil, input.Errorf(name, table.Line(), "a link is two satellites' numbers, but the table has %d columns", table.Width())
		}
		var ends [2]int
		for column := range ends {
			if ends[column], err = table.Int(column); err != nil {
				return nil, err
			}
			if ends[column] < 0 || ends[column] >= satellites {
				return nil, table.Errorf(column, "there is no satellite %d; they are numbered from 0 to %d", ends[column], satellites-1)
			}
		}
		if ends[0] == ends[1] {
			return nil, input.Errorf(name, table.Line(), "satellite %d is linked to itself", ends[0])
		}
		links = append(links, link.Between(ends[0], ends[1]))
	}
	if err := table.Err(); err != nil || len(links) > 0 {
		return links, err
	}
	return nil, input.Errorf(name, 0, "the file lists no links; if that is meant, write pattern: none")
}
