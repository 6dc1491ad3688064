package constellation

import (
	"sort"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"gonum.org/v1/gonum/spatial/r3"
)

// A Terminal is a station that stands still, or moves along great circles through its waypoints
// and stays at the last.
type Terminal struct {
	Lat, Lon  float64 // degrees, at time 0
	Altitude  float64 // km
	Waypoints []Waypoint
}

// A Waypoint is a place in degrees, and the time at which a terminal gets there.
type Waypoint struct{ At, Lat, Lon float64 }

type still r3.Vec

func (s still) At(float64) r3.Vec { return r3.Vec(s) }

type voyage struct {
	earth    *Earth
	altitude float64
	legs     []leg
}

type leg struct {
	from            orb.Point
	start, end      float64 // seconds
	bearing, length float64 // degrees, metres
}

// body returns the terminal's motion, and its greatest speed in km/s.
func (t Terminal) body(earth *Earth) (Body, float64) {
	if len(t.Waypoints) == 0 {
		return still(earth.point(earth.store(t.Lat), earth.store(t.Lon), t.Altitude)), 0
	}
	v, fastest := voyage{earth: earth, altitude: t.Altitude}, 0.0
	from, start := orb.Point{t.Lon, t.Lat}, 0.0
	for _, w := range t.Waypoints {
		to := orb.Point{w.Lon, w.Lat}
		l := leg{from, start, w.At, geo.Bearing(from, to), geo.DistanceHaversine(from, to)}
		v.legs, fastest = append(v.legs, l), max(fastest, l.length/1000/(l.end-l.start))
		from, start = to, w.At
	}
	const flatteningMargin = 1.01
	return v, fastest * (1 + t.Altitude/earth.Radius) * flatteningMargin
}

func (v voyage) At(t float64) r3.Vec {
	l := v.legs[sort.Search(len(v.legs)-1, func(i int) bool { return t < v.legs[i].end })]
	p := geo.PointAtBearingAndDistance(l.from, l.bearing, l.length*min(1, (t-l.start)/(l.end-l.start)))
	return v.earth.point(p.Lat(), p.Lon(), v.altitude)
}
