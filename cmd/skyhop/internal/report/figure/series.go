package figure

import (
	"fmt"
	"image/color"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

var markPen = draw.LineStyle{Color: markInk, Width: 0.6}

// ink is paler for a thick line, so that one on top of it stands out.
func (s Series) ink() color.NRGBA {
	c := palette[paletteIndex(s.Colour)].colour
	if s.Style == Thick {
		pale := func(level uint8) uint8 { return level + (0xFF-level)/2 }
		c.R, c.G, c.B = pale(c.R), pale(c.G), pale(c.B)
	}
	return c
}

func (s Series) pen() draw.LineStyle {
	pen := draw.LineStyle{Color: s.ink(), Width: 1.5}
	if len(s.X) > 200 {
		pen.Width = 1.1
	}
	switch s.Style {
	case Thick:
		pen.Width = 4
	case Bar:
		pen.Width = 9
	}
	pen.Dashes = [...][]vg.Length{nil, {5, 3}, {1.5, 2.5}}[s.dashes()]
	return pen
}

// dashes is 0 for a solid line, 1 for a dashed one and 2 for a dotted one.
func (s Series) dashes() int {
	if s.Style == Dashed {
		return 1
	}
	return s.Variant % 3
}

// pointIndex is the place in the palette of the series' kind of point.
func (s Series) pointIndex() int { return paletteIndex(s.Colour + 3*s.Variant) }

func (s Series) glyph() draw.GlyphStyle {
	return draw.GlyphStyle{Color: palette[paletteIndex(s.Colour)].colour, Radius: 3, Shape: palette[s.pointIndex()].glyph}
}

// isLonePoint reports whether the series has just one value, which no line would show.
func (s Series) isLonePoint() bool { return floats.Count(finite, s.Y) == 1 }

// hasIsolatedValue reports whether a value has a gap on both sides, so that no line reaches it.
func (s Series) hasIsolatedValue() bool {
	for i, y := range s.Y {
		if finite(y) && (i == 0 || !finite(s.Y[i-1])) && (i == len(s.Y)-1 || !finite(s.Y[i+1])) {
			return true
		}
	}
	return false
}

// A frame places values in the data's area.
type frame struct {
	draw.Canvas
	x, y Axis
}

// drawData draws all bands before any line, so that none hides one.
func (f Figure) drawData(area draw.Canvas) {
	fr := frame{area, f.X, f.Y}
	for _, m := range f.Marks {
		for _, x := range m.X {
			if x >= f.X.Min && x <= f.X.Max {
				at := fr.place(x, f.Y.Min)
				fr.StrokeLine2(markPen, at.X, fr.Min.Y, at.X, fr.Max.Y)
			}
		}
	}
	for _, s := range f.Series {
		if len(s.Low) > 0 && !s.Style.hasPoints() {
			fr.drawBand(s)
		}
	}
	for _, s := range f.Series {
		if s.Style != Points {
			fr.drawLine(s)
		}
		if s.Style.hasPoints() || s.isLonePoint() {
			fr.drawPoints(s)
		}
	}
}

// place rounds to a tenth of a point, which shortens an SVG.
func (fr frame) place(x, y float64) vg.Point {
	round := func(l vg.Length) vg.Length { return vg.Length(math.Round(float64(l)*10) / 10) }
	return vg.Point{X: round(fr.X(fr.x.share(x))), Y: round(fr.Y(fr.y.share(y)))}
}

// bounds is the area with room for the rounding in place.
func (fr frame) bounds() *draw.Canvas {
	wider := draw.Crop(fr.Canvas, -0.1, 0.1, -0.1, 0.1)
	return &wider
}

// stretches yields each run of rows that has no gap, as its first row and the one after its last.
func (fr frame) stretches(xs, ys []float64) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for start, end := 0, 0; end <= len(xs); end++ {
			if end < len(xs) && fr.x.shows(xs[end]) && fr.y.shows(ys[end]) {
				continue
			}
			if start < end && !yield(start, end) {
				return
			}
			start = end + 1
		}
	}
}

// path places the rows. Values too low for a log axis go to its foot, where a band or a bar should end.
func (fr frame) path(xs, ys []float64) (path []vg.Point) {
	for i, y := range ys {
		if !fr.y.shows(y) {
			y = fr.y.Min
		}
		path = append(path, fr.place(xs[i], y))
	}
	return path
}

func (fr frame) drawLine(s Series) {
	for start, end := range fr.stretches(s.X, s.Y) {
		path := thin(fr.path(s.X[start:end], s.Y[start:end]), true, true)
		if len(path) == 1 && !s.Style.hasPoints() { // a line of no length would not show
			dot := draw.GlyphStyle{Color: s.pen().Color, Radius: max(1.2, s.pen().Width/2), Shape: draw.CircleGlyph{}}
			fr.bounds().DrawGlyph(dot, path[0])
		}
		fr.stroke(s.pen(), path)
	}
}

// stroke draws a solid line in pieces, since the rasteriser's time is quadratic in the width of a jagged path.
func (fr frame) stroke(pen draw.LineStyle, path []vg.Point) {
	const piece = 64
	for ; len(path) > piece && pen.Dashes == nil; path = path[piece-1:] {
		fr.StrokeLines(pen, fr.bounds().ClipLinesXY(path[:piece])...)
	}
	fr.StrokeLines(pen, fr.bounds().ClipLinesXY(path)...)
}

func (fr frame) drawBand(s Series) {
	colour := palette[paletteIndex(s.Colour)].colour
	colour.A = bandAlpha
	for start, end := range fr.stretches(s.X, s.High) {
		low := thin(fr.path(s.X[start:end], s.Low[start:end]), true, false)
		high := thin(fr.path(s.X[start:end], s.High[start:end]), false, true)
		fr.stroke(draw.LineStyle{Color: colour, Width: 0.6}, high) // a narrow peak has no area to fill
		fr.fill(colour, low, high)
	}
}

