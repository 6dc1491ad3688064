// Package figure turns one description of a plot into a data file, a gnuplot script, SVG and PNG.
// Titles and labels may hold any text: it stays text in all of them.
package figure

import (
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/output"
)

// A Figure is one plot.
type Figure struct {
	Name    string // of its files, without an ending: letters, digits, - and _
	Title   string
	Caption string // how to read it; only the page shows this
	// WhyEmpty ends the sentence that the page has in place of the figure if it is Empty.
	WhyEmpty string
	X, Y     Axis
	Series   []Series
	Marks    []Marks
	// Panels draws the series one above the other on the same scales, for those that would hide each other.
	Panels bool
	Map    *WorldMap // in place of the series
	// Sky draws the series on a disc, with the azimuth as X and the elevation as Y, both in degrees.
	Sky bool
	// OnPage, unless nil, takes this figure's place on the page, where zooming shows more detail than a picture can.
	OnPage *Figure
}

// A Series is a curve or a set of points. A value that is NaN or infinite, or is not positive on a log axis,
// leaves a gap.
type Series struct {
	Label string // in the legend, unless it is empty
	Style Style
	X, Y  []float64
	// Low and High are optional. They are error bars if the style has points, and otherwise a band.
	Low, High []float64
	// Colour picks from the palette, counting from 1. With 0 the nth series has the nth colour.
	Colour int
	// Variant tells apart series of one colour by their dashes and points. It is 0, 1 or 2.
	Variant int

	// Only a page's plots over time use these.
	Flow    *Flow // that a click on the series picks
	Packets Packets
}

// A Flow is a place among the flows of one of a page's results.
type Flow struct {
	Result int `json:"result"`
	Index  int `json:"index"`
}

// Packets are single values behind a series, which a page shows when it is zoomed in.
type Packets struct {
	X, Y  []float64
	Parts []Column // that add up to Y, in ms
}

// A Column has a value for each packet or place.
type Column struct {
	Label  string
	Values []float64
	Names  []string // if not nil, the values are places in this list
}

// A Style is how a series is drawn.
type Style uint8

// The styles.
const (
	Line Style = iota
	Dashed
	Thick // and pale; it still shows when a later line lies on it
	Points
	LinePoints
	Bar // a line as thick as a row of a timeline
)

func (s Style) hasPoints() bool { return s == Points || s == LinePoints }

// Marks are thin vertical lines behind the series.
type Marks struct {
	Label string
	X     []float64
}

// Empty reports whether no series has a point within the axes.
func (f Figure) Empty() bool {
	f, err := f.settled()
	return err == nil && f.Map == nil && !slices.ContainsFunc(f.Series, f.shows)
}

// shows reports whether a series has a point within the axes of a settled figure.
func (f Figure) shows(s Series) bool {
	for i, x := range s.X {
		if f.X.holds(x) && (f.Y.holds(s.Y[i]) || len(s.High) > 0 && f.Y.holds(s.High[i])) {
			return true
		}
	}
	return false
}

// Write adds NAME.dat, NAME.gp, NAME.svg and NAME.png to the folder, unless the figure is Empty.
func (f Figure) Write(dir *output.Dir) error {
	f, err := f.settled()
	if err != nil || f.Empty() {
		return err
	}
	for _, file := range []struct {
		ending string
		write  func(io.Writer) error
	}{{".dat", f.writeData}, {".gp", f.writeScript}, {".svg", f.writeSVG}, {".png", f.writePNG}} {
		if err := dir.WriteFile(f.Name+file.ending, file.write); err != nil {
			return err
		}
	}
	return nil
}

var fileName = regexp.MustCompile(`^\w[\w-]*$`)

// settled checks the figure and returns a copy in which each axis has its range and each series its colour.
func (f Figure) settled() (Figure, error) {
	if !fileName.MatchString(f.Name) {
		return f, fmt.Errorf("figure %q: its name is not fit for a file", f.Name)
	}
	f.Series = slices.Clone(f.Series)
	var xs, ys [][]float64
	for i, s := range f.Series {
		if len(s.Y) != len(s.X) || len(s.Low) != len(s.High) || len(s.Low) > 0 && len(s.Low) != len(s.X) {
			return f, fmt.Errorf("figure %s: the columns of series %q differ in length", f.Name, s.Label)
		}
		if s.Colour <= 0 {
			f.Series[i].Colour = i + 1
		}
		xs, ys = append(xs, s.X), append(ys, s.Y, s.Low, s.High)
	}
	f.X, f.Y = f.X.Spanning(xs...), f.Y.Spanning(ys...)
	return f, nil
}

// Printable replaces what would break a line, steer a terminal or be refused in XML.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r), unicode.Is(unicode.Bidi_Control, r), r == 0xFFFE, r == 0xFFFF:
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
