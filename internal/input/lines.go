package input

import "os"

// MaxTableLines is the most lines in a Table, since what is read from one is held in memory.
const MaxTableLines = 10_000_000

// TableLines returns how many rows to make room for in reading the table at path, or a Mistake if it is over
// MaxTableLines. That is far quicker than reading the rows. A pipe can be read only once, so it gets the limit.
func TableLines(path string) (int, error) {
	if info, err := os.Stat(path); path == "-" || err == nil && !info.Mode().IsRegular() {
		return MaxTableLines, nil
	}
	t, err := openText(path)
	if err != nil {
		return 0, err
	}
	defer func() { _ = t.Close() }()
	// An error here comes again, in its turn, when the rows are read.
	for err == nil && t.lines <= MaxTableLines {
		_, err = t.next()
	}
	if t.lines > MaxTableLines {
		return 0, tableTooLong(path)
	}
	return t.lines + 1, nil
}

func tableTooLong(name string) error {
	return Errorf(name, 0, "the table has more lines than the limit of %d", MaxTableLines)
}
