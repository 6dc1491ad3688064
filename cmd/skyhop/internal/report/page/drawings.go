package page

import (
	"html/template"
	"math"
	"slices"
	"time"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/figure"
	"github.com/skyhop/skyhop/internal/cities"
	"github.com/skyhop/skyhop/sim"
)

// drawings gather what the page's script draws, as the template meets the figures.
type drawings struct {
	Columns *figure.Columns   `json:"columns"`
	Plots   []figure.Plot     `json:"plots"`
	Maps    []figure.PlaceMap `json:"maps"`
	Colours []string          `json:"colours"` // for a saved picture, which is always light
	Cities  []figure.Site     `json:"cities"`
	Epoch   time.Time         `json:"epoch,omitzero"`
}

// A drawing is a figure as the page shows it: a plot or a map for the script, or else pictures.
type drawing struct {
	figure.Figure
	Plot, PlaceMap *int // places in the drawings
	Pictures       []picture
}

// A picture is drawn for one width of screen, so that its lettering keeps its size.
type picture struct {
	Class  string
	Markup template.HTML
}

// sizes has the pictures of each kind of figure, in points.
var sizes = map[string][]struct {
	class         string
	width, height float64
}{
	"full":  {{"wide", 900, 320}, {"narrow", 350, 290}},
	"small": {{"", 420, 290}},
}

// MostPlaces is the most that a map can have and still be zoomed.
const MostPlaces = 100_000

func (all *drawings) add(kind string, f figure.Figure) (drawing, error) {
	if f.OnPage != nil {
		f = *f.OnPage
	}
	d := drawing{Figure: f}
	switch {
	case f.X.UnitS > 0:
		plot, err := f.Plot(all.Columns)
		d.Plot, all.Plots = new(len(all.Plots)), append(all.Plots, plot)
		return d, err
	case f.Map != nil && len(f.Map.Places) <= MostPlaces:
		d.PlaceMap, all.Maps = new(len(all.Maps)), append(all.Maps, f.PlaceMap(all.Columns))
		return d, nil
	case f.Map != nil:
		d.Caption += " This map has too many cells to be zoomed."
	}
	for _, size := range sizes[kind] {
		svg, err := f.Inline(size.width, size.height)
		if err != nil {
			return d, err
		}
		d.Pictures = append(d.Pictures, picture{size.class, template.HTML(svg)}) // figure escapes its text
	}
	return d, nil
}

// finished adds what the figures share.
func (all *drawings) finished(p Page) *drawings {
	if len(all.Plots) > 0 && !p.Undated {
		all.Epoch = p.epoch()
	}
	if len(all.Maps) > 0 {
		all.Cities = citiesIn(all.Maps[0].Bounds)
	}
	for n := range figure.Colours {
		all.Colours = append(all.Colours, figure.Colour(n+1))
	}
	return all
}

// epoch is the date of time 0, or zero unless all the scenarios have the same one.
func (p Page) epoch() time.Time {
	var epochs []time.Time
	if m := p.Map(); m != nil {
		for _, network := range m.Networks {
			epochs = append(epochs, network.Epoch)
		}
	} else {
		for _, s := range p.Scenarios {
			net, err := sim.NewNetwork(s)
			if err != nil { // a page does not fail for want of dates
				return time.Time{}
			}
			epochs = append(epochs, net.Epoch())
		}
	}
	if len(slices.CompactFunc(epochs, time.Time.Equal)) != 1 {
		return time.Time{}
	}
	return epochs[0]
}

// citiesIn returns the largest ones between a west, a south, an east and a north. The longitudes may go on beyond 180°.
func citiesIn(bounds [4]float64) (found []figure.Site) {
	const most = 4000
	for _, c := range cities.All() {
		lon := bounds[0] + math.Mod(c.Lon-bounds[0]+720, 360)
		if lon <= bounds[2] && bounds[1] <= c.Lat && c.Lat <= bounds[3] && len(found) < most {
			found = append(found, figure.Site{Name: c.Name + ", " + c.Country(), Lon: math.Round(lon*1e3) / 1e3, Lat: math.Round(c.Lat*1e3) / 1e3})
		}
	}
	return found
}
