package figure

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/skyhop/skyhop/internal/sphere"
)

// A WorldMap shades places by the class of their values, on a plate carrée. It shows the ranges of its figure's axes.
type WorldMap struct {
	Label  string // of the values, with the unit
	Places []Place
	// CellDegrees makes each place a square, and the places then go row by row from the west. With 0 each is a dot.
	CellDegrees float64
	Sparse      bool           // the squares leave gaps
	CellKm      [2]float64     // unless it is zero, each place is a box so wide and so high
	Gateways    [][2]float64   // longitudes and latitudes
	Classes     []Class        // rising; the first is grey, for places that have nothing
	Coasts      [][][2]float64 // lines of longitudes and latitudes

	// Only a page shows these.
	Names   []string // of the places; nil for cells
	Details []Column // the figures of each place
	Sites   []Site
}

// A Site is a terminal or a city.
type Site struct {
	Name    string  `json:"name"`
	Lon     float64 `json:"lon"`
	Lat     float64 `json:"lat"`
	Gateway bool    `json:"gateway,omitempty"`
}

// A Place is in degrees.
type Place struct{ Lon, Lat, Value float64 }

// A Class holds the values up to and including its own that no earlier class does.
type Class struct {
	Label  string
	UpTo   float64
	Colour int // as in a Series, for a class that is no amount; 0 takes the next shade of a ramp
}

func (m *WorldMap) classOf(value float64) int {
	return slices.IndexFunc(m.Classes, func(c Class) bool { return value <= c.UpTo })
}

// ramp is from Brewer's YlGnBu, which darkens steadily and so survives printing in grey.
var ramp = [...]color.NRGBA{
	{0xFF, 0xF3, 0xA6, 0xFF}, {0xC7, 0xE9, 0xB4, 0xFF}, {0x7F, 0xCD, 0xBB, 0xFF}, {0x41, 0xB6, 0xC4, 0xFF}, {0x2C, 0x7F, 0xB8, 0xFF},
}

func (m *WorldMap) colour(class int) color.NRGBA {
	switch {
	case m.Classes[class].Colour > 0:
		return palette[paletteIndex(m.Classes[class].Colour)].colour
	case class == 0 && (m.hasBoxes() || m.Sparse): // which must show beside the white of places without a box
		return color.NRGBA{0xD0, 0xD0, 0xD0, 0xFF}
	case class == 1 && m.hasBoxes() && len(m.Classes) > 2: // the worst places, which may be single boxes
		return color.NRGBA{0xFE, 0xC4, 0x4F, 0xFF}
	case class == 0:
		return color.NRGBA{0xF2, 0xF2, 0xF2, 0xFF}
	}
	at := float64(class-1) / float64(max(len(m.Classes)-2, 1)) * float64(len(ramp)-1)
	low, high, share := ramp[int(at)], ramp[int(math.Ceil(at))], at-math.Floor(at)
	blend := func(a, b uint8) uint8 { return uint8(math.Round(float64(a) + share*(float64(b)-float64(a)))) }
	return color.NRGBA{blend(low.R, high.R), blend(low.G, high.G), blend(low.B, high.B), 0xFF}
}

func (m *WorldMap) hasBoxes() bool { return m.CellKm != [2]float64{} }

// aspect returns a map's width divided by its height. Shapes are true at its middle latitude, or on the equator if it goes round the world.
func aspect(lon, lat Axis) float64 {
	ratio := (lon.Max - lon.Min) / (lat.Max - lat.Min)
	if lon.Max-lon.Min == 360 {
		return ratio
	}
	return ratio * math.Cos((lat.Min+lat.Max)/2*math.Pi/180)
}

// draw fills the canvas with the legend and, below it, the map.
func (m *WorldMap) draw(c draw.Canvas, lon, lat Axis) {
	const left, right, bottom = 40, 16, 18
	c, shape := draw.Crop(c, left, -right, bottom, 0), vg.Length(aspect(lon, lat))
	spare := max(c.Size().X-max(shape, 2)*(c.Size().Y-1.5*rowHeight), 0)
	c = draw.Crop(c, spare/2, -spare/2, 0, 0)
	c.Max.Y = m.drawLegend(c)
	c.Min.Y = max(c.Min.Y, c.Max.Y-c.Size().X/shape)
	spare = max(c.Size().X-shape*c.Size().Y, 0)
	fr := frame{draw.Crop(c, spare/2, -spare/2, 0, 0), lon, lat}
	coastInk := color.NRGBA{A: 0xFF}
	switch {
	case m.CellDegrees > 0:
		m.drawCells(fr)
	case m.hasBoxes():
		m.drawBoxes(fr)
	default:
		coastInk = markInk
	}
	for _, coast := range m.Coasts {
		var path []vg.Point
		for _, p := range coast {
			path = append(path, fr.place(p[0], p[1]))
		}
		fr.stroke(draw.LineStyle{Color: coastInk, Width: 0.5}, path)
	}
	drawGraticule(fr)
	if m.CellDegrees == 0 && !m.hasBoxes() {
		m.drawDots(fr)
	}
	for _, p := range m.Gateways {
		drawGateway(c, fr.place(p[0], p[1]))
	}
}

