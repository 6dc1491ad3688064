package elements

import (
	"regexp"
	"testing"
	"time"
)

const (
	lowLines = `1 90001U 25001A   25060.25000000  .00001000  00000+0  12345-3 0  9996
2 90001  53.0500 310.2500 0012345  70.5000 200.1250 15.06000000  1231
`
	highLines = `1 90002U 25001B   25059.50000000 -.00000100  00000+0 -50000-5 0  9997
2 90002   0.0500  80.0000 0002000 120.0000   5.5000  1.00270000   450
`
	asTLE = "LÖW 1\n" + lowLines + "HIGH\n" + highLines
)

// unchecked cuts the checksums off, so that a test may edit the lines.
func unchecked(text string) string {
	return regexp.MustCompile(`(?m)^(.{68})\d$`).ReplaceAllString(text, "$1")
}

func TestTLESpellings(t *testing.T) {
	bare := unchecked(asTLE)
	for name, text := range map[string]string{
		"names after 0":          edit(asTLE, "LÖW", "0 LÖW", "HIGH", "0 HIGH"),
		"names after #":          edit(asTLE, "LÖW", "# two satellites\n# LÖW", "HIGH", "#HIGH"),
		"comments beside names":  edit(asTLE, "LÖW", "# epoch = March; mean motion in rev/day\nLÖW", "HIGH", "HIGH\n# spare") + "# end",
		"a title":                "Satellites of 2025\n==================\n\n" + asTLE,
		"Hypatia's header":       "1 2\n" + asTLE,
		"indented":               edit(asTLE, "\n", "\n    "),
		"spaces that don't part": edit(asTLE, " ", "\u00a0"),
		"an escape in a name":    edit(asTLE, "LÖW 1", "LÖW\x1b1"),
		"more after the columns": edit(asTLE, "1231", "1231   0.0  1440.0"),
		"no checksums":           bare,
		"only what SGP4 needs":   edit(bare, " 0  999", "", "  123\n", "\n", "   45\n", "\n"),
		"no designator":          edit(bare, "U 25001A", "        "),
		"plus signs":             edit(asTLE, "  .0", " +.0", " 00000+0", "+00000+0", " 12345-3", "+12345-3", " 53.05", "+53.05"),
		"zero padding":           edit(asTLE, " 53.05", "053.05", "  0.05", "000.05", " 1.0027", "01.0027", " 12345-3", "012345-3"),
		"space padding":          edit(asTLE, "25060", "25 60", "0012345", "  12345", "00000+0", "      0"),
	} {
		wantSets(t, name, text, low, high)
	}
}

func TestTLEFields(t *testing.T) {
	for _, c := range []struct {
		old, new string
		change   func(*Set)
	}{
		{"LÖW 1\n", "", func(s *Set) { s.Name = "90001" }},
		{"LÖW 1", "1 KUNS-PF", func(s *Set) { s.Name = "1 KUNS-PF" }},
		{"90001", "    5", func(s *Set) { s.Catalog = 5 }},
		{"90001", "A0001", func(s *Set) { s.Catalog = 100001 }},
		{"90001", "J2931", func(s *Set) { s.Catalog = 182931 }},
		{"90001", "Z9999", func(s *Set) { s.Catalog = 339999 }},
		{" 12345-3", "        ", func(s *Set) { s.BStar = 0 }},
		{" 12345-3", " 12345 1", func(s *Set) { s.BStar = 1.2345 }},
		{" 12345-3", "87000-10", func(s *Set) { s.BStar = 0.87e-10 }},
		{"25060.25000000", "57001.00000001", func(s *Set) { s.Epoch = time.Date(1957, 1, 1, 0, 0, 0, 864_000, time.UTC) }},
		{"25060.25000000", "56366.50000000", func(s *Set) { s.Epoch = time.Date(2056, 12, 31, 12, 0, 0, 0, time.UTC) }},
	} {
		want := low
		c.change(&want)
		wantSets(t, c.new, edit("LÖW 1\n"+unchecked(lowLines), c.old, c.new), want)
	}
}

func TestTLEMistakes(t *testing.T) {
	bare := unchecked(asTLE)
	for _, c := range [][3]string{
		{edit(asTLE, "12345-3", "12345+3"), "f:2", "checksum is 6, but its digits give 5"},
		{edit(asTLE, "  ", " "), "f:2", "must keep its columns"},
		{edit(asTLE, "1231", "12310"), "f:3", "past column 69"},
		{edit(asTLE, "15.06", "15.6"), "f:3", "too short"},
		{edit(bare, "53.05", "53.O5"), "f:3", `"O" cannot stand in column 13`},
		{edit(bare, "310.25", "3 0.25"), "f:3", "ascending node"},
		{edit(bare, "310.25", "410.25"), "f:3", "full turn"},
		{edit(bare, " 53.05", "253.05"), "f:3", "inclination"},
		{edit(bare, "15.06", " 0.00"), "f:3", "mean motion"},
		{edit(bare, "25060", "25400"), "f:2", "day 400"},
		{edit(bare, "12345-3", "12345--"), "f:2", "column 61"},
		{edit(bare, "12345-3", "1234+-3"), "f:2", "drag term"},
		{edit(bare, "-3 0", "-3 4"), "f:2", "SGP4-XP"},
		{edit(bare, "90001", "I0001"), "f:2", "not a catalogue number"},
		{edit(bare, "2 90002", "2 90003"), "f:6", "line 1 is for 90002"},
		{edit(asTLE, "1 90002", "l 90002"), "f:5", "expected line 1"},
		{edit(asTLE, lowLines[70:], ""), "f:3", "expected line 2"},
		{edit(asTLE, lowLines[:70], ""), "f:2", "expected line 1"},
		{edit(asTLE, highLines[70:], ""), "f:5", "ends before line 2"},
		{edit(asTLE, highLines, ""), "f:4", "no elements after it"},
		{edit(asTLE, "HIGH", "LOST\nHIGH"), "f:4", "no elements after it"},
		{asTLE[:len(asTLE)-20], "f:6", "ends at column 50"},
		{"2 17\n" + asTLE, "f:1", "2 × 17 satellites, but the file has 2"},
	} {
		wantMistake(t, c[0], c[1], c[2])
	}
}

// Losing any one character from a pair of lines must give an error, or change nothing.
func TestTLELosesACharacter(t *testing.T) {
	for i := range len(lowLines) {
		sets, _, err := Parse([]byte(lowLines[:i]+lowLines[i+1:]), "f")
		if err == nil && (sets[0].Elements != low.Elements || sets[0].Catalog != low.Catalog) {
			t.Errorf("without byte %d: got %+v", i, sets[0])
		}
	}
}
