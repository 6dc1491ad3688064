package input

import (
	"strings"
	"testing"
)

func TestLimitOnTables(t *testing.T) {
	const want = "the table has more lines than the limit of 10000000"
	longest := "1\n2\n" + strings.Repeat("\n", MaxTableLines-2)
	if n, err := TableLines(saved(t, longest)); err != nil || n < MaxTableLines {
		t.Errorf("the longest table gives %d, %v", n, err)
	}
	if _, err := readTable(longest, 1, 0); err != nil {
		t.Error(err)
	}
	_, err := TableLines(saved(t, gzipped(longest+"3\n")))
	wantMistake(t, err, want)
	_, err = readTable(longest+"3", 1, 0)
	wantMistake(t, err, want)
}

func TestTableLinesLeavesRoomForEveryRow(t *testing.T) {
	for path, want := range map[string]int{saved(t, "1\r\n2\r\n3"): 3, "-": MaxTableLines} {
		if n, err := TableLines(path); err != nil || n != want {
			t.Errorf("%s: got %d, %v; want %d", path, n, err, want)
		}
	}
}
