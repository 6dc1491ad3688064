package trace

import (
	"bytes"
	"strconv"
)

// Each function that reads a column takes the index of its start, and returns that of the next column,
// which is len(line) after the last. After a fault it returns len(line), so the rest fail at no cost.

func word(line []byte, start int) (text []byte, next int) {
	for i := start; i < len(line); i++ {
		if line[i] <= ' ' {
			return line[start:i], i + 1
		}
	}
	return nil, len(line)
}

// digits goes on reading a number whose digits so far make n, and returns the index of what ends it.
func digits(line []byte, i int, n int64) (int64, int) {
	for ; i < len(line) && line[i]-'0' <= 9; i++ {
		n = n*10 + int64(line[i]-'0')
	}
	return n, i
}

// sign returns -1 or 1, and the index of the first digit.
func sign(line []byte, i int) (int64, int) {
	if i < len(line) && line[i] == '-' {
		return -1, i + 1
	}
	return 1, i
}

// ends reports whether a column ends at i. One that ends in a tab or a carriage return is left for tidy.
func ends(line []byte, i int) bool { return i < len(line) && (line[i] == ' ' || line[i] == '\n') }

// fits reports whether so many digits make a number that an int64 is sure to hold.
func fits(count int) bool { return 1 <= count && count <= 18 }

func (p *parser) integer(line []byte, start int, wanted string) (int64, int) {
	s, first := sign(line, start)
	n, i := digits(line, first, 0)
	if !fits(i-first) || !ends(line, i) {
		return 0, p.fail(line, start, wanted)
	}
	return s * n, i + 1
}

// address reads node.port. A spreadsheet turns 66.0 into 66.
func (p *parser) address(line []byte, start int) (Address, int) {
	const wanted = "an address such as 66.0"
	s, first := sign(line, start)
	node, i := digits(line, first, 0)
	switch {
	case !fits(i - first):
		return Address{}, p.fail(line, start, wanted)
	case ends(line, i):
		return Address{Node: int(s * node)}, i + 1
	case line[i] != '.':
		return Address{}, p.fail(line, start, wanted)
	}
	portSign, first := sign(line, i+1)
	port, i := digits(line, first, 0)
	if !fits(i-first) || !ends(line, i) {
		return Address{}, p.fail(line, start, wanted)
	}
	return Address{int(s * node), int(portSign * port)}, i + 1
}

// exactDigits is the most that a float64 holds exactly. One division then rounds as strconv does.
const exactDigits = 15

var powersOfTen = [exactDigits + 1]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

func (p *parser) decimal(line []byte, start int, wanted string) (float64, int) {
	s, first := sign(line, start)
	n, i := digits(line, first, 0)
	whole, decimals := i-first, 0
	if i < len(line) && line[i] == '.' {
		n, i = digits(line, i+1, n)
		decimals = i - first - whole - 1
	}
	if whole == 0 {
		return 0, p.fail(line, start, wanted)
	}
	if whole+decimals <= exactDigits && ends(line, i) {
		return float64(s) * float64(n) / powersOfTen[decimals], i + 1
	}
	text, next := word(line, start)
	x, err := strconv.ParseFloat(string(text), 64)
	if err != nil || !ends(line, next-1) || bytes.ContainsAny(text, "xX_") {
		return 0, p.fail(line, start, wanted)
	}
	return x, next
}
