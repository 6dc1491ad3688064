package figure

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
)

// A Plot is a figure over time, as the page's script reads it. Its numbers are places in the page's Columns.
type Plot struct {
	Name   string       `json:"name"`
	Title  string       `json:"title"`
	X      plotAxis     `json:"x"`
	Y      plotAxis     `json:"y"`
	Panels bool         `json:"panels"`
	Marks  []plotMarks  `json:"marks"`
	Series []plotSeries `json:"series"`
}

type plotAxis struct {
	Label    string   `json:"label"`
	Min      float64  `json:"min"`
	Max      float64  `json:"max"`
	Log      bool     `json:"log,omitempty"`
	FromZero bool     `json:"fromZero,omitempty"`
	UnitS    float64  `json:"unitS,omitempty"`
	Names    []string `json:"names,omitempty"`
}

type plotMarks struct {
	Label string `json:"label"`
	X     int    `json:"x"`
}

type plotSeries struct {
	Label   string       `json:"label"`
	Colour  int          `json:"colour"`
	Style   string       `json:"style"`
	Dashes  int          `json:"dashes"`
	Flow    *Flow        `json:"flow,omitempty"`
	X       int          `json:"x"`
	Y       int          `json:"y"`
	Band    []int        `json:"band,omitempty"`    // low and high
	Packets []int        `json:"packets,omitempty"` // x and y
	Parts   []namedPlace `json:"parts,omitempty"`   // of each packet's y
}

type namedPlace struct {
	Label  string   `json:"label"`
	Column int      `json:"column"`
	Names  []string `json:"names,omitempty"`
}

// Plot adds the numbers of a figure over time to the columns.
func (f Figure) Plot(columns *Columns) (Plot, error) {
	f, err := f.settled()
	if err != nil {
		return Plot{}, err
	}
	axis := func(a Axis) plotAxis {
		return plotAxis{Printable(a.Label), a.Min, a.Max, a.Log, a.FromZero, a.UnitS, printables(a.Names)}
	}
	times := func(xs []float64) int { return columns.add(xs, powerOfTenBelow(1e-6/f.X.UnitS)) }
	values := func(ys []float64) int {
		if f.Y.Log {
			return columns.add(ys, 0)
		}
		return columns.add(ys, powerOfTenBelow(1e-5*(f.Y.Max-f.Y.Min)))
	}
	p := Plot{Name: f.Name, Title: Printable(f.Title), X: axis(f.X), Y: axis(f.Y), Panels: f.Panels, Marks: []plotMarks{}}
	for _, m := range f.Marks {
		if len(m.X) > 0 {
			p.Marks = append(p.Marks, plotMarks{m.Label, times(m.X)})
		}
	}
	for _, s := range f.Series {
		s = s.withinRows()
		drawn := plotSeries{
			Label: Printable(s.Label), Colour: 1 + paletteIndex(s.Colour), Dashes: s.dashes(), Flow: s.Flow, X: times(s.X), Y: values(s.Y),
			Style: [...]string{Line: "line", Dashed: "line", Thick: "thick", Points: "points", LinePoints: "line", Bar: "bar"}[s.Style],
		}
		if len(s.Low) > 0 {
			drawn.Band = []int{values(s.Low), values(s.High)}
		}
		if len(s.Packets.X) > 0 {
			drawn.Packets = []int{times(s.Packets.X), values(s.Packets.Y)}
		}
		for _, part := range s.Packets.Parts {
			drawn.Parts = append(drawn.Parts, namedPlace{Label: part.Label, Column: columns.add(part.Values, 1e-3)})
		}
		p.Series = append(p.Series, drawn)
	}
	return p, nil
}

// withinRows keeps a page small. Of each few rows of a long curve it keeps the lowest, the highest and a gap, so that no peak is lost.
func (s Series) withinRows() Series {
	const most = 60_000
	if len(s.X) <= most || len(s.Low) > 0 || s.Style == Bar {
		return s
	}
	var xs, ys []float64
	for start, few := 0, 3*len(s.X)/most+1; start < len(s.X); start += few {
		some := s.Y[start:min(start+few, len(s.Y))]
		rows := []int{floats.MinIdx(some), floats.MaxIdx(some), max(0, slices.IndexFunc(some, math.IsNaN))}
		slices.Sort(rows)
		for _, row := range slices.Compact(rows) {
			xs, ys = append(xs, s.X[start+row]), append(ys, some[row])
		}
	}
	s.X, s.Y = xs, ys
	return s
}

