package export

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"html"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

func scenarioOf(t *testing.T, text string) *scenarios.Scenario {
	t.Helper()
	path := filepath.Join(t.TempDir(), "scenario.yaml")
	if err := os.WriteFile(path, []byte("epoch: 2026-01-01T02:00:00+02:00\n"+text), 0o600); err != nil {
		t.Fatal(err)
	}
	s, err := scenarios.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func globeText(t *testing.T, g Globe, s *scenarios.Scenario, step float64, pairs ...Ends) string {
	t.Helper()
	return written(t, func(w io.Writer) error { return g.Write(t.Context(), w, s, pairs, step, func(string) {}) })
}

type kmlShape struct {
	Mode        string   `xml:"altitudeMode"`
	Coordinates string   `xml:"coordinates"`
	When        []string `xml:"when"`
	Coords      []string `xml:"http://www.google.com/kml/ext/2.2 coord"`
}

type kmlPlacemark struct {
	Name        string     `xml:"name"`
	Description string     `xml:"description"`
	Begin       string     `xml:"TimeSpan>begin"`
	End         string     `xml:"TimeSpan>end"`
	Point       kmlShape   `xml:"Point"`
	Tracks      []kmlShape `xml:"MultiTrack>Track"`
	Lines       []kmlShape `xml:"MultiGeometry>LineString"`
}

// readKML returns the satellites, the terminals and the steps of all routes.
func readKML(t *testing.T, text string) (satellites, terminals, steps []kmlPlacemark) {
	t.Helper()
	var file struct {
		Folders []struct{ Placemark []kmlPlacemark } `xml:"Document>Folder"`
	}
	if err := xml.Unmarshal([]byte(text), &file); err != nil {
		t.Fatal(err)
	}
	for _, folder := range file.Folders[2:] {
		steps = append(steps, folder.Placemark...)
	}
	return file.Folders[0].Placemark, file.Folders[1].Placemark, steps
}

func secondsOf(t *testing.T, date string) float64 {
	t.Helper()
	at, err := time.Parse(time.RFC3339, date)
	if err != nil || !strings.HasSuffix(date, "Z") {
		t.Fatalf("%q is not in UTC: %v", date, err)
	}
	return at.Sub(time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC)).Seconds()
}

// readPlace returns the longitude of "lon lat metres" or "lon,lat,metres", and its position by the textbook's formula.
func readPlace(t *testing.T, text string) (lon float64, km r3.Vec) {
	t.Helper()
	var lat, metres float64
	if _, err := fmt.Sscan(strings.ReplaceAll(text, ",", " "), &lon, &lat, &metres); err != nil {
		t.Fatal(text, err)
	}
	return lon, onEllipsoid(lat, lon, metres/1e3)
}

func onEllipsoid(lat, lon, km float64) r3.Vec {
	const a, b = 6378.137, 6356.752314
	sin, cos := math.Sincos(lat * math.Pi / 180)
	n := a * a / math.Hypot(a*cos, b*sin)
	return r3.Vec{X: (n + km) * cos * math.Cos(lon*math.Pi/180), Y: (n + km) * cos * math.Sin(lon*math.Pi/180), Z: (n*b*b/(a*a) + km) * sin}
}

