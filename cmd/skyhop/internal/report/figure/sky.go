package figure

import (
	"fmt"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// skySettings has gnuplot draw as drawSky does.
const skySettings = `set polar
set angles degrees
set theta top clockwise
set rrange [90:0]
set rtics 30
set grid polar 30
set size square
set border 0 polar
unset xtics
unset ytics
set ttics ("N" 0, "E" 90, "S" 180, "W" 270)
`

// onDisc puts the zenith in the middle and north at the top, as on a map.
func onDisc(azimuth, elevation float64) (x, y float64) {
	sin, cos := math.Sincos(azimuth * math.Pi / 180)
	return (90 - elevation) * sin, (90 - elevation) * cos
}

func (f Figure) drawSky(c draw.Canvas) {
	side := min(c.Size().X, c.Size().Y)
	c = draw.Crop(c, (c.Size().X-side)/2, (side-c.Size().X)/2, 0, side-c.Size().Y)
	disc := Axis{Min: -102, Max: 102} // with room for the points of the compass
	fr, style := frame{c, disc, disc}, textStyle(11, faintInk)
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	for elevation := 0.0; elevation < 90; elevation += 30 {
		var ring []vg.Point
		for azimuth := 0.0; azimuth <= 360; azimuth += 3 {
			ring = append(ring, fr.place(onDisc(azimuth, elevation)))
		}
		fr.StrokeLines(markPen, ring)
	}
	for i, point := range [...]string{"N", "NE", "E", "SE", "S", "SW", "W", "NW"} {
		fr.StrokeLines(draw.LineStyle{Color: gridInk, Width: 0.75}, []vg.Point{fr.place(0, 0), fr.place(onDisc(45*float64(i), 0))})
		fr.FillText(style, fr.place(onDisc(45*float64(i), -7)), point)
	}
	flat := Figure{X: disc, Y: disc}
	for _, s := range f.Series {
		azimuths, elevations := s.X, s.Y
		s.X, s.Y = make([]float64, len(azimuths)), make([]float64, len(azimuths))
		for i := range azimuths {
			s.X[i], s.Y[i] = onDisc(azimuths[i], elevations[i])
		}
		flat.Series = append(flat.Series, s)
	}
	flat.drawData(c)
	for elevation := 30.0; elevation < 90; elevation += 30 {
		fr.FillText(style, fr.place(onDisc(22.5, elevation-5)), fmt.Sprintf("%g°", elevation))
	}
}
