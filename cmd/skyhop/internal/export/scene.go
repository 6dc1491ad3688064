package export

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/skyhop/skyhop/constellation"
	"github.com/skyhop/skyhop/internal/input"
	"github.com/skyhop/skyhop/internal/units"
	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

// A scene is what a virtual globe shows: the nodes and the routes over time. Times are seconds from the epoch.
type scene struct {
	name       string
	epoch      time.Time
	duration   float64
	satellites int
	nodes      []node // numbered as in the network
	routes     []route
}

// A node is a satellite or a terminal.
type node struct {
	name, about string
	at          motion
	track       []sample // one for a node that stands still; none for one that is nowhere
	grounded    bool     // it is a terminal that never leaves the ground
}

// A motion gives a position in km on the axes of WGS 84. That is NaN once a satellite has decayed.
type motion func(t float64) r3.Vec

// wgs84 is the ellipsoid of every virtual globe. Only its shape is used, so it needs no epoch.
var wgs84 = constellation.WGS84(time.Time{})

// onWGS84 keeps a body's latitude, longitude and altitude. To keep its x, y and z would put
// the terminals of a spherical Earth up to 21 km above the ellipsoid.
func onWGS84(earth *constellation.Earth, body constellation.Body) motion {
	return func(t float64) r3.Vec {
		lat, lon, altitude := earth.Under(body.At(t))
		ground := wgs84.Surface(lat, lon)
		return r3.Add(ground, r3.Scale(altitude, wgs84.Zenith(ground)))
	}
}

// addNodes samples the motion of every node.
func (sc *scene) addNodes(ctx context.Context, s *scenarios.Scenario, net *sim.Network, g Globe, warn func(string)) error {
	sky, sets := net.Sky(), net.Satellites()
	samples, decayed := 0, 0
	for i := range sky.Nodes() {
		n := node{at: onWGS84(&sky.Earth, sky.Body(i))}
		if i < sc.satellites {
			n.name, n.about = sets[i].Name, fmt.Sprintf("Satellite %d", i)
			var end float64
			if n.track, end = untilDecay(n.at, sc.duration, g.sampleOrbit, g.mostSamples-samples); end < sc.duration {
				decayed++
			}
		} else {
			n.describeTerminal(&s.Terminals[i-sc.satellites], sc.duration, g.mostSamples-samples)
		}
		if len(n.track) > 1 && !slices.ContainsFunc(n.track, func(s sample) bool { return s.km != n.track[0].km }) {
			n.track = []sample{n.track[0]}
		}
		if samples += len(n.track); samples > g.mostSamples {
			return input.Errorf("", 0, "%d satellites and %d terminals over %s need more than the %d positions that a %s file may hold; shorten the time with --set duration=TIME",
				sc.satellites, len(s.Terminals), units.FormatDuration(sc.duration), g.mostSamples, g.name)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		sc.nodes = append(sc.nodes, n)
	}
	if decayed > 0 {
		warn(fmt.Sprintf("%d of the satellites decay before the end, and each is shown only until SGP4 can no longer place it", decayed))
	}
	return nil
}

func (n *node) describeTerminal(t *scenarios.Terminal, duration float64, mostSamples int) {
	const toleranceKm = 0.01
	n.name, n.about, n.grounded = t.Name, "Terminal", t.Altitude == 0
	if t.Gateway {
		n.about = "Gateway"
	}
	if !t.HasPlace() {
		return
	}
	turns := []float64{0}
	for _, w := range t.Waypoints {
		if at := min(float64(w.At), duration); at > turns[len(turns)-1] {
			turns = append(turns, at)
			n.grounded = n.grounded && (w.Altitude == nil || *w.Altitude == 0)
		}
	}
	if turns[len(turns)-1] < duration {
		turns = append(turns, duration)
	}
	n.track = chords(n.at, turns, toleranceKm, mostSamples)
}

func (sc *scene) isSatellite(node int) bool { return node < sc.satellites }

// date gives a time in UTC, to the microsecond.
func (sc *scene) date(t float64) string {
	return sc.epoch.Add(time.Duration(math.Round(t*1e6)) * time.Microsecond).UTC().Format(time.RFC3339Nano)
}
