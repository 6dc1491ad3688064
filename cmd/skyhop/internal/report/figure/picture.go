package figure

import (
	"cmp"
	"fmt"
	"image/color"
	"image/png"
	"io"
	"strings"
	"sync"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// The size of a picture in a file, in points. A PNG has two pixels to the point.
const fileWidth, fileHeight = 720, 380

// Inline draws the figure without its title, as an SVG element of a page. The size is in points, and grows for many panels.
// Its colours are the page's CSS variables, so that they follow a dark theme.
func (f Figure) Inline(width, height float64) (string, error) {
	f, err := f.settled()
	if err != nil {
		return "", err
	}
	f.Title = ""
	svg, err := f.svg(vg.Length(width), f.heightFor(vg.Length(width), vg.Length(height)))
	return themed().Replace(svg[max(strings.Index(svg, "<svg"), 0):]), err
}

var themed = sync.OnceValue(func() *strings.Replacer {
	variables := map[string]color.NRGBA{"paper": {0xFF, 0xFF, 0xFF, 0xFF}, "ink": ink, "faint": faintInk, "mark": markInk, "grid": gridInk}
	for i, entry := range palette {
		variables[fmt.Sprint("colour-", i+1)] = entry.colour
	}
	var pairs []string
	for name, c := range variables {
		for _, property := range []string{"fill:", "stroke:"} {
			pairs = append(pairs, property+strings.ToUpper(hex(c)), property+"var(--"+name+")")
		}
	}
	return strings.NewReplacer(pairs...)
})

func (f Figure) writePNG(w io.Writer) error {
	canvas := vgimg.NewWith(vgimg.UseWH(fileWidth, f.heightFor(fileWidth, fileHeight)), vgimg.UseDPI(144))
	f.draw(draw.New(canvas))
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, canvas.Image())
}

func (f Figure) draw(c draw.Canvas) {
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, 6, -8, 6, -6)
	if f.Title != "" {
		c = draw.Crop(c, 6, -6, 4, -6)
		style := textStyle(15, ink)
		style.YAlign = draw.YTop
		c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y}, fit(f.Title, style, c.Size().X))
		c.Max.Y -= 24
	}
	if f.Map != nil {
		f.Map.draw(c, f.X, f.Y)
		return
	}
	if !f.Panels {
		c.Max.Y = f.drawLegend(c)
	}
	if f.Sky {
		f.drawSky(c)
		return
	}

	p := plot.New()
	p.BackgroundColor = nil
	f.X.configure(&p.X, c.Size().X, 80, 0)
	spacing := vg.Length(36)
	if f.Y.Names != nil {
		spacing = 12
	}
	f.Y.configure(&p.Y, c.Size().Y, spacing, c.Size().X/4)
	p.Y.Width, p.Y.Tick.Length, p.Y.Padding = 0, 0, 2
	if f.Panels { // each has its own ticks
		p.Y.Tick.Marker = plot.ConstantTicks{}
		p.Y.Label.Padding += panelTickWidth
	}
	if c.Size().X > 500 { // wide figures stand one above the other, and should line up
		const margin = 64
		p.Y.Label.Padding += max(margin-(p.DataCanvas(c).Min.X-c.Min.X), 0)
	}
	if f.Panels {
		p.Add(plotterFunc(f.drawPanels))
	} else {
		p.Add(plotterFunc(func(area draw.Canvas) { f.Y.drawGrid(area, p.Y.Tick.Marker.Ticks(0, 0)) }), plotterFunc(f.drawData))
	}
	p.Draw(c)
}

func (a Axis) drawGrid(area draw.Canvas, ticks []plot.Tick) {
	for _, tick := range ticks {
		y := area.Y(a.share(tick.Value))
		area.StrokeLine2(draw.LineStyle{Color: gridInk, Width: 0.75}, area.Min.X, y, area.Max.X, y)
	}
}

type plotterFunc func(area draw.Canvas)

func (f plotterFunc) Plot(area draw.Canvas, _ *plot.Plot) { f(area) }

