package constellation_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/skyhop/skyhop/constellation"
	"github.com/skyhop/skyhop/constellation/sgp4"
)

var epoch = time.Date(2026, 3, 1, 0, 0, 0, 0, time.UTC)

func TestPositionsKeepToTheirBounds(t *testing.T) {
	var bodies []constellation.Body
	for _, set := range []sgp4.Elements{
		{MeanMotion: 16.2, Inclination: 140, Eccentricity: 0.001},
		{MeanMotion: 15.05, Inclination: 53, Eccentricity: 0.0001},
		{MeanMotion: 2.006, Inclination: 63.4, Eccentricity: 0.74},
		{MeanMotion: 1.0027, Inclination: 3, Eccentricity: 0.0002},
	} {
		set.Epoch = epoch
		body, err := constellation.Satellite(set, epoch)
		if err != nil {
			t.Fatal(err)
		}
		bodies = append(bodies, body)
	}
	sky := constellation.NewSky(constellation.WGS84(epoch), bodies, []constellation.Terminal{{Waypoints: []constellation.Waypoint{{At: 1000, Lat: 3}, {At: 3000, Lon: 4}}}})
	for node := range sky.Nodes() {
		for now := 0.0; now < 6000; now += 3.7 {
			at := sky.Body(node).At
			if km := r3.Norm(r3.Sub(sky.Position(node, now), at(now))); !(km < 1e-6) {
				t.Fatalf("node %d at %v s is %g km off", node, now, km)
			}
			if km := r3.Norm(r3.Sub(at(now+2), at(now))); km > 2*sky.Speed(node) {
				t.Fatalf("node %d at %v s moves %g km in 2 s", node, now, km)
			}
			if km := r3.Norm(r3.Sub(at(now+1), r3.Scale(0.5, r3.Add(at(now), at(now+2))))); km > sky.Stray(node, 2) {
				t.Fatalf("node %d at %v s strays %g km", node, now, km)
			}
		}
	}
}

func TestTerminalsStandOnTheEllipsoid(t *testing.T) {
	earth := constellation.WGS84(epoch)
	sky := constellation.NewSky(earth, nil, []constellation.Terminal{{Lon: 90}, {Lat: -90}, {Lat: 48.1, Lon: -11.5, Altitude: 9}})
	for node, want := range []r3.Vec{{Y: 6378.137}, {Z: -6356.752314}} { // the two semi-axes
		if got := sky.Position(node, 5); r3.Norm(r3.Sub(got, want)) > 1e-6 {
			t.Errorf("terminal %d is at %v, want %v", node, got, want)
		}
	}
	if lat, lon, altitude := earth.Under(sky.Position(2, 0)); math.Abs(lat-48.1)+math.Abs(lon+11.5)+math.Abs(altitude-9) > 1e-8 {
		t.Errorf("came back as %v, %v, %v", lat, lon, altitude)
	}
}

func TestTerminalsMoveAlongGreatCircles(t *testing.T) {
	earth := constellation.NS2()
	sky := constellation.NewSky(earth, nil, []constellation.Terminal{{Lat: 45, Lon: 135, Waypoints: []constellation.Waypoint{{At: 100, Lat: 45, Lon: -135}}}})
	// Halfway, tan(lat) = tan(45°) / cos(45°).
	for now, want := range map[float64][2]float64{50: {math.Atan(math.Sqrt2) * 180 / math.Pi, 180}, 100: {45, -135}, 900: {45, -135}} {
		if lat, lon, _ := earth.Under(sky.Position(0, now)); math.Abs(lat-want[0])+math.Abs(math.Remainder(lon-want[1], 360)) > 1e-6 {
			t.Errorf("at %v s it is at %v, %v, want %v", now, lat, lon, want)
		}
	}
}

func TestFindGridsLeavesSparesOut(t *testing.T) {
	var sets []sgp4.Elements
	add := func(node, phase, meanMotion float64) {
		sets = append(sets, sgp4.Elements{Epoch: epoch, MeanMotion: meanMotion, Inclination: 86.4, Eccentricity: 2e-4, AscendingNode: math.Mod(node, 360), MeanAnomaly: phase})
	}
	for i := range 40 { // slot i/4 of plane i%4, with the planes astride 0°
		add(300+45*float64(i%4), 36*float64(i/4)+5*float64(i%4), 14.34)
	}
	add(300, 38, 14.34) // beside a working satellite
	add(345, 20, 14.8)  // in a lower orbit
	grids := constellation.FindGrids(sets, epoch, 100)
	if len(grids) != 1 || len(grids[0].Planes) != 4 || !grids[0].Seam || len(grids[0].Across) != 30 {
		t.Fatalf("got %+v", grids)
	}
	for plane, ring := range grids[0].Planes {
		first := slices.Index(ring, 100+plane)
		for slot := range 10 {
			if len(ring) != 10 || first < 0 || ring[(first+slot)%10] != 100+plane+4*slot {
				t.Fatalf("plane %d is %v", plane, ring)
			}
		}
	}
	for _, pair := range grids[0].Across {
		if pair[1] != pair[0]+1 {
			t.Errorf("%v are not side by side", pair)
		}
	}
}
