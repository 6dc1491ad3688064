package paths

import (
	"io"
	"iter"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"

	"github.com/skyhop/skyhop/cmd/skyhop/internal/report/features"
	"github.com/skyhop/skyhop/sim"
)

// attributes are the properties of a path's feature.
type attributes struct {
	Hops        int      `json:"hops"`
	Path        []string `json:"path"`
	RoundTripMs float64  `json:"rtt_ms"`
	Seconds     float64  `json:"time_s"`
}

// GeoJSON writes a collection with a feature for each path that has a route, one on a line.
func GeoJSON(w io.Writer, paths iter.Seq[sim.Path]) error {
	return features.Write(w, func(yield func(features.Feature[attributes]) bool) {
		for path := range paths {
			if len(path.Nodes) == 0 {
				continue
			}
			row := attributes{Hops: len(path.Nodes) - 1, RoundTripMs: path.RoundTripMs, Seconds: path.Seconds}
			for _, node := range path.Nodes {
				row.Path = append(row.Path, node.Name)
			}
			if !yield(features.Feature[attributes]{Shape: orb.Round(groundTrack(path.Nodes), 1e4), Row: row}) {
				return
			}
		}
	})
}

// groundTrack returns the lines under a route. A reader draws straight in latitude and longitude (RFC 7946),
// so a link that spans much longitude gets points along its great circle, and one over the date line is cut there.
func groundTrack(nodes []sim.Node) orb.MultiLineString {
	lines := orb.MultiLineString{{{nodes[0].Lon, nodes[0].Lat}}}
	var extend func(to orb.Point, depth int)
	extend = func(to orb.Point, depth int) {
		line := &lines[len(lines)-1]
		from := (*line)[len(*line)-1]
		east := math.Remainder(to.Lon()-from.Lon(), 360)
		if math.Abs(east) > 20 && depth < 8 {
			middle := geo.Midpoint(from, to)
			extend(orb.Point{math.Remainder(middle.Lon(), 360), middle.Lat()}, depth+1)
			extend(to, depth+1)
			return
		}
		if math.Abs(to.Lon()-from.Lon()) <= 180 || east == 0 {
			*line = append(*line, orb.Point{from.Lon() + east, to.Lat()})
			return
		}
		edge := math.Copysign(180, east)
		lat := from.Lat() + (to.Lat()-from.Lat())*(edge-from.Lon())/east
		*line = append(*line, orb.Point{edge, lat})
		lines = append(lines, orb.LineString{{-edge, lat}, to})
	}
	for _, node := range nodes[1:] {
		extend(orb.Point{node.Lon, node.Lat}, 0)
	}
	return lines
}
