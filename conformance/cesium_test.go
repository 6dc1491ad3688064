//go:build conformance

package conformance

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// The element sets of the reference data are from about then.
var cesiumEpoch = time.Date(2026, 5, 20, 0, 0, 0, 250e6, time.UTC)

// A cesiumQuestion has the latitude, longitude and altitude at which each named node should be at a date.
type cesiumQuestion struct {
	Date   time.Time             `json:"date"`
	Places map[string][3]float64 `json:"places"`
}

func askCesiumAt(seconds float64) cesiumQuestion {
	return cesiumQuestion{cesiumEpoch.Add(time.Duration(seconds * 1e9)), map[string][3]float64{}}
}

// A cesiumView is what Cesium draws at one date.
type cesiumView struct {
	MissKm map[string]float64  // of every node that it shows, by name
	Lines  map[string][]string // the names of the nodes at the corners of each line, by id
}

// scenarioAtCesiumEpoch returns the path of a new scenario.
func scenarioAtCesiumEpoch(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "scenario.yaml")
	writeText(t, path, "epoch: "+cesiumEpoch.Format(time.RFC3339Nano)+"\n"+text)
	return path
}

func viewInCesium(t *testing.T, questions []cesiumQuestion, exportArguments ...string) []cesiumView {
	t.Helper()
	const engine = "../bin/cesium/node_modules/@cesium/engine/index.js"
	if _, err := os.Stat(engine); err != nil {
		missing(t, "Cesium, which make cesium installs,")
	}
	file, job := filepath.Join(t.TempDir(), "scene.czml"), filepath.Join(t.TempDir(), "job.json")
	writeText(t, file, printed(t, append([]string{"export", "--format=czml"}, exportArguments...)...))
	text, _ := json.Marshal(questions)
	writeText(t, job, string(text))
	return decoded[[]cesiumView](t, printedBy(t, exec.Command(peer(t, "node"), "testdata/cesium.mjs", engine, file, job)))
}

// rowsOf returns the words of each row of a table that skyhop prints.
func rowsOf(table string) (rows [][]string) {
	for line := range strings.Lines(table) {
		if !strings.HasPrefix(line, "#") {
			rows = append(rows, strings.Fields(line))
		}
	}
	return rows
}

// placesOfSatellites asks skyhop positions.
func placesOfSatellites(t *testing.T, scenario string, seconds float64) cesiumQuestion {
	t.Helper()
	q := askCesiumAt(seconds)
	for _, row := range rowsOf(printed(t, "positions", scenario, fmt.Sprintf("--at=%.3fs", seconds))) {
		q.Places[row[7]] = decoded[[3]float64](t, "["+strings.Join(row[4:7], ",")+"]")
	}
	return q
}

func TestCesiumPlacesTheSatellites(t *testing.T) {
	t.Parallel()
	// Its drag brings it down within the day.
	const falling = `[{"OBJECT_NAME": "FALLING", "NORAD_CAT_ID": 1, "EPOCH": "2026-05-20T00:00:00", "MEAN_MOTION": 16.3, "ECCENTRICITY": 0.001,
		"INCLINATION": 51, "RA_OF_ASC_NODE": 10, "ARG_OF_PERICENTER": 20, "MEAN_ANOMALY": 30, "BSTAR": 0.005}]`
	elements := func(t *testing.T, text string) string {
		path := filepath.Join(t.TempDir(), "elements")
		writeText(t, path, strings.ReplaceAll(text, "IRIDIUM ", "IRIDIUM-")) // positions prints a name as one word
		return fmt.Sprintf("constellation: {elements: %q}", path)
	}
	for name, c := range map[string]struct {
		text, reference, elements string
		duration                  float64
	}{
		"a shell":           {text: "extends: starlink-550", duration: 6000},
		"a short run":       {text: "extends: kuiper-630", duration: 3},
		"the Earth of ns-2": {text: "extends: iridium\nearth: ns2", duration: 6000},
		"Molniya orbits":    {text: "extends: molniya", duration: 86400},
		"geostationary":     {text: "extends: geostationary", duration: 60},
		"Iridium's sets":    {reference: "elements/iridium-next.tle", duration: 86400},
		"OneWeb's sets":     {reference: "elements/oneweb.tle", duration: 7000},
		"a decay":           {elements: falling, duration: 86400},
	} {
		t.Run(name, func(t *testing.T) {
			if c.reference != "" {
				c.elements = string(readFile(t, reference(t, c.reference)))
			}
			if c.elements != "" {
				c.text = elements(t, c.elements)
			}
			scenario := scenarioAtCesiumEpoch(t, fmt.Sprintf("%s\nduration: %gs", c.text, c.duration))
			var questions []cesiumQuestion
			// Interpolation is at its worst in the first and the last gap.
			for _, share := range []float64{0, 0.001, 0.011, 0.037, 0.093, 0.171, 0.333, 0.507, 0.719, 0.887, 0.989, 0.999, 1} {
				questions = append(questions, placesOfSatellites(t, scenario, float64(int(1000*share*c.duration))/1000))
			}
			if first, last := len(questions[0].Places), len(questions[len(questions)-1].Places); first == 0 || (last == 0) != (c.elements == falling) {
				t.Fatalf("skyhop places %d satellites at the start and %d at the end", first, last)
			}
			worstKm := 0.0
			for i, view := range viewInCesium(t, questions, scenario) {
				if len(view.MissKm) != len(questions[i].Places) {
					t.Errorf("at %v Cesium shows %d satellites, and skyhop %d", questions[i].Date, len(view.MissKm), len(questions[i].Places))
				}
				for _, km := range view.MissKm {
					worstKm = max(worstKm, km)
				}
			}
			t.Logf("the worst error is %.0f m", 1000*worstKm)
			if worstKm > 1 {
				t.Error("that is over 1 km")
			}
		})
	}
}

