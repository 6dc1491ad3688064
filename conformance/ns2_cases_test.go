package conformance

import (
	"crypto/sha256"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/skyhop/skyhop/scenarios"
	"github.com/skyhop/skyhop/sim"
)

// An ns2Case is a run of testdata/polar.tcl.
type ns2Case struct {
	name      string
	arguments string
	sha256    string // the start of that of ns-2.35's trace; empty where a few lines differ
}

const otherShape = "planes=5 per_plane=14 altitude=1450 inclination=82.5 plane_spacing=37.3 mask=12 isl_rate=10Mb "

var ns2Cases = []ns2Case{
	{"as printed", "from=39,-116 duration=12", "79aab015f1110453"},
	{"pareto, packet routes", "rate=50k duration=150", "e6bbce113abdee70"},
	{"cbr, packet routes", "source=cbr rate=10k duration=700 from=51.5,-0.1 to=-33.9,151.2", "d9e48a7faa66752b"},
	{"exponential, packet routes", "source=exponential rate=40k seed=7 duration=200 from=40.7,-74 to=35.7,139.7", "5adc497a12abf2b6"},
	{"pareto, link-change routes", "per_packet_routes=false seed=2 duration=60", "c79acc46bcb5a47a"},
	{"exponential, link-change routes", "per_packet_routes=false source=exponential seed=12345 rate=200k duration=120 from=-23.5,-46.6 to=55.8,37.6", "bd7bd1f882b521ca"},
	{"an orbit, packet routes", "source=cbr rate=1500 duration=6100", "8e1cb0c9f5f4c875"},
	{"an orbit, link-change routes", "per_packet_routes=false rate=20k seed=3 duration=6100", "bd2acbd78e4693b5"},
	{"overloaded uplink", "per_packet_routes=false source=cbr rate=130k ground_rate=100k duration=700", "e6fcd25ddb9eb6f2"},
	{"overloaded in bursts", "rate=60k ground_rate=40k queue=20 seed=5 duration=300", "132bcc6aa39b9999"},
	{"overloaded between satellites", "per_packet_routes=false source=cbr rate=40k isl_rate=30k duration=1500", ""},
	{"gaps in coverage", "per_packet_routes=false source=cbr rate=20k mask=25 duration=600 from=0,100 to=10,-60", "a2d6fcd5f5546482"},
	{"gaps, packet routes", "source=cbr rate=4k mask=25 duration=1500", "fe7442b1e6772dbe"},
	{"pole to pole", "per_packet_routes=false source=cbr rate=10k from=89,10 to=-88,-170 duration=1500", "2dfb462ca768137d"},
	{"another shape, link-change routes", otherShape + "per_packet_routes=false rate=30k seed=4 duration=600", "4d5910611a77cfdb"},
	{"another shape, packet routes", otherShape + "source=cbr rate=2k duration=200", "1a9fb387242b411c"},
}

// keysOfArguments gives the scenario key for each of polar.tcl's.
var keysOfArguments = map[string]string{
	"planes": "constellation.shells.0.planes", "per_plane": "constellation.shells.0.per_plane",
	"altitude": "constellation.shells.0.altitude", "inclination": "constellation.shells.0.inclination",
	"plane_spacing": "constellation.shells.0.plane_spacing", "mask": "links.ground.min_elevation",
	"isl_rate": "links.isl.rate", "ground_rate": "links.ground.rate",
	"rate": "flows.0.source.rate", "duration": "duration", "seed": "seed",
}

// sets returns what makes the same run of beijing-capetown-pareto.
func (c ns2Case) sets() (sets []string) {
	for _, argument := range strings.Fields(c.arguments) {
		key, value, _ := strings.Cut(argument, "=")
		lat, lon, _ := strings.Cut(value, ",")
		switch {
		case key == "from":
			sets = append(sets, "terminals.0.lat="+lat, "terminals.0.lon="+lon)
		case key == "to":
			sets = append(sets, "terminals.1.lat="+lat, "terminals.1.lon="+lon)
		case key == "queue":
			sets = append(sets, "links.isl.queue="+value, "links.ground.queue="+value)
		case argument == "per_packet_routes=false":
			sets = append(sets, "routing.update=link-change")
		case argument == "source=cbr":
			sets = append(sets, "flows.0.source={type: cbr, rate: 1000k, size: 120}")
		case argument == "source=exponential":
			sets = append(sets, "flows.0.source={type: exponential, rate: 1000k, size: 120, mean_on: 500ms, mean_off: 500ms}")
		default:
			sets = append(sets, keysOfArguments[key]+"="+value)
		}
	}
	return sets
}

func (c ns2Case) writeTrace(t *testing.T, w io.Writer) {
	t.Helper()
	s, err := scenarios.Load("beijing-capetown-pareto", c.sets()...)
	if err == nil {
		_, err = sim.Run(t.Context(), s, sim.WithTrace(w))
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestTracesHaveTheHashesOfNS2s(t *testing.T) {
	for _, c := range ns2Cases {
		if c.sha256 == "" {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			hash := sha256.New()
			c.writeTrace(t, hash)
			if got := fmt.Sprintf("%.8x", hash.Sum(nil)); got != c.sha256 {
				t.Errorf("the trace's hash is %s, but ns-2's is %s", got, c.sha256)
			}
		})
	}
}
