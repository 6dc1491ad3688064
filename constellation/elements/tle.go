package elements

import (
	"bytes"
	"iter"
	"regexp"
	"strconv"
	"strings"
)

// A textLine is a trimmed line and its number. The zero value is no line.
type textLine struct {
	text   string
	number int
}

// filledLines yields the lines that are not blank, nor the fence around a block of Markdown.
// Like a gapReader, it may end early.
func (f *file) filledLines(text []byte) iter.Seq[textLine] {
	return func(yield func(textLine) bool) {
		number := 0
		for line := range bytes.Lines(text) {
			if f.gapBytes += len(line); f.gapBytes > maxGapBytes {
				return
			}
			number++
			if line = bytes.TrimSpace(line); len(line) == 0 || bytes.HasPrefix(line, []byte("```")) {
				continue
			}
			// Text from a web page keeps its columns with spaces that do not break.
			if !yield(textLine{strings.ReplaceAll(string(line), "\u00a0", " "), number}) {
				return
			}
		}
	}
}

// hypatiaHeader is the first line of Hypatia's tles.txt: the planes, and the satellites in each.
var hypatiaHeader = regexp.MustCompile(`^([1-9]\d{0,3})\s+([1-9]\d{0,3})$`)

func (f *file) readTLE(text []byte) error {
	var header, name, comment, first textLine
	for line := range f.filledLines(text) {
		switch {
		case first.number > 0:
			if err := f.addTLE(nameOf(name, comment), first, line); err != nil {
				return err
			}
			name, comment, first = textLine{}, textLine{}, textLine{}
		case line.text[0] == '#':
			comment = line
		case len(f.sets) == 0 && !f.numbered && hypatiaHeader.MatchString(line.text):
			header, f.numbered = line, true
		case holdsElements(line.text):
			if err := f.checkLayout(line, firstLayout, firstNeeded); err != nil {
				return err
			}
			first = line
		case name.number > 0 && len(f.sets) > 0: // above the first set, it may be a title
			return f.strayLine(name)
		default:
			name = line
		}
	}
	switch {
	case first.number > 0:
		return f.errorf(first.number, "the file ends before line 2 of this element set")
	case name.number > 0 && len(f.sets) > 0:
		return f.strayLine(name)
	case f.numbered:
		return f.checkCount(header)
	}
	return nil
}

func (f *file) strayLine(line textLine) error {
	return f.errorf(line.number, "%.40q has no elements after it; if it is not a name, put # before it", line.text)
}

// holdsElements tells a line of elements, even a damaged one, from a name.
func holdsElements(line string) bool {
	digits := 0
	for _, c := range []byte(line) {
		if isDigit(c) {
			digits++
		}
	}
	labelled := strings.HasPrefix(line, "1 ") || strings.HasPrefix(line, "2 ")
	return digits >= 30 || labelled && 2*digits >= len(line)
}

// nameOf returns the name on the line above a set, or failing that in the comment above it.
func nameOf(name, comment textLine) string {
	if name.number > 0 {
		return strings.TrimPrefix(name.text, "0 ")
	}
	return strings.TrimLeft(comment.text, "#")
}

func (f *file) checkCount(header textLine) error {
	counts := strings.Fields(header.text)
	planes, _ := strconv.Atoi(counts[0])
	perPlane, _ := strconv.Atoi(counts[1])
	if planes*perPlane != len(f.sets) {
		return f.errorf(header.number, "the line promises %d × %d satellites, but the file has %d", planes, perPlane, len(f.sets))
	}
	return nil
}