func TestKMLTracksFollowTheOrbitsAndStopAtTheDateLine(t *testing.T) {
	for _, text := range []string{"extends: iridium", "extends: iridium\nearth: ns2", "extends: molniya"} {
		s := scenarioOf(t, text)
		net, err := sim.NewNetwork(s)
		if err != nil {
			t.Fatal(err)
		}
		satellites, _, _ := readKML(t, globeText(t, KML, s, 1))
		worstKm, cuts := 0.0, 0
		for node, satellite := range satellites {
			reached := 0.0
			cuts += len(satellite.Tracks) - 1
			for _, track := range satellite.Tracks {
				for i := 1; i < len(track.When); i++ {
					start, stop := secondsOf(t, track.When[i-1]), secondsOf(t, track.When[i])
					fromLon, from := readPlace(t, track.Coords[i-1])
					toLon, to := readPlace(t, track.Coords[i])
					if start != reached || math.Abs(toLon-fromLon) > 180 || track.Mode != "absolute" {
						t.Fatalf("%s: after %g s, %s goes from %s at %g s to %s", text, reached, satellite.Name, track.Coords[i-1], start, track.Coords[i])
					}
					want := onEllipsoid(net.Sky().Earth.Under(net.Sky().Position(node, (start+stop)/2)))
					worstKm, reached = max(worstKm, r3.Norm(r3.Sub(want, r3.Scale(0.5, r3.Add(from, to))))), stop
				}
			}
			if reached != float64(s.Duration) {
				t.Errorf("%s: %s ends at %g s", text, satellite.Name, reached)
			}
		}
		if len(satellites) != net.Sky().Satellites() || worstKm > 1 || cuts == 0 {
			t.Errorf("%s: %d satellites are off by up to %g km, with %d cuts", text, len(satellites), worstKm, cuts)
		}
	}
}

func TestKMLRoutesAreThoseOfPaths(t *testing.T) {
	s := scenarioOf(t, "extends: iridium\nterminals: [Tokyo, Lima]\nlinks: {ground: {min_elevation: 20}}")
	_, _, steps := readKML(t, globeText(t, KML, s, 30, Ends{"Tokyo", "Lima"}))
	paths, err := sim.Paths(t.Context(), s, "Tokyo", "Lima", 30)
	if err != nil {
		t.Fatal(err)
	}
	want := slices.DeleteFunc(slices.Collect(paths), func(p sim.Path) bool { return p.Nodes == nil })
	if len(steps) != len(want) || len(want) == 0 || len(want) == 200 {
		t.Fatalf("%d of 200 steps have a line, and %d have a route", len(steps), len(want))
	}
	for i, step := range steps {
		var corners []r3.Vec
		for _, line := range step.Lines {
			for text := range strings.FieldsSeq(line.Coordinates) {
				if lon, km := readPlace(t, text); math.Abs(lon) != 180 {
					corners = append(corners, km)
				}
			}
		}
		same := func(km r3.Vec, n sim.Node) bool {
			return r3.Norm(r3.Sub(km, onEllipsoid(n.Lat, n.Lon, n.AltitudeKm))) < 0.01
		}
		if !slices.EqualFunc(corners, want[i].Nodes, same) || secondsOf(t, step.Begin) != want[i].Seconds || secondsOf(t, step.End) != want[i].Seconds+30 {
			t.Fatalf("got %+v, want %+v", step, want[i])
		}
	}
}

func TestCablesLieOnTheGroundAndTerminalsWithoutAPlaceAreLeftOut(t *testing.T) {
	s := scenarioOf(t, `extends: geostationary
terminals:
  - {name: dish, lat: 10, lon: 0}
  - {name: gate, lat: 50, lon: 10, gateway: true}
  - {name: pop, lat: 40, lon: 30, gateway: true, ground: none}
  - {name: server, ground: none}
links: {cables: [{between: [gate, pop], rate: 1Gbps}, {between: [pop, server], rate: 1Gbps, delay: 1ms}]}`)
	_, terminals, steps := readKML(t, globeText(t, KML, s, 60, Ends{"dish", "server"}))
	want := []kmlShape{
		{Mode: "absolute", Coordinates: "0.00000,10.00000,0 0.00000,0.00000,35786000 10.00000,50.00000,0"},
		{Mode: "clampToGround", Coordinates: "10.00000,50.00000,0 30.00000,40.00000,0"},
	}
	if len(terminals) != 3 || terminals[0].Point.Mode != "clampToGround" || len(steps) != 1 || fmt.Sprint(steps[0].Lines) != fmt.Sprint(want) {
		t.Errorf("got %+v and %+v", terminals, steps)
	}
	czml := globeText(t, CZML, s, 1, Ends{"dish", "server"})
	if strings.Contains(czml, "terminal/3") || !strings.Contains(czml, `"arcType":"GEODESIC"`) || !strings.Contains(czml, `["terminal/1#position","terminal/2#position"]`) {
		t.Error(czml)
	}
}

