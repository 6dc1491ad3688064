package scenarios

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/skyhop/skyhop/internal/input"
)

const terminalsCSV = "name,lat,lon,altitude_m\nZürich,47.37,8.54,408\nCape Town,-33.92,18.42,0\n"

const terminalsGeoJSON = `{"type": "FeatureCollection", "features": [
{"type": "Feature", "properties": {"NAME": "Zürich"}, "geometry": {"type": "Point", "coordinates": [8.54, 47.37, 408]}},
{"type": "Feature", "id": "Cape Town", "properties": null, "geometry": {"type": "Point", "coordinates": [18.42, -33.92]}}]}`

func TestTerminalListsAsPeopleSaveThem(t *testing.T) {
	lists := savedAs(terminalsCSV)
	lists["clean"] = terminalsCSV
	lists["GeoJSON"] = terminalsGeoJSON
	lists["tabs"] = strings.ReplaceAll(terminalsCSV, ",", "\t")
	lists["decimal commas"] = strings.NewReplacer(",", ";", ".", ",").Replace(terminalsCSV)
	lists["title and blank rows"] = "Our sites\n\n" + strings.ReplaceAll(terminalsCSV, "\n", "\n,,,\n")
	lists["other headings"] = "Longitude,Alt (km),CITY,Country,Latitude\n8.54,0.408,Zürich,CH,47.37\n18.42,,Cape Town,ZA,-33.92\n"
	lists["units"] = "name,lat,lon,altitude\nZürich,47.37N,8.54E,408m\nCape Town,33.92S,18.42E,0\n"
	lists["units twice"] = strings.Replace(terminalsCSV, "408", "408 m", 1)
	lists["Hypatia"] = "0,Zürich,47.37,8.54,408\n1,Cape Town,-33.92,18.42,0\n"
	lists["Hypatia with x, y, z"] = "0,Zürich,47.37,8.54,408.0,1.5,2.5,3.5\n1,Cape Town,-33.92,18.42,0.0,1.5,2.5,3.5\n"
	for name, list := range lists {
		t.Run(name, func(t *testing.T) {
			inFolder(t, map[string]string{"list": list})
			s := parse(t, "duration: 1s\nterminals: {file: list}")
			equal(t, s.Terminals, []Terminal{{Name: "Zürich", Lat: 47.37, Lon: 8.54, Altitude: 0.408}, {Name: "Cape Town", Lat: -33.92, Lon: 18.42}})
			equal(t, s.Files(), []string{"list"})
		})
	}
}

func TestMistakesInTerminalLists(t *testing.T) {
	for _, c := range []struct{ list, want string }{
		{"", "list: the file lists no terminals"},
		{"name,lat,lon\na,1,2\nb,116,39\n", "list:3: column 2 (lat)"},
		{"name,lat,lon\na,1,2\na,3,4\n", `list:3: name is "a", as is that of the terminal at list:2`},
		{"name,x,y\na,1,2\n", "must have the columns name, lat and lon"},
		{"name,lat,N/S,lon,E/W\na,33.9,S,70,W\n", `the column "N/S" would not be read`},
		{"City,Country\nLima,Peru\n", "the columns are name, lat and lon"},
		{"a,1,2\nb,3,4\n", "add a first line such as name,lat,lon"},
		{"a,1,2,3,4\nb,3,4,5,6\n", "the file must be Hypatia's"},
		{"name,lat,lon,altitude\na,1,2,30\n", "30 may be metres or km"},
		{"name,lat,lon\na,1,2\nb,3,4\nTotal,4,6\n", "list:4:"},
		{"{\n\"type\": ,}", "list:2: this is not valid JSON"},
		{`[{"name": "a"}]`, "not a GeoJSON FeatureCollection"},
		{strings.Replace(terminalsGeoJSON, "[18.42, -33.92]", "[18.42]", 1), "list: features[1] is not a Point"},
		{strings.Replace(terminalsGeoJSON, "[18.42, -33.92]", "[39, 116]", 1), "features[1].lat is 116, but must be from -90 to 90; are the"},
		{strings.Replace(terminalsGeoJSON, "NAME", "x", 1), `features[0] has no "name"`},
		{strings.Replace(terminalsGeoJSON, "18.42,", strings.Repeat("18.42,", 1<<18), 1), "features[1] is over the limit of 1 MiB"},
		{`{"crs": {"properties": {"name": "EPSG:3857"}},` + terminalsGeoJSON[1:], "must be WGS 84"},
		{`{"type": "FeatureCollection", "features": [` + strings.Repeat("1,", maxTerminals) + "1]}", "limit of 50000"},
	} {
		inFolder(t, map[string]string{"list": c.list})
		_, err := Parse("study.yaml", []byte("duration: 1s\nterminals: [{file: list}]"))
		wantMistake(t, err, c.want)
	}
}