func (m *WorldMap) drawLegend(c draw.Canvas) (bottom vg.Length) {
	const swatch = 12
	style := legendStyle()
	at := vg.Point{X: c.Min.X, Y: c.Max.Y - rowHeight/2}
	c.FillText(style, at.Add(vg.Point{Y: 1}), Printable(m.Label))
	if m.Label != "" {
		at.X += style.Width(Printable(m.Label)) + swatch
	}
	entry := func(label string, drawSample func()) {
		width := swatch + sampleGap + style.Width(label)
		if at.X+width > c.Max.X {
			at = vg.Point{X: c.Min.X, Y: at.Y - rowHeight}
		}
		drawSample()
		c.FillText(style, at.Add(vg.Point{X: swatch + sampleGap - 1, Y: 1}), label)
		at.X += width + swatch - 2
	}
	for i, class := range m.Classes {
		entry(class.Label, func() {
			corners := cornersOf(at.Add(vg.Point{Y: -swatch / 2}), at.Add(vg.Point{X: swatch, Y: swatch / 2}))
			c.FillPolygon(m.colour(i), corners)
			c.StrokeLines(markPen, corners)
		})
	}
	if m.Gateways != nil {
		entry("a gateway", func() { drawGateway(c, at.Add(vg.Point{X: swatch / 2})) })
	}
	return at.Y - rowHeight
}

func drawGateway(c draw.Canvas, at vg.Point) {
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: color.White, Radius: 6.5, Shape: draw.PyramidGlyph{}}, at)
	c.DrawGlyphNoClip(draw.GlyphStyle{Color: ink, Radius: 4.5, Shape: draw.PyramidGlyph{}}, at)
}

func cornersOf(a, b vg.Point) []vg.Point {
	return []vg.Point{a, {X: b.X, Y: a.Y}, b, {X: a.X, Y: b.Y}, a}
}

// drawCells draws each run of one class in a row as one rectangle. It reaches under those that follow, so no seam shows.
func (m *WorldMap) drawCells(fr frame) {
	half, under := m.CellDegrees/2, 1.5
	if m.Sparse {
		under = 1.1
	}
	for start, end := 0, 0; start < len(m.Places); start = end {
		p, class := m.Places[start], m.classOf(m.Places[start].Value)
		goesOn := func(next Place) bool {
			return next.Lat == p.Lat && math.Abs(next.Lon-p.Lon-float64(end-start)*m.CellDegrees) < half && m.classOf(next.Value) == class
		}
		for end < len(m.Places) && goesOn(m.Places[end]) {
			end++
		}
		east, north := min(m.Places[end-1].Lon+under*half, fr.x.Max), min(p.Lat+under*half, fr.y.Max)
		fr.FillPolygon(m.colour(class), cornersOf(fr.place(max(p.Lon-half, fr.x.Min), max(p.Lat-half, fr.y.Min)), fr.place(east, north)))
	}
}

// halfBox returns half the width and the height of a place's box, in degrees. Boxes overlap a little, so that no seam shows.
func (m *WorldMap) halfBox(p Place) (lon, lat float64) {
	const half = 0.53 / sphere.KmPerDegree
	return min(180, half*m.CellKm[0]/math.Cos(p.Lat*math.Pi/180)), half * m.CellKm[1]
}

func (m *WorldMap) drawBoxes(fr frame) {
	const together = 100 // boxes in one path, which is shorter in SVG than a path for each
	for class := range m.Classes {
		fr.SetColor(m.colour(class))
		for places := range slices.Chunk(slices.DeleteFunc(slices.Clone(m.Places), func(p Place) bool { return m.classOf(p.Value) != class }), together) {
			var path vg.Path
			for _, p := range places {
				lon, lat := m.halfBox(p)
				low, high := fr.place(max(p.Lon-lon, fr.x.Min), max(p.Lat-lat, fr.y.Min)), fr.place(min(p.Lon+lon, fr.x.Max), min(p.Lat+lat, fr.y.Max))
				path = append(path, vg.Rectangle{Min: low, Max: high}.Path()...)
			}
			fr.Fill(path)
		}
	}
}

// drawDots puts the worst on top.
func (m *WorldMap) drawDots(fr frame) {
	radius := min(4.5, fr.Size().X/110)
	for class := range slices.Backward(m.Classes) {
		for _, p := range m.Places {
			if m.classOf(p.Value) == class {
				fr.DrawGlyphNoClip(draw.GlyphStyle{Color: m.colour(class), Radius: radius, Shape: draw.CircleGlyph{}}, fr.place(p.Lon, p.Lat))
				fr.DrawGlyphNoClip(draw.GlyphStyle{Color: ink, Radius: radius, Shape: draw.RingGlyph{}}, fr.place(p.Lon, p.Lat))
			}
		}
	}
}