// fill shades the area between two paths in upright strips, for the reason that stroke draws in pieces.
func (fr frame) fill(colour color.Color, low, high []vg.Point) {
	const strip = 32
	outline := slices.Clone(high)
	slices.Reverse(outline)
	outline = append(outline, low...)
	whole, part := fr.bounds(), fr.bounds()
	for left := vg.Length(0); left < whole.Max.X; left += strip {
		part.Min.X, part.Max.X = max(left, whole.Min.X), min(left+strip, whole.Max.X)
		if part.Min.X < part.Max.X {
			fr.FillPolygon(colour, part.ClipPolygonXY(outline))
		}
	}
}

func (fr frame) drawPoints(s Series) {
	pen := s.pen()
	pen.Width = 1
	for start, end := range fr.stretches(s.X, s.Y) {
		for i := start; i < end; i++ {
			if len(s.Low) > 0 && finite(s.Low[i]) && fr.y.shows(s.High[i]) {
				bar := fr.path([]float64{s.X[i], s.X[i]}, []float64{s.Low[i], s.High[i]})
				serif := func(at vg.Point) []vg.Point { return []vg.Point{{X: at.X - 3, Y: at.Y}, {X: at.X + 3, Y: at.Y}} }
				fr.StrokeLines(pen, fr.bounds().ClipLinesXY(bar, serif(bar[0]), serif(bar[1]))...)
			}
			fr.bounds().DrawGlyph(s.glyph(), fr.place(s.X[i], s.Y[i]))
		}
	}
}

// thin keeps a path's ends, and of its points in each column one point wide only the lowest, the highest or both.
// So a picture's size is bounded by its width, and no peak is lost.
func thin(path []vg.Point, keepLowest, keepHighest bool) []vg.Point {
	thinned := []vg.Point{path[0]}
	for start := 0; start < len(path); {
		lowest, highest, end := start, start, start+1
		for ; end < len(path) && math.Floor(float64(path[end].X)) == math.Floor(float64(path[start].X)); end++ {
			if path[end].Y < path[lowest].Y {
				lowest = end
			}
			if path[end].Y > path[highest].Y {
				highest = end
			}
		}
		for i := start; i < end; i++ {
			if keepLowest && i == lowest || keepHighest && i == highest || end-start <= 2 {
				thinned = append(thinned, path[i])
			}
		}
		start = end
	}
	return slices.Compact(append(thinned, path[len(path)-1]))
}

// palette is from Okabe and Ito, "Color Universal Design", less the yellow, which is faint on white.
// The last five, for the few pages that need more, are from Paul Tol's muted scheme.
var palette = [...]struct {
	colour    color.NRGBA
	glyph     draw.GlyphDrawer
	pointType int // gnuplot's nearest to the glyph
}{
	{color.NRGBA{0x00, 0x72, 0xB2, 0xFF}, draw.CircleGlyph{}, 7},
	{color.NRGBA{0xD5, 0x5E, 0x00, 0xFF}, draw.BoxGlyph{}, 5},
	{color.NRGBA{0x00, 0x9E, 0x73, 0xFF}, draw.PyramidGlyph{}, 9},
	{color.NRGBA{0xCC, 0x79, 0xA7, 0xFF}, draw.RingGlyph{}, 6},
	{color.NRGBA{0xE6, 0x9F, 0x00, 0xFF}, draw.SquareGlyph{}, 4},
	{color.NRGBA{0x56, 0xB4, 0xE9, 0xFF}, draw.TriangleGlyph{}, 8},
	{color.NRGBA{0x22, 0x22, 0x22, 0xFF}, draw.CrossGlyph{}, 2},
	{color.NRGBA{0x88, 0x22, 0x55, 0xFF}, draw.PlusGlyph{}, 1},
	{color.NRGBA{0x99, 0x99, 0x33, 0xFF}, draw.CircleGlyph{}, 7},
	{color.NRGBA{0x33, 0x22, 0x88, 0xFF}, draw.BoxGlyph{}, 5},
	{color.NRGBA{0xAA, 0x44, 0x99, 0xFF}, draw.PyramidGlyph{}, 9},
	{color.NRGBA{0x11, 0x77, 0x33, 0xFF}, draw.RingGlyph{}, 6},
}

var (
	ink       = color.NRGBA{0x1F, 0x29, 0x33, 0xFF}
	faintInk  = color.NRGBA{0x52, 0x60, 0x6D, 0xFF}
	markInk   = color.NRGBA{0x9A, 0xA5, 0xB1, 0xFF}
	gridInk   = color.NRGBA{0xE6, 0xE9, 0xED, 0xFF}
	bandAlpha = uint8(0x3C)
)

// Colours is how many the palette has.
const Colours = len(palette)

// Colour returns the palette's nth colour, counting from 1, as #rrggbb.
func Colour(n int) string { return hex(palette[paletteIndex(n)].colour) }

// paletteIndex repeats the colours, since a reader can tell no more apart.
func paletteIndex(n int) int { return (n - 1) % len(palette) }

func hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// MostCurves is the most curves that can be told apart in one figure.
const MostCurves = 6

// Spread picks n items at even steps from the first to the last, or the middle one alone.
func Spread(items []int, n int) []int {
	if n == 1 {
		return items[len(items)/2:][:1]
	}
	picked := make([]int, n)
	for i := range picked {
		picked[i] = items[i*(len(items)-1)/(n-1)]
	}
	return picked
}