func TestNamesStayText(t *testing.T) {
	const name = `<img src="x">&amp;]]>$[id]#\'é`
	s := scenarioOf(t, "extends: geostationary\nterminals: [Lagos, Accra]")
	s.Name, s.Terminals[0].Name = name, name
	text := globeText(t, KML, s, 60, Ends{name, "Accra"})
	_, terminals, _ := readKML(t, text)
	if got := terminals[0]; got.Name != `‹img src="x"›&amp;]]›$[id]#\'é` || strings.ContainsAny(got.Description, "<$") || html.UnescapeString(got.Description) != "Terminal: "+name {
		t.Errorf("got %+v", got)
	}
	if strings.Contains(html.UnescapeString(text), "<img") {
		t.Error(text)
	}
	var packets []struct{ ID, Name, Description string }
	if err := json.Unmarshal([]byte(globeText(t, CZML, s, 60, Ends{name, "Accra"})), &packets); err != nil {
		t.Fatal(err)
	}
	if packets[0].Name != name || packets[2].Name != name {
		t.Errorf("got %+v", packets)
	}
	for _, p := range packets {
		if strings.Contains(p.ID+p.Description, "img") {
			t.Errorf("got %+v", p)
		}
	}
}

func TestATrackEndsAtTheFirstDecay(t *testing.T) {
	for name, sampleOrbit := range map[string]sampler{"CZML": forLagrange, "KML": forChords} {
		for _, c := range []struct{ lost, found, end float64 }{{1234.5, 1e9, 1234}, {1000.5, 3000, 1000}, {0, 1e9, 0}, {1e9, 1e9, 5000}} {
			track, end := untilDecay(func(t float64) r3.Vec {
				if c.lost <= t && t < c.found {
					return r3.Vec{X: math.NaN()}
				}
				return r3.Vec{X: 7000 * math.Cos(t/900), Y: 7000 * math.Sin(t/900)}
			}, 5000, sampleOrbit, 1000)
			if end != c.end || (track == nil) != (end == 0) || slices.ContainsFunc(track, func(s sample) bool { return math.IsNaN(s.km.X) }) {
				t.Errorf("%s, %+v: the track ends at %g: %v", name, c, end, track)
			}
		}
	}
}

func TestTooMuchIsRefusedBeforeAnythingIsWritten(t *testing.T) {
	s := scenarioOf(t, "extends: iridium\nterminals: [Tokyo, Lima]")
	fewSamples, fewRouteNodes := CZML, KML
	fewSamples.mostSamples, fewRouteNodes.mostRouteNodes = 500, 500
	for advice, g := range map[string]Globe{"--set duration": fewSamples, "a longer --step": fewRouteNodes} {
		var out strings.Builder
		if err := g.Write(t.Context(), &out, s, []Ends{{"Tokyo", "Lima"}}, 10, func(string) {}); err == nil || !strings.Contains(err.Error(), advice) || out.Len() > 0 {
			t.Errorf("got %v after %d bytes", err, out.Len())
		}
	}
}

func TestEndsOfFlows(t *testing.T) {
	flows := []scenarios.Flow{{From: "a", To: "b"}, {From: "b", To: "a"}, {From: "a", To: "b", ToAny: []string{"b", "c"}}}
	if got := EndsOfFlows(flows, func(text string) { t.Error(text) }); !slices.Equal(got, []Ends{{"a", "b"}, {"a", "c"}}) {
		t.Errorf("got %v", got)
	}
	for i := range 19 {
		flows = append(flows, scenarios.Flow{From: "a", To: fmt.Sprint(i)})
	}
	warning := ""
	if got := EndsOfFlows(flows, func(text string) { warning = text }); len(got) != 20 || !strings.Contains(warning, "21 pairs") {
		t.Errorf("got %v and %q", got, warning)
	}
}