// graticule returns about six round angles along an axis.
func graticule(a Axis) (step float64, angles []float64) {
	const count = 6
	if step = RoundStep((a.Max - a.Min) / count); step > 20 {
		step = 30 * math.Ceil((a.Max-a.Min)/count/30)
	}
	for i := math.Ceil(a.Min / step); i*step <= a.Max; i++ {
		angles = append(angles, i*step)
	}
	return step, angles
}

func drawGraticule(fr frame) {
	fr.StrokeLines(markPen, cornersOf(fr.Min, fr.Max))
	label := func(degrees float64, below, above string) string {
		switch degrees = math.Remainder(degrees, 360); {
		case math.Abs(math.Remainder(degrees, 180)) < 1e-9:
			above = ""
		case degrees < 0:
			above = below
		}
		return fmt.Sprintf("%.6g°%s", math.Abs(degrees), above)
	}
	style := textStyle(11, faintInk)
	style.XAlign, style.YAlign = draw.XCenter, draw.YTop
	_, lons := graticule(fr.x)
	for _, lon := range lons {
		at := fr.place(lon, fr.y.Min)
		fr.StrokeLine2(markPen, at.X, at.Y, at.X, at.Y-4)
		fr.FillText(style, at.Add(vg.Point{Y: -5}), label(lon, "W", "E"))
	}
	style.XAlign, style.YAlign = draw.XRight, draw.YCenter
	_, lats := graticule(fr.y)
	for _, lat := range lats {
		at := fr.place(fr.x.Min, lat)
		fr.StrokeLine2(markPen, at.X, at.Y, at.X-4, at.Y)
		fr.FillText(style, at.Add(vg.Point{X: -6, Y: 1}), label(lat, "S", "N"))
	}
}

// writeData has a block of the places, one of the coasts, and one of any gateways.
func (m *WorldMap) writeData(w io.Writer, title string) {
	fmt.Fprintf(w, "# %s\n# index 0: %s\n# lon lat value class\n", Printable(title), Printable(m.Label))
	for _, p := range m.Places {
		fmt.Fprintf(w, "%.10g %.10g %.10g %d\n", p.Lon, p.Lat, p.Value, m.classOf(p.Value))
	}
	fmt.Fprint(w, "\n\n# index 1: coasts, from Natural Earth\n# lon lat\n")
	for _, coast := range m.Coasts {
		for _, p := range coast {
			fmt.Fprintf(w, "%g %g\n", p[0], p[1])
		}
		fmt.Fprintln(w)
	}
	if m.Gateways != nil {
		fmt.Fprint(w, "\n\n# index 2: gateways\n# lon lat\n")
	}
	for _, p := range m.Gateways {
		fmt.Fprintf(w, "%g %g\n", p[0], p[1])
	}
}

func (m *WorldMap) writePlot(w io.Writer, f Figure) {
	lonStep, _ := graticule(f.X)
	latStep, _ := graticule(f.Y)
	fmt.Fprintf(w, "set title %s\nset key below Left reverse samplen 1 title %s\nset size ratio %.4g\nunset grid\n", quote(f.Title), quote(m.Label), 1/aspect(f.X, f.Y))
	fmt.Fprintf(w, "set xtics %g\nset ytics %g\nset style fill solid 1 noborder\nplot ", lonStep, latStep)
	with := "with points pointtype 7"
	if m.CellDegrees > 0 {
		with = fmt.Sprintf(":(%[1]g):(%[1]g) with boxxyerror", 0.55*m.CellDegrees)
	} else if m.hasBoxes() {
		lon, lat := m.halfBox(Place{})
		with = fmt.Sprintf(":(%g / cos($2 * pi / 180)):(%g) with boxxyerror", lon, lat)
	}
	for i, class := range m.Classes {
		colour := m.colour(i)
		if i == 0 && m.CellDegrees == 0 && !m.hasBoxes() { // these dots have no outline
			colour = markInk
		}
		fmt.Fprintf(w, "'%s.dat' index 0 using 1:($4 == %d ? $2 : 999) %s linecolor '%s' title %s, \\\n     ", f.Name, i, with, hex(colour), quote(class.Label))
	}
	fmt.Fprintf(w, "'%s.dat' index 1 with lines linewidth 0.5 linecolor '%s' notitle", f.Name, hex(ink))
	if m.Gateways != nil {
		fmt.Fprintf(w, ", \\\n     '%s.dat' index 2 with points pointtype 9 linecolor '%s' title 'a gateway'", f.Name, hex(ink))
	}
	fmt.Fprintln(w)
}