// A PlaceMap is a figure's WorldMap, as the page's script reads it.
type PlaceMap struct {
	Label       string       `json:"label"`
	Bounds      [4]float64   `json:"bounds"` // west, south, east, north
	Aspect      float64      `json:"aspect"`
	CellDegrees float64      `json:"cellDegrees"`
	CellKm      [2]float64   `json:"cellKm"`
	Lon         int          `json:"lon"`
	Lat         int          `json:"lat"`
	Class       int          `json:"class"`
	Classes     []mapClass   `json:"classes"`
	Names       []string     `json:"names,omitempty"`
	Details     []namedPlace `json:"details"`
	Coasts      [2]int       `json:"coasts"` // longitudes and latitudes, with a gap after each line
	Sites       []Site       `json:"sites,omitempty"`
}

type mapClass struct {
	Label  string `json:"label"`
	Colour string `json:"colour"`
}

// PlaceMap adds the numbers of a figure that has a Map to the columns.
func (f Figure) PlaceMap(columns *Columns) PlaceMap {
	m := f.Map
	var lons, lats, classes, coastLons, coastLats []float64
	for _, p := range m.Places {
		lons, lats, classes = append(lons, p.Lon), append(lats, p.Lat), append(classes, float64(m.classOf(p.Value)))
	}
	for _, coast := range m.Coasts {
		for _, p := range append(slices.Clip(coast), [2]float64{math.NaN(), math.NaN()}) {
			coastLons, coastLats = append(coastLons, p[0]), append(coastLats, p[1])
		}
	}
	drawn := PlaceMap{
		Label: m.Label, Bounds: [4]float64{f.X.Min, f.Y.Min, f.X.Max, f.Y.Max}, Aspect: aspect(f.X, f.Y), CellDegrees: m.CellDegrees, CellKm: m.CellKm,
		Lon: columns.add(lons, 1e-4), Lat: columns.add(lats, 1e-4), Class: columns.add(classes, 1), Names: printables(m.Names), Sites: m.Sites,
		Coasts: [2]int{columns.add(coastLons, 0.01), columns.add(coastLats, 0.01)}, Details: []namedPlace{},
	}
	for i, class := range m.Classes {
		drawn.Classes = append(drawn.Classes, mapClass{class.Label, hex(m.colour(i))})
	}
	for _, d := range m.Details {
		drawn.Details = append(drawn.Details, namedPlace{d.Label, columns.add(d.Values, 0), d.Names})
	}
	return drawn
}

func printables(texts []string) (printable []string) {
	for _, text := range texts {
		printable = append(printable, Printable(text))
	}
	return printable
}

func powerOfTenBelow(x float64) float64 { return math.Pow10(int(math.Floor(math.Log10(x) + 1e-9))) }

// Columns hold the numbers of a page's figures. Equal columns, such as the times that curves share, are stored once.
//
// In JSON a column is an array that starts with a unit. Each value follows as the whole number of units by which it
// differs from the one before, which is short. With a unit of 0 the values follow as they are. A gap is null.
type Columns struct {
	json   []byte
	places map[string]int
}

func (c *Columns) add(values []float64, unit float64) (place int) {
	text, last := strconv.AppendFloat([]byte("["), unit, 'g', -1, 64), 0.0
	for _, value := range values {
		text = append(text, ',')
		switch units := math.Round(value / unit); {
		case !finite(value) || unit != 0 && !finite(units):
			text = append(text, "null"...)
		case unit == 0 && value == math.Trunc(value):
			text = strconv.AppendFloat(text, value, 'g', 15, 64)
		case unit == 0:
			text = strconv.AppendFloat(text, value, 'g', 5, 64)
		default:
			text, last = strconv.AppendFloat(text, units-last, 'g', 17, 64), units
		}
	}
	text = append(text, ']')
	place, known := c.places[string(text)]
	if known {
		return place
	}
	if place = len(c.places); place == 0 {
		c.places = map[string]int{}
	} else {
		c.json = append(c.json, ',')
	}
	c.places[string(text)], c.json = place, append(c.json, text...)
	return place
}

// MarshalJSON writes an array of the columns.
func (c *Columns) MarshalJSON() ([]byte, error) {
	return slices.Concat([]byte("["), c.json, []byte("]")), nil
}
