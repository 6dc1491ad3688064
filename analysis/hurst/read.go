package hurst

import (
	"io"
	"strings"

	"github.com/skyhop/skyhop/internal/input"
)

// maxLength is the most values in a file, since a series is held in memory.
const maxLength = 1 << 24

// ReadFile returns the last column of a table of numbers, as a program or a spreadsheet saves one.
// The file may be compressed, and "-" is standard input.
func ReadFile(path string) ([]float64, error) {
	file, err := input.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	return read(file, input.Name(path))
}

func read(r io.Reader, name string) ([]float64, error) {
	table, err := input.NewTable(r, name, 1)
	if err != nil {
		return nil, err
	}
	if last := table.Width() - 1; last > 0 && last < len(table.Header()) && strings.EqualFold(table.Header()[last], "source") {
		return nil, input.Errorf(name, 0, "this is a list of packets, but H is measured on bytes per bin; give skyhop traffic a width such as --bin 1ms")
	}
	var series []float64
	for table.Next() {
		if len(series) == maxLength {
			return nil, input.Errorf(name, table.Line(), "the limit for a series is %d values; use wider bins", maxLength)
		}
		x, err := table.Number(table.Width() - 1)
		if err != nil {
			return nil, err
		}
		series = append(series, x)
	}
	return series, table.Err()
}
