package figure

import (
	"bytes"
	"image/color"
	"io"
	"strings"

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

// An Inline is a figure as an element of a page, without its title.
type Inline struct {
	SVG string
	// Left, Right, Top and Bottom are the edges of the data's area, as shares of the picture from its top left corner.
	Left, Right, Top, Bottom float64
	X                        Axis // with its range
}

// Inline draws the figure at a size in points. The page may scale it.
func (f Figure) Inline(width, height float64) (Inline, error) {
	f, err := f.settled()
	if err != nil {
		return Inline{}, err
	}
	f.Title = ""
	svg, area, err := f.svg(vg.Length(width), vg.Length(height))
	return Inline{
		SVG:  svg[max(strings.Index(svg, "<svg"), 0):],
		Left: area.Min.X.Points() / width, Right: area.Max.X.Points() / width,
		Top: 1 - area.Max.Y.Points()/height, Bottom: 1 - area.Min.Y.Points()/height,
		X: f.X,
	}, err
}

// svg also returns the data's area.
func (f Figure) svg(width, height vg.Length) (string, vg.Rectangle, error) {
	canvas := vgsvg.New(width, height)
	area := f.draw(draw.New(canvas))
	var svg bytes.Buffer
	_, err := canvas.WriteTo(&svg)
	// Few readers have Liberation Sans, but Arial and Helvetica have its widths.
	const family = `style="font-family:Liberation Sans`
	return strings.ReplaceAll(svg.String(), family, family+",Arial,Helvetica,sans-serif"), area, err
}

func (f Figure) writeSVG(w io.Writer) error {
	svg, _, err := f.svg(fileWidth, fileHeight)
	if err == nil {
		_, err = io.WriteString(w, svg)
	}
	return err
}

func (f Figure) writePNG(w io.Writer) error {
	canvas := vgimg.NewWith(vgimg.UseWH(fileWidth, fileHeight), vgimg.UseDPI(144))
	f.draw(draw.New(canvas))
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}

// draw returns the data's area.
func (f Figure) draw(c draw.Canvas) vg.Rectangle {
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, 6, -8, 6, -6)
	if f.Title != "" {
		c = draw.Crop(c, 6, -6, 4, -6)
		style := lettering(15, ink)
		style.YAlign = draw.YTop
		c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y}, fit(f.Title, style, c.Size().X))
		c.Max.Y -= 24
	}
	c.Max.Y = f.drawLegend(c)

	p := plot.New()
	p.BackgroundColor = nil
	f.X.configure(&p.X, c.Size().X, 80)
	f.Y.configure(&p.Y, c.Size().Y, 36)
	p.Y.Width, p.Y.Tick.Length, p.Y.Padding = 0, 0, 2
	if c.Size().X > 500 { // wide figures stand one above the other, and should line up
		const margin = 64
		p.Y.Label.Padding += max(margin-(p.DataCanvas(c).Min.X-c.Min.X), 0)
	}
	grid := plotterFunc(func(area draw.Canvas) {
		style := draw.LineStyle{Color: gridInk, Width: 0.75}
		for _, tick := range p.Y.Tick.Marker.Ticks(0, 0) {
			y := area.Y(f.Y.share(tick.Value))
			area.StrokeLine2(style, area.Min.X, y, area.Max.X, y)
		}
	})
	p.Add(grid, plotterFunc(f.drawData))
	p.Draw(c)
	return p.DataCanvas(c).Rectangle
}

type plotterFunc func(area draw.Canvas)

func (f plotterFunc) Plot(area draw.Canvas, _ *plot.Plot) { f(area) }

// configure sets up an axis of the given length, with ticks no closer than the spacing.
func (a Axis) configure(axis *plot.Axis, length, spacing vg.Length) {
	axis.Min, axis.Max = a.Min, a.Max
	if a.Log {
		axis.Scale = plot.LogScale{}
	}
	style := lettering(12, faintInk)
	axis.Label.TextStyle.Font, axis.Label.TextStyle.Color = style.Font, style.Color
	axis.Label.Text, axis.Label.Padding = fit(a.Label, style, length), 6
	style = lettering(11, faintInk)
	axis.Tick.Label.Font, axis.Tick.Label.Color = style.Font, style.Color
	ticks := a.ticks(max(int(length/spacing), 5))
	for i := 0; i < len(ticks) && len(a.Names) > 0; i++ {
		ticks[i].Label = fit(ticks[i].Label, style, 0.8*length/vg.Length(len(ticks)))
	}
	axis.Tick.Marker = plot.ConstantTicks(ticks)
	axis.Color, axis.Width, axis.Padding = markInk, 0.75, 0
	axis.Tick.Color, axis.Tick.Width, axis.Tick.Length = markInk, 0.75, 4
}

// drawLegend sets the labels in rows at the top, and returns where they end.
// Labels that would take more than a third of the height are left out.
func (f Figure) drawLegend(c draw.Canvas) (bottom vg.Length) {
	const sample, gap, row = 20, 16, 16
	style := lettering(11.5, ink)
	style.YAlign = draw.YCenter
	at, bottom := vg.Point{X: c.Min.X, Y: c.Max.Y - row/2}, c.Max.Y
	add := func(label string, drawSample func(left, right vg.Point)) {
		label = fit(label, style, c.Size().X-sample-gap)
		width := sample + 5 + style.Width(label)
		if at.X+width > c.Max.X {
			at = vg.Point{X: c.Min.X, Y: at.Y - row}
		}
		if label == "" || c.Max.Y-at.Y > c.Size().Y/3 {
			return
		}
		drawSample(at, at.Add(vg.Point{X: sample}))
		c.FillText(style, at.Add(vg.Point{X: sample + 5, Y: 1}), label)
		at.X, bottom = at.X+width+gap, at.Y-row
	}
	for _, s := range f.Series {
		add(s.Label, func(left, right vg.Point) {
			if s.Style != Points {
				pen := s.pen()
				pen.Width = max(pen.Width, 2)
				c.StrokeLines(pen, []vg.Point{left, right})
			}
			if s.Style.hasPoints() {
				c.DrawGlyph(s.glyph(), left.Add(right).Scale(0.5))
			}
		})
	}
	for _, m := range f.Marks {
		add(m.Label, func(_, right vg.Point) { c.StrokeLine2(markPen, right.X-4, right.Y-6, right.X-4, right.Y+6) })
	}
	return bottom
}

func lettering(size vg.Length, colour color.Color) text.Style {
	return text.Style{
		Color:   colour,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: plot.DefaultTextHandler,
	}
}

// fit shortens a text to the width. It cuts out the middle, since names that are compared often differ at the end.
func fit(label string, style text.Style, width vg.Length) string {
	runes := []rune(Printable(label))
	label = string(runes)
	for keep := min(len(runes)/2, 100); keep >= 0 && style.Width(label) > width; keep-- {
		label = string(runes[:keep]) + "…" + string(runes[len(runes)-keep:])
	}
	return label
}