// configure sets up an axis of the given length, with ticks no closer than the spacing. Names are cut to a width, or with 0 to fit side by side.
func (a Axis) configure(axis *plot.Axis, length, spacing, nameWidth vg.Length) {
	axis.Min, axis.Max = a.Min, a.Max
	if a.Log {
		axis.Scale = plot.LogScale{}
	}
	style := textStyle(12, faintInk)
	axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = style.Font, style.Color
	axis.Label.Text, axis.Label.Padding = fit(a.Label, style, length), 6
	style = textStyle(11, faintInk)
	axis.Tick.Label.Font, axis.Tick.Label.Color = style.Font, style.Color
	ticks := a.ticks(max(int(length/spacing), 5))
	if len(a.Names) > 0 {
		shortenTicks(ticks, within(style, cmp.Or(nameWidth, 0.8*length/vg.Length(len(ticks)))))
	}
	axis.Tick.Marker = plot.ConstantTicks(ticks)
	axis.Color, axis.Width, axis.Padding = markInk, 0.75, 0
	axis.Tick.Color, axis.Tick.Width, axis.Tick.Length = markInk, 0.75, 4
}

func textStyle(size vg.Length, colour color.Color) text.Style {
	return text.Style{
		Color:   colour,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: plot.DefaultTextHandler,
	}
}

// fit shortens a text to the width.
func fit(label string, style text.Style, width vg.Length) string {
	return cutMiddle(Printable(label), within(style, width))
}

func within(style text.Style, width vg.Length) func(string) bool {
	return func(label string) bool { return style.Width(label) <= width }
}

// The measures of a figure in panels, in points.
const panelHeight, panelTickWidth = 84, 40

// heightFor returns the height that is asked for, or more if the figure's panels or map need it.
func (f Figure) heightFor(width, asked vg.Length) vg.Length {
	const axisAndTitle = 80
	if f.Map != nil {
		const tallest = 560
		return max(asked, min(width/vg.Length(aspect(f.X, f.Y)), max(width/2, tallest))+axisAndTitle*3/4)
	}
	if f.Sky {
		return max(asked, min(width, 520))
	}
	if !f.Panels {
		return asked
	}
	return max(asked, vg.Length(len(f.Series))*panelHeight+axisAndTitle)
}

// drawPanels draws each series under its label in a strip of the area, with the y axis's ticks to the left of it.
func (f Figure) drawPanels(area draw.Canvas) {
	const gap = 8
	labels := f.legendLabels(area.Size().X)
	style := textStyle(10, faintInk)
	style.XAlign, style.YAlign = draw.XRight, draw.YCenter
	height := (area.Size().Y + gap) / vg.Length(len(f.Series))
	for i, s := range f.Series {
		top := area.Max.Y - vg.Length(i)*height
		s.drawEntry(area, vg.Point{X: area.Min.X, Y: top - rowHeight/2}, labels[i])
		strip := area
		strip.Min.Y, strip.Max.Y = top-height+gap, top-rowHeight
		ticks := f.Y.ticks(4)
		f.Y.drawGrid(strip, ticks)
		for _, tick := range ticks {
			area.FillText(style, vg.Point{X: strip.Min.X - 4, Y: strip.Y(f.Y.share(tick.Value))}, tick.Label)
		}
		strip.StrokeLine2(markPen, strip.Min.X, strip.Min.Y, strip.Max.X, strip.Min.Y)
		panel := f
		panel.Series = f.Series[i : i+1]
		panel.drawData(strip)
	}
}

// An svgCanvas notes the width that the layout gave each text, so that a reader's wider font cannot make two overlap.
type svgCanvas struct {
	*vgsvg.Canvas
	textWidths []vg.Length
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.Canvas.FillString(face, at, text)
	c.textWidths = append(c.textWidths, face.Width(text))
}

func (f Figure) svg(width, height vg.Length) (string, error) {
	canvas := &svgCanvas{Canvas: vgsvg.New(width, height)}
	f.draw(draw.New(canvas))
	var svg strings.Builder
	_, err := canvas.WriteTo(&svg)
	parts := strings.SplitAfter(svg.String(), "<text ")
	for i, width := range canvas.textWidths {
		parts[i] += fmt.Sprintf(`textLength="%.1f" lengthAdjust="spacingAndGlyphs" `, width)
	}
	// Few readers have Liberation Sans, but Arial and Helvetica have its widths.
	const family = `style="font-family:Liberation Sans`
	return strings.ReplaceAll(strings.Join(parts, ""), family, family+",Arial,Helvetica,sans-serif"), err
}

func (f Figure) writeSVG(w io.Writer) error {
	svg, err := f.svg(fileWidth, f.heightFor(fileWidth, fileHeight))
	if err == nil {
		_, err = io.WriteString(w, svg)
	}
	return err
}