func TestTerminalsOfEveryKindKeepTheirOrder(t *testing.T) {
	inFolder(t, map[string]string{"list": terminalsCSV})
	s := parse(t, `
duration: 1s
terminals:
  - Portland, ME
  - {file: list, gateway: true}
  - {city: Bergen, country: NO, name: ship, waypoints: [{at: 1h, lat: 61, lon: 4}]}`)
	var got []string
	for _, t := range s.Terminals {
		got = append(got, fmt.Sprint(t.Name, " ", math.Round(t.Lat), math.Round(t.Lon), t.Gateway, len(t.Waypoints)))
	}
	equal(t, got, []string{"Portland 44 -70 false 0", "Zürich 47 9 true 0", "Cape Town -34 18 true 0", "ship 60 5 false 1"})
}

func TestFindOrAddTerminal(t *testing.T) {
	s := load(t, "beijing-capetown-cbr")
	for _, c := range []struct {
		name string
		want int
	}{{"beijing", 0}, {"Cape Town", 1}, {"New York", 2}, {"new-york", 2}, {"Portland, OR", 3}, {"Portland, ME", 4}, {"Portland, OR, US", 3}} {
		if i, err := s.FindOrAddTerminal(c.name); i != c.want || err != nil {
			t.Errorf("%s is terminal %d (%v), want %d", c.name, i, err, c.want)
		}
	}
	equal(t, s.Check(), nil)
	equal(t, math.Round(s.Terminals[2].Lon), -74)
	_, err := s.FindOrAddTerminal("cape-twn")
	wantMistake(t, err, `the nearest is "cape-town"`)
}

// withPairs returns a scenario of n terminals and a gateway, with flows among them.
func withPairs(n int, pairs string) string {
	text := "duration: 1s\nflows: [{pairs: " + pairs + ", source: {type: tcp}}]\nterminals:\n- {name: hub, lat: 0, lon: 0, gateway: true}\n"
	for i := range n {
		text += fmt.Sprintf("- {name: %d, lat: 0, lon: 0}\n", i)
	}
	return text
}

func ends(s *Scenario) string {
	var pairs []string
	for _, f := range s.Flows {
		pairs = append(pairs, f.From+f.To)
	}
	return strings.Join(pairs, " ")
}

func TestAllPairs(t *testing.T) {
	equal(t, ends(parse(t, withPairs(3, "all"), "flows.1={from: hub, to: 0, source: {type: tcp}}")), "01 02 10 12 20 21 hub0")
	_, err := Parse("study.yaml", []byte(withPairs(1, "permutation")))
	wantMistake(t, err, "study.yaml:2: flows[0].pairs needs at least 2 terminals")
	_, err = Parse("study.yaml", []byte(withPairs(317, "all")))
	wantMistake(t, err, "brings the flows to 100172, but the limit is 100000")
}

func TestPermutationsAreEquallyLikely(t *testing.T) {
	counts := map[string]int{}
	for seed := range 450 {
		counts[ends(parse(t, withPairs(4, "permutation"), fmt.Sprint("seed=", seed)))]++
	}
	// The nine derangements of four things come 50 times each, with a standard deviation of 6.7.
	for _, to := range []string{"1032", "1230", "1302", "2031", "2301", "2310", "3012", "3201", "3210"} {
		pairs := fmt.Sprintf("0%c 1%c 2%c 3%c", to[0], to[1], to[2], to[3])
		if n := counts[pairs]; n < 30 || n > 70 {
			t.Errorf("%s came %d times", pairs, n)
		}
	}
	equal(t, len(counts), 9)
}

func FuzzParseTerminals(f *testing.F) {
	f.Add(terminalsCSV)
	f.Add(terminalsGeoJSON)
	f.Add("0,a,1.5,2.5,0\n1,b,3,4,10\n")
	f.Add("Name;Lat;Lon;Alt;Gateway\na;1,5;34S;3m;yes\n")
	f.Fuzz(func(t *testing.T, text string) {
		rows, err := parseTerminals("list", []byte(text))
		if err != nil && !input.IsMistake(err) || err == nil && len(rows) == 0 {
			t.Fatalf("%d terminals and the error %v", len(rows), err)
		}
	})
}

func TestAltitudeInFeet(t *testing.T) {
	rows, err := parseTerminals("list", []byte("name,lat,lon,Alt (ft),Is gateway\na,1,2,10000,yes\n"))
	if err != nil || math.Abs(float64(rows[0].Altitude)-3.048) > 1e-12 || !rows[0].Gateway {
		t.Errorf("got %+v, %v", rows, err)
	}
}