func TestCesiumPlacesTheTerminals(t *testing.T) {
	t.Parallel()
	for _, earth := range []string{"wgs84", "ns2"} {
		scenario := scenarioAtCesiumEpoch(t, "extends: iridium\nduration: 1h\nearth: "+earth+`
terminals:
  - {name: 'a#b\c <i>', lat: 78, lon: 15}
  - {name: plane, lat: 0, lon: 178, waypoints: [{at: 40min, lat: 0, lon: -178, altitude: 10km}]}`)
		var questions []cesiumQuestion
		for seconds, plane := range map[float64][3]float64{600: {0, 179, 2.5}, 1500: {0, -179.5, 6.25}, 3000: {0, -178, 10}} {
			q := askCesiumAt(seconds)
			q.Places[`a#b\c <i>`], q.Places["plane"] = [3]float64{78, 15, 0}, plane
			questions = append(questions, q)
		}
		for i, view := range viewInCesium(t, questions, scenario) {
			for name := range questions[i].Places {
				if km, shown := view.MissKm[name]; !shown || km > 0.02 {
					t.Errorf("%s: at %v, %s is off by %g km; shown: %v", earth, questions[i].Date, name, km, shown)
				}
			}
		}
	}
}

func TestCesiumShowsTheRouteOfPaths(t *testing.T) {
	t.Parallel()
	// The high mask leaves times without a route.
	scenario := scenarioAtCesiumEpoch(t, "extends: iridium\nduration: 1h\nlinks: {ground: {min_elevation: 20}}")
	arguments := []string{scenario, "--from=Tokyo", "--to=Lima", "--step=10s"}
	var questions []cesiumQuestion
	var want [][]string
	for _, row := range rowsOf(printed(t, append([]string{"paths"}, arguments...)...)) {
		var names []string
		for name := range strings.SplitSeq(row[3], ",") {
			if _, err := strconv.Atoi(name); err == nil {
				name = "SAT-" + name
			}
			if name != "-" {
				names = append(names, name)
			}
		}
		seconds := decoded[float64](t, row[0])
		questions, want = append(questions, askCesiumAt(seconds+0.01), askCesiumAt(seconds+9.99)), append(want, names, names)
	}
	for i, view := range viewInCesium(t, questions, arguments...) {
		if got := view.Lines["route/0"]; !slices.Equal(got, want[i]) {
			t.Errorf("at %v Cesium shows %v, and skyhop paths gives %v", questions[i].Date, got, want[i])
		}
	}
	if changes := slices.CompactFunc(want, slices.Equal); len(changes) < 10 || !slices.ContainsFunc(changes, func(names []string) bool { return names == nil }) {
		t.Errorf("these routes test too little: %v", changes)
	}
}

func TestCesiumHidesARouteAndItsCableDuringAnOutage(t *testing.T) {
	t.Parallel()
	// The ship sails out of the satellite's sight and back, so the route is the same before and after.
	scenario := scenarioAtCesiumEpoch(t, `extends: geostationary
duration: 100h
terminals:
  - {name: ship, lat: 0, lon: 70, waypoints: [{at: 50h, lat: 0, lon: 90}, {at: 100h, lat: 0, lon: 70}]}
  - {name: gate, lat: 50, lon: 10, gateway: true}
  - {name: server, lat: 40, lon: 30, ground: none}
links: {check_every: 60s, cables: [{between: [gate, server], rate: 1Gbps}]}`)
	const route = "map[route/0:[ship SAT-0 gate server] route/0/cable/0:[gate server]]"
	views := viewInCesium(t, []cesiumQuestion{askCesiumAt(3600), askCesiumAt(50 * 3600), askCesiumAt(99 * 3600)}, scenario, "--from=ship", "--to=server")
	for i, want := range []string{route, "map[]", route} {
		if got := fmt.Sprint(views[i].Lines); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
