package hurst

import (
	"io"
	"strings"

	"github.com/skyhop/skyhop/internal/input"
)

// ReadFile returns a column of a table, as a program or a spreadsheet saves one: the column with the given
// heading, or the last if that is "". The file may be compressed, and "-" is standard input.
func ReadFile(path, heading string) ([]float64, error) {
	lines, err := input.TableLines(path)
	if err != nil {
		return nil, err
	}
	file, err := input.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return read(make([]float64, 0, lines), file, input.Name(path), heading)
}

// read appends the column to series.
func read(series []float64, r io.Reader, name, heading string) ([]float64, error) {
	table, err := input.NewTable(r, name, 1)
	if err != nil {
		return nil, err
	}
	column, err := findColumn(table, name, heading)
	if err != nil {
		return nil, err
	}
	for table.Next() {
		x, err := table.Number(column)
		if err != nil {
			return nil, err
		}
		series = append(series, x)
	}
	return series, table.Err()
}

func findColumn(table *input.Table, name, heading string) (int, error) {
	header := strings.Join(table.Header(), " ")
	if heading == "" {
		if strings.EqualFold(header, "time_s bytes source") {
			return 0, input.Errorf(name, 0, "this is a list of packets, but H is measured on bytes per bin; give skyhop traffic a width such as --bin 1ms")
		}
		return table.Width() - 1, nil
	}
	column, err := table.Column(heading)
	if err == nil && column < 0 {
		err = input.Errorf(name, 0, "no column is headed %q; the header is %.80q", heading, header)
	}
	return column, err
}
